import numpy as np
import pytest
from scipy import stats

from tvpshrink.analysis.scores.diebold_mariano import diebold_mariano


def test_one_step_ahead_it_is_the_t_test():
    differences = np.random.default_rng(1).normal(0.3, 1, 25)
    assert diebold_mariano(differences, 1) == pytest.approx(
        tuple(stats.ttest_1samp(differences, 0))
    )


def test_overlapping_forecasts_are_rejected_at_the_nominal_rate():
    shocks = np.random.default_rng(1).normal(size=(2000, 303))
    overlapping = np.lib.stride_tricks.sliding_window_view(shocks, 4, axis=1).sum(axis=-1)
    rates = [np.mean([diebold_mariano(row, h)[1] < 0.05 for row in overlapping]) for h in (4, 1)]
    assert rates[0] == pytest.approx(0.05, abs=4.5 * np.sqrt(0.05 * 0.95 / 2000))
    assert rates[1] > 0.25


def test_alternating_differences_still_have_a_positive_variance():
    assert diebold_mariano(np.tile([2.0, -1.0], 10), 2)[0] > 0


@pytest.mark.parametrize("differences", [np.zeros(10), np.arange(3.0)])
def test_equal_or_too_few_scores_have_no_test(differences):
    assert np.isnan(diebold_mariano(differences, 3)).all()
