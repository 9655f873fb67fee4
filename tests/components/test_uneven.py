"""Parameters and series that only some equations have."""

import numpy as np
import pytest

import tvpshrink
from tests.predict.cases import SHORT, monthly

# y has an intercept alone, and x has y too. The intercept does not drift.
MODEL = {
    "type": "multivariate",
    "covariance": "cholesky",
    "predictors": [],
    "response": ["y", "x"],
    "intercept": "constant",
    "errors": "numbered",
}
ROWS = 40


def fitted(path, draws):
    config = {"model": MODEL, "prior": {"type": "grouped"}, "mcmc": SHORT | {"draws": draws}}
    return tvpshrink.fit(config, path, data=monthly(ROWS), jobs=1, quiet=True)


@pytest.fixture(scope="module")
def fit(plug_in, tmp_path_factory):
    plug_in("uneven")
    return fitted(tmp_path_factory.mktemp("uneven") / "fit.h5", 40)


def test_a_groups_hyperparameters_are_summarised_where_the_group_has_coefficients(fit):
    rows = tvpshrink.summarize(fit)["parameters"]
    shapes = rows[rows["parameter"].str.startswith("a_")]
    assert shapes.groupby("equation")["parameter"].agg(list).to_dict() == {
        "y": ["a_tau_first"],
        "x": ["a_xi_the_rest", "a_tau_first", "a_tau_the_rest"],
    }
    assert np.isnan(fit.read("a_xi_the_rest")).all(axis=(0, 1)).tolist() == [True, False]


def test_a_groups_hyperparameters_have_figures_with_their_own_symbols(fit):
    figure = tvpshrink.plot(fit, kinds=["shrinkage"]).figures["shrinkage"]
    figure.draw_without_rendering()
    assert r"${a^\xi}_\mathrm{the\ rest}$" in [axes.get_xlabel() for axes in figure.axes]


def test_declared_series_are_stored_with_the_paths_in_the_order_of_the_coefficients(fit):
    periods, absent = np.arange(ROWS), np.full(ROWS, np.nan)
    # The state puts the coefficients that drift first.
    expected = {"weight": [absent, periods], "psi": [absent, periods + 100, periods]}
    for name, columns in expected.items():
        stored = fit.read_paths(name)
        assert stored.shape[:2] == fit.read_paths("beta").shape[:2]
        np.testing.assert_array_equal(stored[-1, -1], np.column_stack(columns))


def test_an_extended_fit_equals_one_that_was_as_long_from_the_start(fit, tmp_path):
    fitted(tmp_path / "fit.h5", 20).close()
    extended = fitted(tmp_path / "fit.h5", 40)
    for name in fit.names:
        np.testing.assert_array_equal(extended.read(name), fit.read(name))
    for path in fit.model.paths:
        np.testing.assert_array_equal(extended.read_paths(path.name), fit.read_paths(path.name))
