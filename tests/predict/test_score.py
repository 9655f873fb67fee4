import numpy as np
import pytest

from tests.predict.cases import monthly
from tvpshrink import SamplerError, load_config
from tvpshrink.models import load_model
from tvpshrink.predict.mixture import Mixture
from tvpshrink.predict.score import log_score


@pytest.fixture
def target():
    model = load_model(load_config({}), monthly())
    return model.later(model.equations[0], 39, 40)


def with_means(mean):
    zeros = np.zeros(len(mean))
    return Mixture(zeros - np.log(len(mean)), mean, zeros, zeros, zeros)


def test_influences_give_the_spread_of_the_score_over_independent_draws(target):
    means = np.random.default_rng(1).normal(size=(400, 500))
    scores, influences = zip(*(log_score(with_means(mean), target) for mean in means), strict=True)
    assert np.std(scores) == pytest.approx(
        np.std(influences) / np.sqrt(500), rel=4.5 / np.sqrt(800)
    )


def test_a_draw_that_is_not_a_number_stops_the_run(target):
    with pytest.raises(SamplerError, match="score of nan"):
        log_score(with_means(np.array([0.0, np.nan])), target)
