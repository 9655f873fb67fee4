import numpy as np
import pytest

from tests.predict.cases import SHORT, monthly
from tvpshrink import load_config
from tvpshrink.models import load_model
from tvpshrink.runs.tasks.iterated import IteratedTask
from tvpshrink.runs.tasks.refit import refit_draws
from tvpshrink.runs.tasks.score import ScoreTask


def task_of(**lpds):
    settings = {"model": {"errors": "sv"}, "mcmc": SHORT | {"thin": 2}, "lpds": lpds}
    model = load_model(load_config(settings), monthly())
    return ScoreTask("model", model, 0, (30, 31, 33, 34, 35, 36), "key", "label")


def outputs(task, batch, *, resuming):
    work, records = task.start(0, {}), []
    while work.done < task.steps:
        before = work.done
        records.append(work.advance(batch))
        assert before < work.done <= before + batch
        if resuming and work.done < task.steps:
            work = task.start(work.done, {n: np.array(a) for n, a in work.snapshot().items()})
    assert work.done == task.steps
    records = [record for record in records if record]
    return {name: np.concatenate([record[name] for record in records]) for name in records[0]}


@pytest.mark.parametrize("warm_start", [True, False])
@pytest.mark.parametrize("method", ["refit", "reweight"])
def test_resuming_after_every_few_steps_gives_the_outputs_of_one_go(method, warm_start):
    task = task_of(method=method, warm_start=warm_start, window=25)
    whole, resumed = outputs(task, task.steps, resuming=False), outputs(task, 7, resuming=True)
    assert len(whole["lpds"]) == len(task.rows)
    np.testing.assert_equal(resumed, whole)


@pytest.mark.parametrize("warm_start", [True, False])
def test_an_iterated_var_resumes_within_and_between_its_equations(warm_start):
    settings = {
        "model": {"type": "var", "response": ["y", "z"]},
        "mcmc": SHORT,
        "lpds": {"steps_ahead": 3, "warm_start": warm_start},
    }
    model = load_model(load_config(settings), monthly())
    task = IteratedTask("model", model, (30, 32), ((True, True), (True, False)), "key", "label")
    whole, resumed = outputs(task, task.steps, resuming=False), outputs(task, 7, resuming=True)
    assert np.isfinite(whole["lpds"]).tolist() == [[True, True], [True, False]]
    np.testing.assert_equal(resumed, whole)


def test_only_the_first_fit_of_a_task_has_the_whole_burn_in():
    cold, warm = (2 * (burnin + SHORT["draws"]) + 1 for burnin in (20, 3))
    assert task_of(warm_burnin=3).steps == cold + 5 * warm
    assert task_of(warm_start=False).steps == 6 * cold


@pytest.mark.parametrize(("draws", "kept"), [(100, 100), (2000, 500), (5000, 500), (20_000, 2000)])
def test_a_refit_keeps_a_tenth_of_the_draws_of_a_long_fit(draws, kept):
    assert refit_draws(load_config({"mcmc": {"draws": draws}})) == kept
