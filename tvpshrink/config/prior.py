"""The `prior` section. Each type of prior is a class, which has only the keys that apply to it."""

from collections.abc import Mapping
from functools import reduce
from operator import or_
from typing import Annotated, Any, Literal

from pydantic import (
    BeforeValidator,
    Field,
    GetJsonSchemaHandler,
    GetPydanticSchema,
    SerializerFunctionWrapHandler,
    TypeAdapter,
    model_validator,
)
from pydantic_core import CoreSchema, core_schema

from tvpshrink.config.dynamic import DynamicPrior
from tvpshrink.config.errors import (
    DegreesOfFreedom,
    DegreesOfFreedomPrior,
    PersistencePrior,
    Probability,
    ProbabilityPrior,
)
from tvpshrink.config.fields import (
    Correlation,
    Either,
    NonNegative,
    Number,
    Positive,
    Section,
    Text,
    WordOr,
    key,
    section,
)

# Far beyond any useful value, and far from overflow.
_MOST_DECAY, _MOST_SCALE = 20, 1_000_000


class GammaPrior(Section):
    """A gamma distribution, whose mean is shape / rate."""

    shape: Positive = key(..., "Larger raises the mean, and holds the key closer to it.")
    rate: Positive = key(..., "Larger pulls the key towards 0.")


class BetaPrior(Section):
    """A beta distribution for twice the hyperparameter, which thus lies below 1/2."""

    alpha: Positive = key(..., "Larger pulls the key towards 1/2.")
    beta: Positive = key(..., "Larger pulls it towards 0.")


class InitialScalePrior(Section):
    """P0 ~ InverseGamma(nu, (nu - 1) c)."""

    nu: Number = key(20.0, "Smaller lets the data move P0 further from its mean.", gt=1)
    c: Positive = key(1.0, "The mean. Larger lets a drifting path start further from beta.")


class VariancePrior(Section):
    """sigma2 ~ InverseGamma(c0, C0) with C0 ~ Gamma(g0, g0 / (guess (c0 - 1)))."""

    c0: Number = key(
        2.5,
        "Larger holds the error variance closer to the guess, which matters in a short sample.",
        gt=1,
    )
    g0: Positive = key(5.0, "Smaller trusts the guess less.")
    guess: Positive | None = key(
        None,
        "The prior mean of sigma2. A larger one takes more of the movement for noise, and less "
        "for drift. Null is the variance of the response in the fitted sample.",
    )


class VolatilityPrior(Section):
    """The log variance is an AR(1) with level mu, persistence phi and shock variance sigma2."""

    b_mu: Number = key(0.0, "The prior mean of mu, the usual log variance of the errors.")
    B_mu: Positive = key(
        100.0,
        "Its prior variance. The default leaves mu to the data; "
        "a small one needs a b_mu that suits the response's units.",
    )
    a0: Positive = key(
        20.0,
        "(phi + 1) / 2 ~ Beta(a0, b0). Larger expects calm and turbulent spells to last longer.",
    )
    b0: Positive = key(1.5, "Larger expects them to pass sooner.")
    B_sigma: Positive = key(
        1.0,
        "The prior mean of sigma2, which is B_sigma chi2(1). Smaller gives a smoother volatility, "
        "and leaves more of a turbulent spell to be taken for drift.",
    )
    mu: Number | None = key(None, "A number fixes mu, and with it the usual size of the errors.")
    phi: Correlation | None = key(None, "A number fixes phi. Near 1, changes in volatility last.")
    sigma2: Positive | None = key(
        None, "A number fixes sigma2. Near 0, the volatility is constant."
    )


