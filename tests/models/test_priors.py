import pytest

from tvpshrink.errors import InputError
from tvpshrink.sampler import spec

VAGUE = spec.Gamma(0.001, 0.001)


def test_the_default_prior_is_the_papers(build, columns):
    shrinkage = spec.DoubleGamma(spec.Gamma(1, 10), VAGUE)
    errors = spec.ConstantVariance(2.5, 5, columns["y"].var(ddof=1))
    expected = spec.Prior(shrinkage, shrinkage, spec.InverseGamma(20, 19), errors)
    assert build().equations[0].prior == expected


@pytest.mark.parametrize(
    ("given", "beta", "theta"),
    [
        (
            {"a_tau": 0.1, "a_xi": 0.2, "lambda2": 3, "kappa2": 4},
            spec.DoubleGamma(0.1, 3),
            spec.DoubleGamma(0.2, 4),
        ),
        ({"type": "lasso", "kappa2": 4}, spec.DoubleGamma(1, VAGUE), spec.DoubleGamma(1, 4)),
        ({"type": "ridge", "kappa2": 4}, spec.Ridge(20), spec.Ridge(4)),
        ({"type": "inverse_gamma"}, spec.Ridge(2 / 10), spec.InverseGamma(0.1, 0.001)),
        (
            {"type": "triple_gamma", "a_xi": 0.1, "c_xi": 0.2, "kappa2": 4},
            spec.TripleGamma(spec.HalfBeta(5, 10), spec.HalfBeta(5, 2), None),
            spec.TripleGamma(0.1, 0.2, 4),
        ),
        (
            {"type": "horseshoe", "lambda2": 3},
            spec.TripleGamma(0.5, 0.5, 3),
            spec.TripleGamma(0.5, 0.5, None),
        ),
    ],
)
def test_each_hyperparameter_goes_to_its_own_side(build, given, beta, theta):
    prior = build(prior=given).equations[0].prior
    assert (prior.beta, prior.theta) == (beta, theta)


def test_error_parameters_can_be_fixed(build):
    assert build(prior={"sigma2": 2}).equations[0].prior.errors == spec.FixedVariance(2)
    errors = build(errors="sv", prior={"sv": {"phi": 0.9}}).equations[0].prior.errors
    assert errors == spec.StochasticVolatility(0, 100, 20, 1.5, 1, phi=0.9)


def test_a_fixed_theta_is_found_by_its_full_name_before_its_regressors(build):
    theta = {"intercept": 0.1, "x": 0.2, "z:x": 0}
    model = build(type="multivariate", response=["y", "z"], predictors="x", prior={"theta": theta})
    assert [e.prior.theta.theta for e in model.equations] == [(0.1, 0.2), (0.1, 0.0)]
    assert model.equations[1].varying.tolist() == [True, False]


@pytest.mark.parametrize(
    ("theta", "message"),
    [({"intercept": 0.1}, "no value for 'x'"), ({"w": 0.1}, "No coefficient is called 'w'")],
)
def test_fixed_thetas_must_match_the_coefficients(build, theta, message):
    with pytest.raises(InputError, match=message):
        build(predictors="x", prior={"theta": theta})
