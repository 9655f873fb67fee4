import numpy as np
import pytest
from scipy import stats

from tests.predict.cases import monthly
from tvpshrink import load_config
from tvpshrink.models import load_model
from tvpshrink.predict.linearize import GrowingPaths

DRAWS, STEPS = 8, 5


def var(overlap):
    model = {
        "type": "var",
        "response": [{"column": "y", "scale": True, "multiply": 3}, "z"],
        "lags": 2,
        "exogenous": [{"column": "z", "lags": 3, "multiply": 2, "name": "twice"}],
        "restrictions": {"z": {"y_l1": 0.3}},
    }
    errors = {"autocorrelation": True, "scale_free": True, "overlap": overlap}
    return load_model(load_config({"model": model | (errors if overlap else {})}), monthly())


def law(model, given):
    """With the same coefficients and variances, whatever is given."""
    generator = np.random.default_rng(0)
    states = [
        {
            p.name: generator.uniform(0.1, 0.4, (DRAWS, len(each.names))[: 1 + p.by_coefficient])
            for p in each.components.predicting
        }
        for each in model.equations
    ]
    paths = GrowingPaths(model, states, given, None)
    paths.extend(len(given), generator)
    return paths.law


@pytest.mark.parametrize("overlap", [None, 1, 2])
def test_the_law_does_not_depend_on_the_path_along_which_it_was_found(overlap):
    """The intercepts are the simulator's means less slopes times the path, so all must be right."""
    model, paths = var(overlap), np.random.default_rng(1).normal(0, 5, (2, STEPS, 2))
    first, second = (law(model, given) for given in paths)
    np.testing.assert_allclose(first.intercepts, second.intercepts, atol=1e-10)
    np.testing.assert_allclose(first.sds, second.sds)


def test_the_density_of_some_entries_is_that_of_the_dense_normal():
    paths = law(var(1), np.zeros((STEPS, 2)))
    entries, given = np.array([1, 4, 5, 8]), np.array([0.5, -2, 1, 3])
    mean = paths.values(0.0)
    effects = np.stack([paths.values(unit) - mean for unit in np.eye(2 * STEPS)], axis=-1)
    expected = [
        stats.multivariate_normal(centre, rows @ rows.T).logpdf(given) + 2 * np.log(2 * np.pi)
        for centre, rows in zip(mean[:, entries], effects[:, entries], strict=True)
    ]
    np.testing.assert_allclose(paths.log_density(entries, given), expected)