class SharedPrior(Section):
    """The keys that every type of prior has."""

    p0: WordOr[Literal["free"], Either[Positive, InitialScalePrior]] = section(
        InitialScalePrior,
        "The variance of the initial state, as a multiple of theta. Near 1 the shrinkage of beta "
        "pulls the start of each path to zero. `free` is the number of periods, and does not.",
    )
    sigma2: Either[Positive, VariancePrior] = section(
        VariancePrior,
        "The error variance, under `errors: constant`. If it is fixed too low, noise is taken for "
        "drift.",
    )
    sv: VolatilityPrior = section(VolatilityPrior, "The volatility, under `errors: sv`.")
    rho: Either[Correlation, PersistencePrior] | None = key(
        None,
        "The persistence of the errors, under `model.autocorrelation`. The more they have, the "
        "less a long swing counts as drift. Null is Beta(2, 1), or Beta(12, 12) if a predictor is "
        "a lag of the response.",
    )
    nu: Either[DegreesOfFreedom, DegreesOfFreedomPrior] = section(
        DegreesOfFreedomPrior,
        "The degrees of freedom, under `tails: student`. Fewer give large errors less weight.",
    )
    p_outlier: Either[Probability, ProbabilityPrior] = key(
        ProbabilityPrior(alpha=1, beta=99),
        "The chance of an outlier in a usual period, under `tails: outliers`. Larger discounts a "
        "big error more readily, so that it moves the paths less.",
    )
    p_wild_outlier: Either[Probability, ProbabilityPrior] = key(
        ProbabilityPrior(alpha=4, beta=2),
        "The same for a period in which a predictor lies far outside its usual range. Smaller lets "
        "such a period bend that predictor's path.",
    )
    theta: Either[NonNegative, dict[Text, NonNegative]] | None = key(
        None,
        "Fixes the process variances, in place of their prior: one number for all, or one for "
        "each coefficient by name. 0 holds a coefficient constant, and more gives a rougher path.",
    )
    dynamic: Either[bool, DynamicPrior] = key(
        False,
        "Dynamic shrinkage: each step of a coefficient has a variance of its own, so that it can "
        "jump and then stay. The summary dates the breaks. `true` takes the defaults.",
    )
    own_lag: WordOr[Literal["auto"], Either[Number, dict[Text, Number]]] = key(
        0.0,
        "In a `var`, the prior mean of each series' own first lag: one number, or some by name "
        "with 0 for the rest. `auto` is 1 for a series whose autocorrelation is above 0.75, and "
        "else 0.",
    )
    by_role: bool = key(
        False,
        "In a `var`, learn the shrinkage separately for the intercept, own lags, other lags, "
        "contemporaneous terms and exogenous terms.",
    )
    lag_decay: NonNegative = key(
        0.0,
        "In a `var`, the prior variances of lag l are divided by l to this power.",
        le=_MOST_DECAY,
    )
    minnesota_scale: bool = key(
        False,
        "In a `var`, measure each beta by the ratio of the two series' usual changes, so that one "
        "prior suits levels, log levels and growth rates.",
    )
    drift_scale: Number | None = key(
        None,
        "In a `var`, multiplies the prior scale of sqrt theta, which the coefficients of one role "
        "then share, so that a larger VAR expects no more drift in all. Smaller is steadier.",
        ge=1 / _MOST_SCALE,
        le=_MOST_SCALE,
    )

    @model_validator(mode="before")
    @classmethod
    def _complete_hyperpriors(cls, value: Any) -> Any:
        """Let `a_xi: {rate: 5}` keep the default shape."""
        if not isinstance(value, Mapping):
            return value
        completed = {
            name: {**dict(field.default), **value[name]}
            for name, field in cls.model_fields.items()
            if isinstance(field.default, Section) and isinstance(value.get(name), Mapping)
        }
        return {**value, **completed}


_GammaOrFixed = Either[Positive, GammaPrior]
_BetaOrFixed = Either[Positive, BetaPrior]

_VAGUE = GammaPrior(shape=0.001, rate=0.001)
_EXPONENTIAL = GammaPrior(shape=1, rate=10)
_POLE = BetaPrior(alpha=5, beta=10)
_TAIL = BetaPrior(alpha=5, beta=2)

_A_XI = (
    "How readily a coefficient is held constant. Smaller calls fewer time-varying, and shrinks a "
    "clear drift less; 1 is the Lasso, which gives every coefficient some drift."
)
_A_TAU = (
    "How readily a level is set to zero. Smaller drops more weak predictors, and shrinks strong "
    "ones less."
)
_KAPPA2 = (
    "How much drift is expected of all coefficients together. Larger gives smoother paths and "
    "fewer time-varying verdicts: theta is of the order of 2 / kappa2."
)
_LAMBDA2 = (
    "How large the levels are expected to be. Larger pulls them all towards zero: their variance "
    "is of the order of 2 / lambda2."
)


class DoubleGammaPrior(SharedPrior):
    """The paper's hierarchical double gamma prior, and the default."""

    type: Literal["double_gamma"] = "double_gamma"
    a_xi: _GammaOrFixed = key(_EXPONENTIAL, _A_XI)
    a_tau: _GammaOrFixed = key(_EXPONENTIAL, _A_TAU)
    kappa2: _GammaOrFixed = key(_VAGUE, _KAPPA2)
    lambda2: _GammaOrFixed = key(_VAGUE, _LAMBDA2)


