"""From the `prior` section of a config to the sampler's prior of one equation."""

from typing import assert_never

from tvpshrink.config import Config, prior
from tvpshrink.models.layout import Layout
from tvpshrink.sampler import spec


def equation_prior(config: Config, theta: tuple[float, ...] | None, variance: float) -> spec.Prior:
    """The prior, given any fixed process variances and the variance of the response."""
    beta_prior, theta_prior = _shrinkage(config.prior)
    p0 = config.prior.p0
    return spec.Prior(
        beta=beta_prior,
        theta=theta_prior if theta is None else spec.FixedTheta(theta),
        p0=p0 if isinstance(p0, float) else spec.InverseGamma(p0.nu, (p0.nu - 1) * p0.c),
        errors=_errors(config, variance),
    )


def fixed_theta(config: Config, layout: Layout) -> tuple[float, ...] | None:
    """The process variance of every coefficient, if `prior.theta` fixes them."""
    given, names = config.prior.theta, layout.coefficient_names
    if given is None:
        return None
    by_name = given if isinstance(given, dict) else dict.fromkeys(names, given)
    layout.check_coefficients(config, "prior.theta", by_name)
    varying = (layout.variables[position].varying for row in layout.rows for position in row.free)
    values = []
    for name, value, drifts in zip(names, layout.look_up(by_name), varying, strict=True):
        if drifts and value is None:
            raise config.error("prior.theta", f"There is no value for {name!r}. Add one.")
        values.append(value if drifts and value else 0.0)
    return tuple(values)


def _shrinkage(
    given: prior.AnyPrior,
) -> tuple[spec.ScaleMixture, spec.ScaleMixture | spec.InverseGamma]:
    """The priors of beta and of theta."""
    match given:
        case prior.DoubleGammaPrior():
            return (
                spec.DoubleGamma(_gamma(given.a_tau), _gamma(given.lambda2)),
                spec.DoubleGamma(_gamma(given.a_xi), _gamma(given.kappa2)),
            )
        case prior.LassoPrior():
            return (
                spec.DoubleGamma(1.0, _gamma(given.lambda2)),
                spec.DoubleGamma(1.0, _gamma(given.kappa2)),
            )
        case prior.RidgePrior():
            return spec.Ridge(_gamma(given.lambda2)), spec.Ridge(_gamma(given.kappa2))
        case prior.InverseGammaPrior():
            return spec.Ridge(2 / given.A0), spec.InverseGamma(given.s0, given.S0)
        case prior.TripleGammaPrior():
            return (
                spec.TripleGamma(_half_beta(given.a_tau), _half_beta(given.c_tau), given.lambda2),
                spec.TripleGamma(_half_beta(given.a_xi), _half_beta(given.c_xi), given.kappa2),
            )
        case prior.HorseshoePrior():
            return (
                spec.TripleGamma(0.5, 0.5, given.lambda2),
                spec.TripleGamma(0.5, 0.5, given.kappa2),
            )
        case _:
            assert_never(given)


def _errors(config: Config, variance: float) -> spec.Errors:
    if config.model.errors == "sv":
        return spec.StochasticVolatility(**config.prior.sv.model_dump())
    given = config.prior.sigma2
    if isinstance(given, float):
        return spec.FixedVariance(given)
    return spec.ConstantVariance(given.c0, given.g0, given.guess or variance)


def _gamma(given: float | prior.GammaPrior) -> float | spec.Gamma:
    return spec.Gamma(given.shape, given.rate) if isinstance(given, prior.GammaPrior) else given


def _half_beta(given: float | prior.BetaPrior) -> float | spec.HalfBeta:
    return spec.HalfBeta(given.alpha, given.beta) if isinstance(given, prior.BetaPrior) else given
