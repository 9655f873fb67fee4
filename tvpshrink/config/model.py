"""The `model` section: the responses, the regressors and the errors."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import (
    Field,
    GetCoreSchemaHandler,
    GetPydanticSchema,
    ValidationError,
    ValidatorFunctionWrapHandler,
    WrapValidator,
    model_validator,
)

from tvpshrink.config.fields import (
    Count,
    KeyConflict,
    Number,
    Plural,
    Positive,
    Section,
    Several,
    Text,
    Whole,
    WordOr,
    key,
)
from tvpshrink.config.limits import MAX_LAG
from tvpshrink.config.terms import Term

ERROR_TYPES = ["constant", "sv"]
"""The values of `model.errors`. Registering an error scale adds its name."""

_DEFAULTS_BY_TYPE: dict[str, dict[str, object]] = {
    "cholesky": {"errors": "sv", "intercept": False, "covariance": "cholesky"},
    "var": {"errors": "sv", "covariance": "cholesky"},
}

# The keys that only some types take, and those types.
_TYPES_BY_KEY = {
    "predictors": ("regression", "multivariate"),
    "horizon": ("regression", "multivariate"),
    "seasonal_dummies": ("regression", "multivariate", "var"),
    "lags": ("var",),
    "exogenous": ("var",),
}
_REMEDIES = {
    ("var", "predictors"): "List them under exogenous.",
    ("var", "horizon"): "To look further ahead, use lpds.steps_ahead or forecast --steps.",
    ("regression", "exogenous"): "List them under predictors.",
    ("regression", "lags"): "Give a predictor its own, as in {column: y, lags: 1..4}.",
}


def _one_fault(value: Any, validate: ValidatorFunctionWrapHandler) -> Any:
    try:
        return validate(value)
    except ValidationError:
        raise ValueError(f"Expected true, false or constant, but found {value!r}.") from None


def _schema_of_error_types(_: object, handler: GetCoreSchemaHandler) -> Any:
    return handler(Literal[*ERROR_TYPES])


Inclusion = Annotated[bool | Literal["constant"], WrapValidator(_one_fault)]
ErrorType = Annotated[str, GetPydanticSchema(_schema_of_error_types)]

Overlap = WordOr[Literal["auto"], Annotated[Count, Field(le=MAX_LAG)]]


class ModelConfig(Section):
    """What is explained, and by what."""

    type: Literal["regression", "multivariate", "cholesky", "var"] = key(
        "regression",
        "One response; several on shared predictors; the Cholesky model of a covariance matrix; "
        "or a vector autoregression.",
    )
    response: Several[Term] = key(
        (Term(column="y"),),
        "A term, or for the other types a list of terms, whose order is that of the equations. "
        "For `cholesky` and `var` the default is `[]`: every numeric column.",
    )
    predictors: Several[Term] | None = key(
        None, "A list of terms. Null is every other numeric column, and `[]` is none."
    )
    horizon: Whole = key(
        0, "The response is read this many periods after the predictors.", le=MAX_LAG
    )
    intercept: Inclusion = key(
        True,
        "Include a regressor named `intercept`. With `constant` it does not drift. `cholesky` has "
        "none.",
    )
    seasonal_dummies: Inclusion = key(
        False,
        "Include a dummy for each month, quarter or weekday, less the last beside an intercept. "
        "With `constant` their coefficients do not drift.",
    )
    standardize: bool = key(
        True,
        "Give predictors mean 0 and variance 1. The intercept, 0/1 dummies and Cholesky "
        "regressors stay as they are. Without an intercept, predictors are scaled but not centred.",
    )
    errors: ErrorType = key(
        "constant",
        "A constant error variance, or stochastic volatility, which is the default of `cholesky` "
        "and `var`.",
    )
    autocorrelation: bool = key(
        False,
        "Let the errors be an AR(1) whose persistence `rho` is learned. Otherwise a drifting "
        "intercept will track any slow swing in them.",
    )
    overlap: Overlap = key(
        1,
        "How many periods' shocks make up one error: 12 for a response a year ahead, or for a "
        "year-on-year change, in monthly data. `auto` is the larger of `horizon` and the "
        "response's `periods`. Above 1 the likelihood is tempered, which is no exact posterior.",
    )
    tails: Literal["normal", "student", "outliers"] = key(
        "normal",
        "Normal errors; Student t errors, whose degrees of freedom `nu` are learned; or outlier "
        "states, in which a few errors are many times larger than the rest.",
    )
    leave_out: Several[Text] = key(
        (),
        "Dates of the response, or ranges such as `2020-03..2020-08`, that are treated as "
        "unobserved. The coefficients drift on through them.",
    )
    scale_free: bool = key(
        False,
        "Centre the response and measure it in standard deviations of its errors, so that no "
        "result depends on its units or origin. The keys under `prior` then refer to those units "
        "and to a sample of 200 periods, and the intercept's level is not shrunk.",
    )
    drift_bar: Positive = key(
        6.0,
        "A coefficient is called time-varying if its drift adds more than this many error "
        "variances to the response's sum of squares. It changes no draw.",
    )
    missing_predictors: Literal["error", "unobserved"] = key(
        "error",
        "Whether a missing predictor inside the sample stops the run, or makes its period "
        "unobserved.",
    )
    frozen: Literal["error", "unobserved", "keep", "rounded"] = key(
        "error",
        "Whether a stretch in which a response does not move, or a crowd of exact zeros, stops a "
        "run with `errors: sv`, is treated as unobserved, or is kept as it is. `rounded` keeps "
        "it too, and puts a floor under the error variance that follows from the rounding.",
    )
    frozen_run: Plural = key(10, "The equal values in a row that count as frozen.")
    returns: Literal["log", "simple"] | None = key(
        None, "Read each response without a transform as a price, and use its returns in percent."
    )
    demean: bool = key(False, "Subtract the mean from every response.")
    covariance: Literal["diagonal", "cholesky"] = key(
        "diagonal",
        "Whether the errors of several responses are independent, or each response also depends "
        "on those before it, which is the default of `cholesky` and `var`.",
    )
    restrictions: dict[Text, dict[Text, Number]] = key(
        {},
        "Coefficients with a known value, by response and then regressor: "
        "`{gdp: {oil: 0, rate: 1}}`. 0 leaves the regressor out of that equation.",
    )
    lags: Count = key(1, "The order of a `var`.", le=MAX_LAG)
    exogenous: Several[Term] = key((), "Further terms in every equation of a `var`.")

    def overlap_of(self, periods: int) -> int:
        """The overlap of a response that is a change over so many periods."""
        return max(self.horizon, periods, 1) if self.overlap == "auto" else self.overlap

    @model_validator(mode="before")
    @classmethod
    def _fill_defaults_of_type(cls, value: Any) -> Any:
        if isinstance(value, Mapping) and str(value.get("type")) in _DEFAULTS_BY_TYPE:
            return {"response": (), **_DEFAULTS_BY_TYPE[value["type"]], **value}
        return value

    @model_validator(mode="after")
    def _check_keys_apply(self) -> Self:
        for name, types in _TYPES_BY_KEY.items():
            is_default = getattr(self, name) == ModelConfig.model_fields[name].default
            if self.type not in types and not is_default:
                raise KeyConflict(
                    name,
                    f"This applies to model.type {' and '.join(types)}, not {self.type}. "
                    + _REMEDIES.get((self.type, name), "Remove it."),
                )
        if self.type == "cholesky" and self.intercept:
            raise KeyConflict("intercept", "A cholesky model has none. Set demean: true instead.")
        if (self.type, self.covariance) in {("cholesky", "diagonal"), ("regression", "cholesky")}:
            raise KeyConflict("covariance", f"A {self.type} model has no such choice. Remove it.")
        return self

    @model_validator(mode="after")
    def _check_terms(self) -> Self:
        if self.type == "regression" and len(self.response) > 1:
            raise KeyConflict(
                "response", "A regression has one response. For several set type: multivariate."
            )
        if not self.response and self.type not in _DEFAULTS_BY_TYPE:
            raise KeyConflict("response", "The list is empty. Name the column to explain.")
        if any(term.lags != (0,) for term in self.response):
            raise KeyConflict("response", "A response has no lags. Use model.horizon instead.")
        for name in ("predictors", "exogenous"):
            if any(term.demean or term.scale for term in getattr(self, name) or ()):
                raise KeyConflict(
                    name, "demean and scale are for responses. Use model.standardize instead."
                )
        return self
