"""`check` shows what a run would use, refuses what it would refuse, and keeps nothing."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import tvpshrink

DOWNLOADS = Path(__file__).parents[1] / "data" / "downloads"
SHORT = {"chains": 2, "burnin": 20, "draws": 300}


@pytest.fixture
def config(tmp_path):
    def write(name="factor_library.csv", **sections):
        path = tmp_path / "run.yaml"
        settings = {"data": {"path": str(DOWNLOADS / name)}, "mcmc": SHORT, **sections}
        path.write_text(json.dumps(settings))
        return path

    return write


def test_it_says_what_was_understood_and_what_was_dropped(cli, config):
    outcome = cli("check", config())
    text = " ".join(outcome.out.split())
    assert (outcome.code, outcome.err) == (0, "")
    for finding in (
        "The names are in line 4",
        "Took -99.99 in y as a code for missing",
        "are monthly",
        "Left out lines 55 to 62 ('Annual values')",
        "Dropped 1 incomplete row at the start (2000-12)",
        "48 periods, 2001-01 to 2004-12",
    ):
        assert finding in text


def test_regressors_are_described_after_their_transform(config):
    term = {"column": "x", "transform": "diff", "lags": "0..1", "varying": False}
    summary = tvpshrink.check(config("clean.csv", model={"predictors": [term]}))
    changes = np.diff(pd.read_csv(DOWNLOADS / "clean.csv").x)
    regressors = summary["regressors"]
    assert regressors["regressor"].tolist() == ["intercept", "x_l0", "x_l1"]
    assert regressors["varying"].tolist() == [True, False, False]
    assert regressors["mean"][1:].tolist() == pytest.approx(
        [changes[1:].mean(), changes[:-1].mean()]
    )


def test_the_expected_size_is_that_of_the_file(cli, config, tmp_path):
    path = config()
    facts = json.loads(cli("check", path, "--format", "json", "--jobs", 8).out)["facts"]
    assert (facts["tasks"], facts["jobs"]) == (2, 2)
    assert list(tmp_path.iterdir()) == [path]
    tvpshrink.fit(path, tmp_path / "run.h5", jobs=1, quiet=True).close()
    assert 0.5 < facts["file_bytes"] / (tmp_path / "run.h5").stat().st_size < 2


def test_a_run_that_would_not_fit_is_warned_of(cli, config):
    outcome = cli("check", config(), "--set", "mcmc.draws=1e9", "--set", "mcmc.chains=1000")
    assert "of disk" in outcome.err
    assert "would refuse to start" in " ".join(outcome.err.split())


def test_bad_input_is_refused_as_fit_refuses_it(cli, config, tmp_path):
    path = config(model={"predictors": ["xx"]})
    checked, fitted = cli("check", path), cli("fit", path, "-o", tmp_path / "run.h5")
    assert (checked.code, checked.err) == (2, fitted.err)
    assert "Did you mean 'x'?" in checked.err


def test_variants_are_checked_for_lpds(cli, config):
    path = config(lpds={"last": 4}, variants={"a": None, "b": {"model": {"predictors": ["z"]}}})
    assert "--for lpds" in " ".join(cli("check", path).out.split())
    assert "no column 'z'" in cli("check", path, "--for", "lpds").err
    fixed = cli("check", path, "--for", "lpds", "--set", "variants.b.model.predictors=[]")
    assert "Expected cost of lpds" in fixed.out


@pytest.mark.parametrize("replications", [None, 3])
def test_a_config_without_data_is_checked_for_simulate(replications):
    simulate = {"rows": 30, "replications": replications}
    summary = tvpshrink.check({"simulate": simulate, "mcmc": SHORT})
    assert (summary.facts["periods"], "cost" in summary) == (30, bool(replications))


def test_too_many_variants_are_refused_with_the_limit(cli, config):
    outcome = cli("check", config(variants={f"v{n}": None for n in range(201)}))
    assert outcome.code == 2
    assert "variants: There are 201, and the limit is 200" in outcome.err


def test_a_config_with_neither_names_the_missing_key():
    with pytest.raises(tvpshrink.InputError, match=r"data\.path"):
        tvpshrink.check({})


@pytest.mark.parametrize("form", ["json", "csv", "markdown", "latex"])
def test_every_format_works_without_any_regressor(cli, config, form):
    outcome = cli("check", config(model={"type": "cholesky"}), "--format", form)
    assert (outcome.code, "response" in outcome.out) == (0, True)
