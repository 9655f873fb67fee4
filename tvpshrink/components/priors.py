"""The shrinkage priors: from the keys of each to the sampler's laws of beta and theta."""

from tvpshrink.components.shrinkage import Shrinkage, hyperparameter
from tvpshrink.config import prior
from tvpshrink.sampler import spec

A_XI = hyperparameter("a_xi", r"a^\xi", "theta", "a")
A_TAU = hyperparameter("a_tau", r"a^\tau", "beta", "a")
C_XI = hyperparameter("c_xi", r"c^\xi", "theta", "c")
C_TAU = hyperparameter("c_tau", r"c^\tau", "beta", "c")
KAPPA2 = hyperparameter("kappa2", r"\kappa^2", "theta", "kappa2", log_scale=True)
LAMBDA2 = hyperparameter("lambda2", r"\lambda^2", "beta", "kappa2", log_scale=True)


class DoubleGamma(Shrinkage[prior.DoubleGammaPrior]):
    """The paper's hierarchical double gamma prior."""

    section = prior.DoubleGammaPrior
    parameters = (A_XI, A_TAU, KAPPA2, LAMBDA2)

    def laws(self, settings: prior.DoubleGammaPrior) -> tuple[spec.DoubleGamma, spec.DoubleGamma]:
        return (
            spec.DoubleGamma(_gamma(settings.a_tau), _gamma(settings.lambda2)),
            spec.DoubleGamma(_gamma(settings.a_xi), _gamma(settings.kappa2)),
        )


class Lasso(Shrinkage[prior.LassoPrior]):
    """The double gamma with a = 1."""

    section = prior.LassoPrior
    parameters = (KAPPA2, LAMBDA2)

    def laws(self, settings: prior.LassoPrior) -> tuple[spec.DoubleGamma, spec.DoubleGamma]:
        return (
            spec.DoubleGamma(1.0, _gamma(settings.lambda2)),
            spec.DoubleGamma(1.0, _gamma(settings.kappa2)),
        )


class Ridge(Shrinkage[prior.RidgePrior]):
    """One normal prior for all the beta, and one for all the sqrt theta."""

    section = prior.RidgePrior
    parameters = (KAPPA2, LAMBDA2)

    def laws(self, settings: prior.RidgePrior) -> tuple[spec.Ridge, spec.Ridge]:
        return spec.Ridge(_gamma(settings.lambda2)), spec.Ridge(_gamma(settings.kappa2))


class InverseGamma(Shrinkage[prior.InverseGammaPrior]):
    """The paper's benchmark, which keeps theta away from zero."""

    section = prior.InverseGammaPrior
    parameters = ()

    def laws(self, settings: prior.InverseGammaPrior) -> tuple[spec.Ridge, spec.InverseGamma]:
        return spec.Ridge(2 / settings.A0), spec.InverseGamma(settings.s0, settings.S0)


class TripleGamma(Shrinkage[prior.TripleGammaPrior]):
    """The double gamma with heavier tails, set by c."""

    section = prior.TripleGammaPrior
    parameters = (A_XI, A_TAU, C_XI, C_TAU, KAPPA2, LAMBDA2)

    def laws(self, settings: prior.TripleGammaPrior) -> tuple[spec.TripleGamma, spec.TripleGamma]:
        a_tau, c_tau = _half_beta(settings.a_tau), _half_beta(settings.c_tau)
        a_xi, c_xi = _half_beta(settings.a_xi), _half_beta(settings.c_xi)
        return (
            spec.TripleGamma(a_tau, c_tau, settings.lambda2),
            spec.TripleGamma(a_xi, c_xi, settings.kappa2),
        )


class Horseshoe(Shrinkage[prior.HorseshoePrior]):
    """The triple gamma with a = c = 1/2."""

    section = prior.HorseshoePrior
    parameters = (KAPPA2, LAMBDA2)

    def laws(self, settings: prior.HorseshoePrior) -> tuple[spec.TripleGamma, spec.TripleGamma]:
        return (
            spec.TripleGamma(0.5, 0.5, settings.lambda2),
            spec.TripleGamma(0.5, 0.5, settings.kappa2),
        )


def _gamma(given: float | prior.GammaPrior) -> float | spec.Gamma:
    return spec.Gamma(given.shape, given.rate) if isinstance(given, prior.GammaPrior) else given


def _half_beta(given: float | prior.BetaPrior) -> float | spec.HalfBeta:
    return spec.HalfBeta(given.alpha, given.beta) if isinstance(given, prior.BetaPrior) else given
