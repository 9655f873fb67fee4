"""A VAR's results through the commands: against least squares, and in reverse order."""

import io

import numpy as np
import pandas as pd
import pytest

import tvpshrink

ROWS, STEPS = 600, 6
FLAT = """
data: {path: series.csv}
model: {type: var, lags: 2, errors: constant}
prior: {type: ridge, lambda2: 0.0001, theta: 0}
mcmc: {seed: 1, chains: 2, burnin: 30, draws: 400}
output: {path_draws: 0}
"""
SHORT = {"chains": 1, "burnin": 10, "draws": 20, "seed": 1}


@pytest.fixture(scope="module")
def series():
    lag = np.array([[0.5, 0.3, 0], [0, 0.4, 0.3], [0.2, 0, 0.3]])
    values = np.random.default_rng(1).standard_normal((ROWS, 3)) @ np.triu([2.0, 1.0, 1.0])
    for row in range(1, ROWS):
        values[row] += lag @ values[row - 1]
    return pd.DataFrame(10 + values, columns=["a", "b", "c"])


@pytest.fixture(scope="module")
def flat(series, tmp_path_factory):
    folder = tmp_path_factory.mktemp("flat")
    series.to_csv(folder / "series.csv", index=False)
    (folder / "flat.yaml").write_text(FLAT)
    tvpshrink.fit(folder / "flat.yaml", folder / "flat.h5", jobs=1, quiet=True).close()
    (folder / "series.csv").unlink()
    return folder / "flat.h5"


def least_squares_spillovers(y):
    x = np.column_stack([y[1:-1], y[:-2], np.ones(len(y) - 2)])
    slopes = np.linalg.lstsq(x, y[2:])[0]
    cov = np.cov((y[2:] - x @ slopes).T)
    companion = np.vstack([slopes[:6].T, np.eye(3, 6)])
    explained = sum(
        (np.linalg.matrix_power(companion, h)[:3, :3] @ cov) ** 2 for h in range(STEPS)
    ) / np.diag(cov)
    return 100 * explained / explained.sum(axis=1, keepdims=True)


def test_under_a_flat_prior_without_drift_connectedness_is_that_of_least_squares(cli, flat, series):
    command = ("summarize", flat, "-t", "connectedness", "--steps", STEPS, "--at", "last")
    table = pd.read_csv(io.StringIO(cli(*command, "--format", "csv").out)).set_index("measure")
    shares = least_squares_spillovers(series.to_numpy())
    # A share is a sum of squares, so uncertainty lifts it by about 100 lags / rows.
    for measure, expected in {
        "pairwise": shares.ravel(),
        "total": 100 - shares.trace() / 3,
    }.items():
        rows = table.loc[[measure]]
        assert (abs(rows["median"] - expected) < 200 / ROWS + 4.5 * rows.sd / 800**0.5).all()


def test_reversing_a_flat_model_moves_only_the_orthogonal_shocks(cli, flat, tmp_path):
    command = ("reverse", flat, "-o", tmp_path / "reversed.h5", "--steps", 2, "-j", 1)
    table = pd.read_csv(io.StringIO(cli(*command, "--format", "csv").out)).set_index("result")
    assert table.largest["orthogonal responses"] > 10
    assert (table.largest.drop("orthogonal responses") < 0.5).all()
    with tvpshrink.open_result(tmp_path / "reversed.h5") as result:
        assert result.model.responses == ("c", "b", "a")
    assert "is up to date" in cli(*command).err


def test_a_shift_is_the_change_in_a_median_over_the_sd_that_the_bands_imply(series, tmp_path):
    config = {"model": {"type": "cholesky", "response": ["a", "b"], "demean": True}, "mcmc": SHORT}
    run = tvpshrink.fit(config, data=series[:40], jobs=1, quiet=True)
    options = {"jobs": 1, "quiet": True, "at": ["5", "30"]}
    row = tvpshrink.reverse(run, tmp_path / "r.h5", **options)["ordering"].set_index("result")
    first, second = (
        tvpshrink.summarize(each, table="correlation", at=options["at"])["correlation"]
        for each in (run, tmp_path / "r.h5")
    )
    widths = np.hypot(first.upper - first.lower, second.upper - second.lower) / 2**0.5
    shifts = (second["median"] - first["median"]).abs() / (widths / 3.92)
    assert row.index.tolist() == ["volatility", "correlation", "weights"]
    assert row.loc["correlation", ["typical", "largest", "as_fitted"]].tolist() == pytest.approx(
        [shifts.median(), shifts.max(), first["median"][shifts.idxmax()]]
    )


@pytest.mark.parametrize(
    ("model", "message"),
    [
        ({"covariance": "diagonal"}, "no order of the series changes its results"),
        ({"restrictions": {"b": {"a": 0}}}, "cannot be reversed, since a setting depends"),
    ],
)
def test_a_model_that_cannot_be_reversed_says_why(series, model, message):
    config = {"model": {"type": "var", "response": ["a", "b"], **model}, "mcmc": SHORT}
    with pytest.raises(tvpshrink.InputError, match=message):
        tvpshrink.reverse(tvpshrink.fit(config, data=series[:40], jobs=1, quiet=True))


def test_the_reversed_fit_never_replaces_the_first(cli, flat):
    outcome = cli("reverse", flat, "-o", flat, "--restart")
    assert outcome.code == 2
    assert "would replace" in outcome.err
