import numpy as np
import pytest

from tvpshrink.models import recombine

LEADING = (2, 3)


@pytest.fixture
def model(build):
    return build(
        type="var",
        response=[
            {"column": "y", "demean": True, "scale": True},
            "z",
            {"column": "x", "scale": True},
        ],
        lags=2,
        exogenous=["price"],
        restrictions={"x": {"y": 0.4, "z_l2": 0}},
    )


@pytest.fixture
def draws(model):
    generator = np.random.default_rng(2)
    beta = 0.3 * generator.standard_normal((*LEADING, len(model.coefficient_names)))
    return beta, generator.standard_normal((*LEADING, 3))


@pytest.fixture
def system(model, draws):
    return recombine(model, *draws)


def test_the_system_gives_the_standardised_residuals_of_the_scaled_equations(model, draws, system):
    beta, log_variance = (part[1, 2] for part in draws)
    x, y = np.split(model.values, [len(model.predictors)], axis=1)
    residuals = y - y @ system.contemporaneous[1, 2].T - x @ system.coefficients[1, 2].T
    for equation, part in zip(model.equations, model.slices, strict=True):
        expected = (equation.y - equation.x @ beta[part]) / np.exp(log_variance[equation.index] / 2)
        found = residuals[:, equation.index] / np.sqrt(system.variances[1, 2, equation.index])
        np.testing.assert_allclose(found, expected)


def test_second_moments_agree_with_dense_inverses(system):
    for at in np.ndindex(LEADING):
        inverse = np.linalg.inv(np.eye(3) - system.contemporaneous[at])
        covariance = inverse @ np.diag(system.variances[at]) @ inverse.T
        deviations = np.sqrt(np.diag(covariance))
        weights = np.linalg.solve(covariance, np.ones(3))
        np.testing.assert_allclose(system.covariance()[at], covariance)
        np.testing.assert_allclose(system.volatilities()[at], deviations)
        correlation = covariance / np.outer(deviations, deviations)
        np.testing.assert_allclose(system.correlation()[at], correlation)
        np.testing.assert_allclose(system.minimum_variance_weights()[at], weights / weights.sum())


def test_roots_and_impulse_responses_agree_with_the_companion_matrix(system):
    for at in np.ndindex(LEADING):
        lags = np.linalg.solve(np.eye(3) - system.contemporaneous[at], system.coefficients[at])
        companion = np.vstack([lags[:, 1:7], np.eye(3, 6)])
        assert system.largest_root()[at] == pytest.approx(max(abs(np.linalg.eigvals(companion))))
        impact = np.linalg.cholesky(system.covariance()[at])
        expected = np.array(
            [np.linalg.matrix_power(companion, h)[:3, :3] @ impact for h in range(6)]
        )
        np.testing.assert_allclose(system.impulse_responses(5)[at], expected, atol=1e-12)
        unit = system.impulse_responses(5, unit=True)[at]
        np.testing.assert_allclose(unit, expected / np.diag(impact), atol=1e-12)


def test_a_lag_counts_from_the_response_and_in_its_units(build):
    predictors = [{"column": "y", "multiply": 10}]
    model = build(predictors=predictors, horizon=2, intercept=False, standardize=False)
    responses = recombine(model, [0.05], [0.0]).impulse_responses(4)
    np.testing.assert_allclose(responses[:, 0, 0], [1, 0, 0.5, 0, 0.25])