class LassoPrior(SharedPrior):
    """The Bayesian Lasso: the double gamma with a_xi = a_tau = 1."""

    type: Literal["lasso"] = "lasso"
    kappa2: _GammaOrFixed = key(_VAGUE, _KAPPA2)
    lambda2: _GammaOrFixed = key(_VAGUE, _LAMBDA2)


class RidgePrior(SharedPrior):
    """sqrt theta ~ N(0, 2 / kappa2) and beta ~ N(0, 2 / lambda2)."""

    type: Literal["ridge"] = "ridge"
    kappa2: _GammaOrFixed = key(20.0, _KAPPA2)
    lambda2: _GammaOrFixed = key(20.0, _LAMBDA2)


class InverseGammaPrior(SharedPrior):
    """The paper's benchmark: theta ~ InverseGamma(s0, S0) and beta ~ N(0, A0)."""

    type: Literal["inverse_gamma"] = "inverse_gamma"
    s0: Positive = key(0.1, "Larger holds every theta closer to S0 / s0.")
    S0: Positive = key(
        0.001, "No theta falls far below it, so every path drifts, and more if it is larger."
    )
    A0: Positive = key(10.0, "The prior variance of beta. Smaller pulls every level towards zero.")


class TripleGammaPrior(SharedPrior):
    """The triple gamma prior of Cadonna, Frühwirth-Schnatter and Knaus (2020)."""

    type: Literal["triple_gamma"] = "triple_gamma"
    a_xi: _BetaOrFixed = key(_POLE, _A_XI)
    a_tau: _BetaOrFixed = key(_POLE, _A_TAU)
    c_xi: _BetaOrFixed = key(
        _TAIL,
        "Smaller lets a few coefficients drift far more than the rest, with hardly any shrinkage.",
    )
    c_tau: _BetaOrFixed = key(
        _TAIL, "Smaller lets a few levels be far larger than the rest, with hardly any shrinkage."
    )
    kappa2: Positive | None = key(None, f"{_KAPPA2} Null is kappa2 / 2 ~ F(2 a_xi, 2 c_xi).")
    lambda2: Positive | None = key(None, f"{_LAMBDA2} Null is lambda2 / 2 ~ F(2 a_tau, 2 c_tau).")


class HorseshoePrior(SharedPrior):
    """The triple gamma with every a and c at 1/2."""

    type: Literal["horseshoe"] = "horseshoe"
    kappa2: Positive | None = key(None, f"{_KAPPA2} Null is kappa2 / 2 ~ F(1, 1).")
    lambda2: Positive | None = key(None, f"{_LAMBDA2} Null is lambda2 / 2 ~ F(1, 1).")


AnyPrior = (
    DoubleGammaPrior
    | LassoPrior
    | RidgePrior
    | InverseGammaPrior
    | TripleGammaPrior
    | HorseshoePrior
)
PRIOR_TYPES: dict[str, type[SharedPrior]] = {
    kind.model_fields["type"].default: kind for kind in SharedPrior.__subclasses__()
}
"""The keys of each `prior.type`. Registering a component with a section of its own adds that."""

DEFAULT_PRIOR = "double_gamma"


def _with_type(value: Any) -> Any:
    if value is None or isinstance(value, Mapping):
        return {"type": DEFAULT_PRIOR, **(value or {})}
    return value


def _schema_by_type(*_: object) -> CoreSchema:
    """Leave a prior to its own class, so that only the types in use build their validators."""
    validators: dict[str, CoreSchema] = {
        name: core_schema.no_info_plain_validator_function(kind.model_validate)
        for name, kind in PRIOR_TYPES.items()
    }
    dump = core_schema.wrap_serializer_function_ser_schema(_dump, schema=core_schema.any_schema())
    return core_schema.tagged_union_schema(validators, "type", serialization=dump)


def _dump(prior: SharedPrior, dump: SerializerFunctionWrapHandler) -> Any:
    prior.model_rebuild()  # A default, or one that was unpickled, has not been validated here.
    return dump(prior)


def _json_schema_of_all_types(_: object, handler: GetJsonSchemaHandler) -> Any:
    any_type: Any = Annotated[reduce(or_, PRIOR_TYPES.values()), Field(discriminator="type")]
    return handler(TypeAdapter(any_type).core_schema)


PriorConfig = Annotated[
    AnyPrior,
    GetPydanticSchema(_schema_by_type, _json_schema_of_all_types),
    BeforeValidator(_with_type),
]
