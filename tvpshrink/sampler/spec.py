"""The prior of one equation, as plain values. A number fixes a hyperparameter."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True)
class Gamma:
    """The gamma distribution with mean shape / rate."""

    shape: float
    rate: float


@dataclass(frozen=True)
class InverseGamma:
    """The distribution of scale / Gamma(shape, 1)."""

    shape: float
    scale: float


@dataclass(frozen=True)
class Beta:
    """The beta distribution with mean alpha / (alpha + beta)."""

    alpha: float
    beta: float


@dataclass(frozen=True)
class HalfBeta:
    """The distribution of half a Beta(alpha, beta) variable."""

    alpha: float
    beta: float


@dataclass(frozen=True)
class DoubleGamma:
    """N(0, v_j) with v_j ~ Gamma(a, a kappa2 / 2). The Lasso has a = 1.

    As a prior of beta, `kappa2` is the paper's lambda2; so too for the priors below.
    """

    a: float | Gamma
    kappa2: float | Gamma


@dataclass(frozen=True)
class TripleGamma:
    """N(0, 2 c g_j / (a k_j kappa2)) with g_j ~ Gamma(a, 1) and k_j ~ Gamma(c, 1).

    With `kappa2` None, kappa2 / 2 ~ F(2a, 2c). The horseshoe has a = c = 1/2.
    """

    a: float | HalfBeta
    c: float | HalfBeta
    kappa2: float | None


@dataclass(frozen=True)
class Ridge:
    """N(0, 2 / kappa2)."""

    kappa2: float | Gamma


@dataclass(frozen=True)
class FixedTheta:
    """Known process variances, one for each regressor."""

    theta: tuple[float, ...]


@dataclass(frozen=True)
class ConstantVariance:
    """sigma2 ~ InverseGamma(c0, C0) with C0 ~ Gamma(g0, g0 / (guess (c0 - 1)))."""

    c0: float
    g0: float
    guess: float


@dataclass(frozen=True)
class FixedVariance:
    """A known error variance."""

    sigma2: float


@dataclass(frozen=True)
class StochasticVolatility:
    """An AR(1) log variance with level mu, persistence phi and shock variance sigma2.

    Unless given here, mu ~ N(b_mu, B_mu), (phi + 1) / 2 ~ Beta(a0, b0) and
    sigma2 ~ B_sigma chi2(1).
    """

    b_mu: float
    B_mu: float
    a0: float
    b0: float
    B_sigma: float
    mu: float | None = None
    phi: float | None = None
    sigma2: float | None = None


@dataclass(frozen=True)
class Autocorrelation:
    """y_t - rho y_(t-lag) = (x_t - rho x_(t-lag)) beta_t + e_t. A beta law is of (rho + 1) / 2."""

    rho: float | Beta
    lag: int = 1


@dataclass(frozen=True)
class StudentT:
    """Errors with nu degrees of freedom and the variance exp(h_t). A gamma law is of nu - 2."""

    nu: float | Gamma


@dataclass(frozen=True)
class Change:
    """Bounds for x[newer] - ratio x[older], where the two columns are successive values."""

    newer: int
    older: int
    ratio: float
    low: float = -np.inf
    high: float = np.inf

    def of(self, x: NDArray[np.float64]) -> NDArray[np.float64]:
        """Its values, for regressors along the last axis."""
        return x[..., self.newer] - self.ratio * x[..., self.older]


@dataclass(frozen=True)
class Outliers:
    """With some probability, an error's standard deviation is multiplied by one of the `SIZES`.

    A period is wild if a regressor lies outside its bounds `low` and `high`, or one of the
    `changes` outside its own, there or in an observed period `lag` rows earlier. Wild periods have
    their own probability and `SHARES`.
    """

    probability: float | Beta
    wild_probability: float | Beta
    low: tuple[float, ...]
    high: tuple[float, ...]
    lag: int = 0
    changes: tuple[Change, ...] = ()

    SIZES: ClassVar = (4.0, 8.0, 16.0, 32.0, 64.0, 128.0, 256.0)
    # In usual periods each size adds as much to the variance, so that even a mistyped value has
    # its state. In wild ones, most are of the size that errors had in 2020.
    SHARES: ClassVar = (
        tuple(4**power / 5461 for power in range(6, -1, -1)),
        (0.2, 0.3, 0.28, 0.16, 0.05, 0.008, 0.002),
    )

    def is_outside(self, x: NDArray[np.float64]) -> NDArray[np.bool_]:
        """Whether any regressor, along the last axis, or any change is out of its bounds."""
        outside = ((x < self.low) | (x > self.high)).any(axis=-1)
        for change in self.changes:
            outside |= (change.of(x) < change.low) | (change.of(x) > change.high)
        return np.asarray(outside)

    def wild_rows(self, x: NDArray[np.float64], observed: NDArray[np.bool_]) -> NDArray[np.bool_]:
        """Which of consecutive rows are observed and wild."""
        outside = self.is_outside(x) & observed
        earlier = np.concatenate([np.zeros(self.lag, bool), outside])[: len(x)]
        return np.asarray((outside | earlier) & observed)


@dataclass(frozen=True)
class Dynamic:
    """The increments of these columns of x have the variance theta_j psi_jt, psi_jt ~ F(2a, 2c).

    The horseshoe has a = c = 1/2.
    """

    a: float
    c: float
    columns: tuple[int, ...]


ScaleMixture = DoubleGamma | TripleGamma | Ridge
Errors = ConstantVariance | FixedVariance | StochasticVolatility


@dataclass(frozen=True)
class Group:
    """Some columns of x whose coefficients share one prior and its learned hyperparameters.

    The draws of those end in the group's name, as in `a_xi_own_lags`. `factors` has a known number
    for each column, which multiplies the prior variance of its beta_j or sqrt(theta_j).
    """

    prior: ScaleMixture | InverseGamma
    columns: tuple[int, ...]
    name: str = ""
    factors: tuple[float, ...] | None = None


@dataclass(frozen=True)
class Prior:
    """The priors of the levels, the process variances, the initial variances and the errors.

    With groups, each column is in exactly one of `beta`, and each that drifts in one of `theta`.
    Two fields make the result no exact posterior: the likelihood is raised to the power
    1 / `variance_inflation`, and `rounding_variance` is added to every squared error. `beta_mean`
    has for each column the value that its level is shrunk to, which is otherwise 0.
    `has_rival_lag` changes no posterior: it has the sampler look for a second mode, in which a
    drift takes the place of a persistent lag.
    """

    beta: ScaleMixture | tuple[Group, ...]
    theta: ScaleMixture | InverseGamma | FixedTheta | tuple[Group, ...]
    p0: float | InverseGamma
    errors: Errors
    autocorrelation: Autocorrelation | None = None
    tails: StudentT | Outliers | None = None
    dynamic: Dynamic | None = None
    variance_inflation: float | None = None
    rounding_variance: float = 0.0
    beta_mean: tuple[float, ...] | None = None
    has_rival_lag: bool = False


def groups(prior: ScaleMixture | InverseGamma | tuple[Group, ...], count: int) -> tuple[Group, ...]:
    """A prior of `count` coefficients as groups. A plain one is a single group with no name."""
    return prior if isinstance(prior, tuple) else (Group(prior, tuple(range(count))),)


def labelled(name: str, group: str) -> str:
    """The name of a group's draw or acceptance rate."""
    return f"{name}_{group}" if group else name
