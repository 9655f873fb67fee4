import numpy as np
import pytest
import xarray as xr

import tvpshrink
from tvpshrink.plans.study import StudyPlan
from tvpshrink.runs.engine.turn import Checkpoint, Turn, take_turn
from tvpshrink.store.study import MEASURES

STUDY = {
    "simulate": {"rows": 30, "replications": 3},
    "mcmc": {"chains": 2, "burnin": 7, "draws": 12, "thin": 2, "seed": 4},
    "variants": {"all": {}, "a/b": {"model": {"predictors": ["x2", {"column": "y", "lags": 1}]}}},
}


def run(output=None, overrides=None, **options):
    return tvpshrink.simulate(STUDY, output, overrides=overrides, jobs=1, quiet=True, **options)


@pytest.fixture(scope="module")
def whole():
    return run()


def assert_same(result, expected, rows=slice(None)):
    for variant, outcomes in expected.variants.items():
        for name in MEASURES:
            found = getattr(result.variants[variant], name)
            np.testing.assert_array_equal(found, getattr(outcomes, name)[rows])


def test_a_task_resumes_from_any_step():
    task = StudyPlan(tvpshrink.load_config(STUDY)).tasks[0]
    checkpoint = Checkpoint()
    expected = take_turn(Turn(task, checkpoint, task.steps, 60)).outputs
    while checkpoint.done < task.steps:
        segment = take_turn(Turn(task, checkpoint, checkpoint.done + 1, 1))
        checkpoint = segment.end
    assert set(expected) == set(MEASURES)
    np.testing.assert_equal(segment.outputs, expected)


def test_shards_give_the_same_study_and_can_be_summarised_on_the_way(cli, tmp_path, whole):
    run(output := tmp_path / "study.h5", shard="1/2")
    partial = cli("summarize", output)
    assert (partial.code, "not finished" in partial.err) == (0, True)
    run(output, shard="2/2")
    assert cli("merge", output).code == 0
    assert_same(tvpshrink.open_result(output), whole)


def test_two_jobs_give_the_same_study(whole):
    assert_same(tvpshrink.simulate(STUDY, jobs=2, quiet=True), whole)


def test_a_study_grows_without_fitting_anything_again(tmp_path, whole, monkeypatch):
    assert_same(run(tmp_path / "study.h5", {"simulate.replications": 2}), whole, slice(2))
    drawn, draw = [], tvpshrink.runs.tasks.replication.draw_data_set
    monkeypatch.setattr(
        "tvpshrink.runs.tasks.replication.draw_data_set", lambda c, n: drawn.append(n) or draw(c, n)
    )
    assert_same(run(tmp_path / "study.h5"), whole)
    assert set(drawn) == {2}


def test_coefficients_are_matched_with_the_truth_by_name(whole):
    outcomes = whole.variants["a/b"]
    true = dict(zip(outcomes.coefficients, outcomes.true.tolist(), strict=True))
    assert true == {"intercept": [1.5, 0.02**0.5], "x2": [0, 0], "y_l1": [0, 0]}
    assert len(np.unique(outcomes.mean[:, 0, 0])) == 3


def test_estimates_are_in_the_units_of_the_truth():
    truth = {"simulate.beta": [5, 3, -2], "simulate.theta": 0, "simulate.sigma2": 1e-4}
    settings = {"model.response": {"column": "y", "scale": True, "demean": True}}
    longer = {"mcmc.burnin": 100, "mcmc.draws": 200}  # or the variances are too rough
    outcomes = run(overrides={**truth, **settings, "prior.theta": 0} | longer).variants["all"]
    errors = (outcomes.mean - outcomes.true)[..., 0]
    assert (np.abs(errors) < 4.5 * np.sqrt(outcomes.variance[..., 0])).all()
    assert outcomes.variance.max() < 1


def test_a_row_without_regressors_is_left_out():
    result = run(overrides={"model.type": "cholesky", "variants": None, "simulate.series": 2})
    assert result.variants["double_gamma"].mean.shape == (3, 1, 2)


def test_xarray_opens_a_study(whole):
    with xr.open_datatree(whole.path, engine="h5netcdf") as tree:
        mean = tree["study"]["mean"].sel(variant="all", coef="x1", parameter="beta").values
    np.testing.assert_array_equal(mean, whole.variants["all"].mean[:, 1, 0])
