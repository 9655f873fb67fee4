import io
import json
import subprocess
import sys

import arviz as az
import numpy as np
import pandas as pd
import pytest

import tvpshrink
from tvpshrink.analysis.catalogue import available_tables
from tvpshrink.analysis.contrasts.tables import TABLES as CONTRASTS
from tvpshrink.report import FORMATS

SHORT = {"chains": 2, "burnin": 10, "draws": 60, "seed": 1}
FIXED = {"theta": 0.01, "sigma2": 1, "p0": 1, "a_tau": 1, "lambda2": 2}
FITS = {
    "plain": {},
    "everything fixed": {"prior": {**FIXED, "type": "double_gamma"}},
    "nothing drifts": {"prior": {"theta": 0, "sv": {"mu": 0, "phi": 0.9, "sigma2": 0.1}},
                       "model": {"errors": "sv"}},
    "no paths": {"output": {"path_draws": 0}, "model": {"type": "var"}},
    "no room for paths": {"output": {"path_budget": 1}, "model": {"type": "cholesky"}},
    "no regressors": {"model": {"predictors": [], "intercept": False, "errors": "sv"}},
    "one draw": {"mcmc": {**SHORT, "chains": 1, "burnin": 0, "draws": 1}},
    "multivariate": {"model": {"type": "multivariate", "response": ["y", "x"], "horizon": 1}},
}  # fmt: skip


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("fits")
    values = 3 + np.random.default_rng(0).standard_normal((24, 3))
    data = pd.DataFrame(values, pd.period_range("2000Q1", periods=24), ["y", "x", "=1+1"])
    for name, settings in FITS.items():
        config = {"mcmc": SHORT, **settings}
        tvpshrink.fit(config, folder / f"{name}.h5", data=data, jobs=1, quiet=True).close()
    return {name: folder / f"{name}.h5" for name in FITS}


@pytest.mark.parametrize("name", FITS)
def test_every_fit_is_summarised_in_every_format(cli, files, name):
    for format in FORMATS:
        outcome = cli("summarize", files[name], "--detail", "--format", format)
        assert (outcome.code, "R-hat" in outcome.out or "rhat" in outcome.out) == (0, True)


@pytest.mark.parametrize("name", FITS)
def test_every_table_by_date_is_exported(cli, files, name):
    with tvpshrink.open_result(files[name]) as result:
        model = result.model
    without_bands_by_date = {"connectedness_table", *(each.name for each in CONTRASTS)}
    for table in sorted(set(available_tables(model)) - without_bands_by_date):
        outcome = cli("summarize", files[name], "-t", table, "--units=original", "--format=csv")
        if name == "no paths" and table in ("historical_decomposition", "response_difference"):
            assert (outcome.code, "output.path_draws" in outcome.err) == (2, True)
            continue
        frame = pd.read_csv(io.StringIO(outcome.out))
        assert np.isfinite(frame["median"].astype(float)).all()
        expected = [] if (name, table) == ("no regressors", "paths") else [model.dates()[-1]]
        assert frame["date"].tail(1).tolist() == expected


def test_the_json_agrees_with_arviz_on_the_same_file(cli, files):
    tables = json.loads(cli("summarize", files["plain"], "--format=json").out)["tables"]
    ours = pd.DataFrame(tables["parameters"]["rows"]).query("parameter == 'beta'")
    theirs = az.summary(az.from_netcdf(files["plain"]), ["beta"], round_to="none")
    columns = ["mean", "sd", "ess_bulk"]
    np.testing.assert_allclose(ours[[*columns, "rhat"]], theirs[[*columns, "r_hat"]], rtol=1e-6)


def test_unlike_fits_are_compared(files):
    summary = tvpshrink.summarize(*files.values())
    assert summary["runs"]["file"].tolist() == list(FITS)


def test_a_short_run_warns_on_standard_error_and_succeeds(cli, files):
    outcome = cli("summarize", files["plain"])
    assert (outcome.code, "Warning" in outcome.out) == (0, False)
    assert "not converged" in outcome.err


def test_kinds_are_not_mixed_and_options_of_fits_are_for_fits(cli, files, tmp_path):
    config = {"mcmc": SHORT, "simulate": {"rows": 20, "replications": 1}}
    study = tvpshrink.simulate(config, tmp_path / "study.h5", jobs=1, quiet=True).path
    assert "each kind on its own" in cli("summarize", files["plain"], study).err
    assert "applies to fits only" in cli("summarize", study, "--interval=0.5").err
    assert cli("summarize", study, "-t", "accuracy", "--format=csv").out.startswith("variant,")


def test_the_summary_that_fit_prints_does_without_pandas_and_scipy(files):
    script = (
        "import sys, tvpshrink, tvpshrink.analysis.fit as fit, tvpshrink.report as report\n"
        "report.show(fit.summarize_fit(tvpshrink.open_result(sys.argv[1])))\n"
        "sys.exit(' '.join({'pandas', 'scipy'} & set(sys.modules)) or 0)"
    )
    done = subprocess.run([sys.executable, "-c", script, files["no paths"]], capture_output=True)
    assert done.returncode == 0, done.stderr
