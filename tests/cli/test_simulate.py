import json

import numpy as np
import pytest
import yaml

import tvpshrink
from tvpshrink.models import load_model
from tvpshrink.store.truth import find_truth

SHORT = {"chains": 1, "burnin": 5, "draws": 10}
MODELS = {
    "regression": {"predictors": [{"column": "=1+1", "lags": "0..1"}, "NO"], "horizon": 2},
    "multivariate": {"response": ["a", "t"], "covariance": "cholesky", "errors": "sv"},
    "cholesky": {"errors": "constant"},
    "var": {"lags": 2, "exogenous": ["oil"], "seasonal_dummies": True},
}


@pytest.fixture
def config(tmp_path):
    def write(**sections):
        path = tmp_path / "truth.yaml"
        path.write_text(yaml.safe_dump({"mcmc": SHORT, "simulate": {"rows": 40}, **sections}))
        return path

    return write


@pytest.mark.parametrize("kind", MODELS)
def test_a_data_set_is_ready_for_fit(cli, config, tmp_path, kind):
    simulate = {"rows": 40, "frequency": "quarterly" if kind == "var" else None}
    model, prior = {"type": kind, **MODELS[kind]}, {"type": "lasso", "kappa2": 3}
    path, folder = config(model=model, prior=prior, simulate=simulate), tmp_path / "new" / "sim"
    assert cli("simulate", path, "-o", folder).code == 0
    fit = cli("fit", folder / "config.yaml", "-o", tmp_path / "fit.h5", "-j1", "--format", "json")

    truth, written = tvpshrink.read_truth(folder), tvpshrink.load_config(folder / "config.yaml")
    facts, tables = (json.loads(fit.out)[key] for key in ("facts", "tables"))
    assert (facts["start"], facts["end"]) == (truth.dates[0], truth.dates[-1])
    assert len(tables["verdicts"]["rows"]) == truth.paths.shape[1]
    given = tvpshrink.load_config(path)
    assert (written.model, written.prior) == (given.model, given.prior)


def test_the_files_hold_every_digit_and_the_seed_that_was_drawn(config, tmp_path):
    first = tvpshrink.simulate(config(), tmp_path / "a.csv")
    again = tvpshrink.simulate(tmp_path / "a.fit.yaml")
    np.testing.assert_array_equal(load_model(first.config).table["y"], again.data["y"])
    np.testing.assert_array_equal(find_truth(first.config).paths, again.truth.paths)
    assert not tvpshrink.simulate(config()).data.equals(first.data)


def test_a_data_set_in_memory_is_fitted_without_files(config):
    simulated = tvpshrink.simulate(config())
    result = tvpshrink.fit(simulated.config, data=simulated.data, jobs=1, quiet=True)
    assert result.model.coefficient_names == simulated.truth.coefficient_names


def test_only_simulated_data_are_replaced(cli, config, tmp_path):
    (mine := tmp_path / "mine.csv").write_text("precious")
    refusal = cli("simulate", config(), "-o", mine)
    assert (refusal.code, mine.read_text()) == (2, "precious")
    assert [cli("simulate", config(), "-o", tmp_path / "sim").code for _ in "12"] == [0, 0]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["-o", "truth.yaml/sim"], "Cannot write"),
        (["-o", "one.h5"], "simulate.replications"),
        (["-o", "sim", "--shard", "1/2"], "simulate.replications"),
        (["-o", "s.h5", "--set=simulate.replications=2", "--set=mcmc.target_ess=9"], "one length"),
    ],
)
def test_what_cannot_be_done_is_refused(cli, config, tmp_path, monkeypatch, options, cause):
    monkeypatch.chdir(tmp_path)
    outcome = cli("simulate", config(), *options)
    assert (outcome.code, cause in outcome.err) == (2, True)
    assert [path.name for path in tmp_path.iterdir()] == ["truth.yaml"]


def test_a_damaged_file_of_true_values_is_named(tmp_path):
    (path := tmp_path / "data.truth.json").write_text('{"format": "tvpshrink truth 1"}')
    with pytest.raises(tvpshrink.InputError, match="not a file of true values"):
        tvpshrink.read_truth(path)
