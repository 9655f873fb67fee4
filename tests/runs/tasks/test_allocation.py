"""Under `lpds.adaptive` a refit gets the draws that the error of its score calls for."""

import numpy as np
import pytest

from tests.predict.cases import SHORT, monthly, score
from tests.runs.tasks.test_score import outputs
from tvpshrink import load_config
from tvpshrink.models import load_model
from tvpshrink.runs.tasks.allocation import MOST_MULTIPLE, next_round
from tvpshrink.runs.tasks.score import ScoreTask


def surprising():
    data = monthly()
    data.loc[36, "y"] += 6
    return data


def task_of(rows, **lpds):
    model = load_model(load_config({"mcmc": SHORT, "lpds": lpds}), surprising())
    return ScoreTask("model", model, 0, rows, "key", "label")


@pytest.mark.parametrize(
    ("single_error", "rhat", "draws"),
    [(0.1, 1, 100), (0.3, 1, 100), (0.75, 1, 300), (50, 1, 400), (0.1, 1.2, 400), (np.nan, 1, 100)],
)
def test_the_draws_follow_the_error_of_one_draw_in_bounded_steps(single_error, rhat, draws):
    assert next_round(400, 4, 100, single_error / 20, rhat) == pytest.approx(draws, abs=1)


def test_a_lengthened_refit_gives_the_score_of_one_that_was_as_long_from_the_start(monkeypatch):
    monkeypatch.setattr(
        "tvpshrink.runs.tasks.score.next_round",
        lambda usual, chains, draws, *_: min(3 * draws, MOST_MULTIPLE * usual),
    )
    adaptive, long = task_of((35,), adaptive=True, draws=10), task_of((35,), draws=160)
    np.testing.assert_equal(*(outputs(task, 50, resuming=False) for task in (adaptive, long)))


def test_a_surprise_gets_a_smaller_error_however_the_work_is_interrupted():
    task, fixed = task_of((35, 36, 37), adaptive=True), task_of((35, 36, 37))
    whole = outputs(task, task.steps, resuming=False)
    np.testing.assert_equal(outputs(task, 3, resuming=True), whole)
    assert whole["mcse"][1] < outputs(fixed, fixed.steps, resuming=False)["mcse"][1] / 1.5


@pytest.mark.slow
def test_the_sum_is_that_of_long_refits_and_its_error_is_its_spread_over_seeds():
    # Each variant has a random stream of its own.
    seeds, mcmc = 40, {"burnin": 200}
    variants = {f"v{n}": {} for n in range(seeds)}
    lpds = {"last": 6, "draws": 400, "adaptive": True}
    short = score(surprising(), mcmc=mcmc, lpds=lpds, variants=variants)
    long = score(surprising(), mcmc=mcmc, lpds={"last": 6, "draws": 20_000})
    sums, errors = (short.total(name)[:, -1] for name in ("cumulative", "cumulative_mcse"))
    exact, its_error = (long.total(name)[0, -1] for name in ("cumulative", "cumulative_mcse"))
    stated = np.sqrt(np.mean(errors**2))
    assert abs(sums.mean() - exact) < 4 * np.hypot(stated / np.sqrt(seeds), its_error)
    assert sums.std() / stated == pytest.approx(1, abs=4 / np.sqrt(2 * seeds))
