import numpy as np
import pytest

from tvpshrink.config import load_config
from tvpshrink.errors import InputError
from tvpshrink.models import build_model, simulate_data

ROWS = 2000
MODELS = {
    "regression": {"predictors": [{"column": "x", "lags": "0..2"}, "y"], "horizon": 2},
    "multivariate": {
        "response": ["a", "b"],
        "covariance": "cholesky",
        "restrictions": {"b": {"x1": 2, "x2": 0}},
        "seasonal_dummies": True,
    },
    "cholesky": {},
    "var": {"lags": 2, "exogenous": ["oil"]},
}


def draw(model=None, seed=1, **simulate):
    config = load_config({"model": model, "simulate": simulate})
    return config, simulate_data(config, np.random.SeedSequence(seed))


def assert_white_noise(values):
    """Columns with mean 0, variance 1 and no correlation, within 4.5 standard errors."""
    error = 4.5 / np.sqrt(len(values))
    both = np.hstack([values[1:], values[:-1]])
    np.testing.assert_allclose(values.mean(axis=0), 0, atol=error)
    np.testing.assert_allclose(np.cov(both.T), np.eye(both.shape[1]), atol=np.sqrt(2) * error)


@pytest.mark.parametrize("errors", ["constant", "sv"])
@pytest.mark.parametrize("kind", MODELS)
def test_the_true_paths_leave_white_noise_in_the_equations_of_a_fit(kind, errors):
    settings = {"type": kind, "errors": errors, "standardize": False, **MODELS[kind]}
    config, simulation = draw(settings, rows=ROWS, frequency="quarterly", sigma2=4)
    model, truth = build_model(config, simulation.table), simulation.truth
    assert (model.dates(), model.coefficient_names) == (truth.dates, truth.coefficient_names)
    residuals = [
        equation.y - (equation.x * truth.paths[:, part]).sum(axis=1)
        for equation, part in zip(model.equations, model.slices, strict=True)
    ]
    assert_white_noise(np.column_stack(residuals) / np.exp(truth.log_variance / 2))


def test_paths_have_the_given_process_variances_and_volatility():
    sv = {"mu": -2, "phi": 0.8, "sigma2": 0.25}
    truth = draw({"errors": "sv"}, rows=ROWS, beta=[1, 2, 3], theta=[0.04, 0, 9], sv=sv)[1].truth
    centred = truth.log_variance[:, 0] + 2
    steps = np.diff(truth.paths[:, [0, 2]], axis=0) / [0.2, 3]
    assert_white_noise(np.column_stack([steps, (centred[1:] - 0.8 * centred[:-1]) / 0.5]))
    np.testing.assert_array_equal(truth.paths[:, 1], 2)


def test_a_data_set_that_explodes_is_drawn_again():
    model = {"predictors": [{"column": "y", "lags": 1}]}
    for seed in range(10):
        table = draw(model, seed, beta=[0, 0.7], theta=[0, 0.003])[1].table
        assert np.abs(table["y"]).max() < 2e6


def test_the_default_is_the_papers_design():
    truth = draw()[1].truth
    assert (truth.beta.tolist(), truth.theta.tolist()) == ([1.5, -0.3, 0], [0.02, 0, 0])
    assert (len(truth.dates), truth.errors["sigma2"].tolist()) == (200, [1])


def test_the_length_of_beta_sets_the_number_of_predictors():
    assert draw(beta=[1, 2, 3, 4, 5])[1].table.names == ("y", "x1", "x2", "x3", "x4")


def test_coefficients_that_a_mapping_leaves_out_are_zero():
    truth = draw({"type": "cholesky"}, beta={"y1": 0.1, "y3:y1": 0.7})[1].truth
    assert truth.beta.tolist() == [0.1, 0.7, 0]


@pytest.mark.parametrize(
    ("model", "simulate", "message"),
    [
        ({}, {"beta": [1, 2], "theta": [0, 0, 0]}, "3 values for 2 coefficients"),
        ({}, {"beta": {"x9": 1}}, "No coefficient is called 'x9'"),
        ({}, {"sigma2": [1, 2]}, "2 values for 1 equation"),
        ({"response": {"column": "y", "transform": "log"}}, {}, "no transform"),
        ({"predictors": ["y"]}, {}, "both a response and a predictor"),
        ({"type": "var"}, {"beta": {"y1:y1_l1": 30}}, "explode"),
    ],
)
def test_a_truth_that_cannot_be_drawn_is_refused(model, simulate, message):
    with pytest.raises(InputError, match=message):
        draw(model, **simulate)
