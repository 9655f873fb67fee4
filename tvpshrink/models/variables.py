"""From the terms of a config to named responses and predictors."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from tvpshrink.arrays import Floats
from tvpshrink.config import Config, ModelConfig, Term
from tvpshrink.data import Table, Timeline
from tvpshrink.models.limits import MAX_EQUATIONS, MAX_REGRESSORS
from tvpshrink.models.transforms import Series, shifted

INTERCEPT = "intercept"
_RETURNS = {"log": "log_diff", "simple": "pct_change"}


@dataclass(frozen=True)
class Variable:
    """A term at one lag or horizon: `series`, read `shift` periods after the row's date."""

    name: str
    term: Term
    series: Series
    shift: int

    @property
    def varying(self) -> bool:
        """Whether its coefficient may drift."""
        return self.term.varying

    def values(self, column: Floats) -> Floats:
        """The variable in each row, from the values of its column."""
        with np.errstate(over="ignore"):
            return self.term.multiply * shifted(self.series.apply(column), self.shift)


@dataclass(frozen=True)
class Calendar:
    """A regressor known for all time: the dummy of a `season`, or without one the intercept."""

    name: str
    season: int | None = None
    varying: bool = True

    def values(self, timeline: Timeline) -> Floats:
        """The regressor in each period."""
        if self.season is None:
            return np.ones(len(timeline))
        dummy: Floats = (timeline.seasons == self.season).astype(np.float64)
        return dummy


Regressor = Variable | Calendar


def predictor_key(model: ModelConfig) -> str:
    """The key under which this type of model lists its predictors."""
    return "model.exogenous" if model.type == "var" else "model.predictors"


def wanted_columns(model: ModelConfig) -> tuple[list[str], bool]:
    """The columns that the terms name, and whether the model also takes all the others."""
    terms = (*model.response, *(model.predictors or ()), *model.exogenous)
    takes_predictors = model.type in ("regression", "multivariate")
    rest = not model.response or (takes_predictors and model.predictors is None)
    return list(dict.fromkeys(term.column for term in terms)), rest


def name_variables(config: Config, table: Table) -> tuple[list[Variable], list[Regressor]]:
    """The responses, and the predictors that all equations share."""
    model = config.model
    responses = _response_terms(config, table)
    predictors = _predictor_terms(model, responses, table)
    lags = model.lags if model.type == "var" else 0
    _check_count(config, len(responses) * lags + sum(len(term.lags) for term in predictors))
    series = {term: _series(config, term, table) for term in (*responses, *predictors)}
    stems = _stems(series)

    explained = [Variable(stems[term], term, series[term], model.horizon) for term in responses]
    intercept = Calendar(INTERCEPT, varying=model.intercept != "constant")
    shared: list[Regressor] = [intercept] if model.intercept else []
    for lag in range(1, lags + 1):
        shared += [Variable(f"{v.name}_l{lag}", v.term, v.series, -lag) for v in explained]
    for term in predictors:
        for lag in term.lags:
            name = stems[term] if term.lags == (0,) else f"{stems[term]}_l{lag}"
            shared.append(Variable(name, term, series[term], -lag))
    if model.seasonal_dummies:
        shared += _seasonal_dummies(config, table)

    _check_distinct(config, "model.response", explained)
    earlier = explained[:-1] if model.covariance == "cholesky" else []
    _check_distinct(config, predictor_key(model), [*shared, *earlier])
    return explained, shared


def _response_terms(config: Config, table: Table) -> list[Term]:
    model = config.model
    exogenous = {term.column for term in model.exogenous}
    terms = list(model.response) or [Term(column=n) for n in table.names if n not in exogenous]
    if not 0 < len(terms) <= MAX_EQUATIONS:
        raise config.error(
            "model.response",
            f"There are {len(terms):,} responses, and a model takes from 1 to {MAX_EQUATIONS:,}. "
            "List the series to use.",
        )
    return [_with_shared_settings(term, model) for term in terms]


def _with_shared_settings(term: Term, model: ModelConfig) -> Term:
    changes: dict[str, object] = {"demean": term.demean or model.demean}
    if model.returns and term.transform is None:
        changes |= {"transform": _RETURNS[model.returns], "multiply": 100 * term.multiply}
    return term.model_copy(update=changes)


def _predictor_terms(model: ModelConfig, responses: list[Term], table: Table) -> Sequence[Term]:
    if model.type in ("cholesky", "var"):
        return model.exogenous
    if model.predictors is not None:
        return model.predictors
    explained = {term.column for term in responses}
    return [Term(column=name) for name in table.names if name not in explained]


def _series(config: Config, term: Term, table: Table) -> Series:
    if term.transform != "fred_md":
        return Series.of(term.column, term.transform, term.periods)
    if table.codes.get(term.column) not in range(1, 8):
        raise config.error(
            "model",
            f"{table.source} gives no FRED-MD code from 1 to 7 for {term.column!r}. Write the "
            "code or a name such as log_diff as its transform.",
        )
    return Series.of(term.column, table.codes[term.column])


def _stems(series: dict[Term, Series]) -> dict[Term, str]:
    """A term is called by its column, with the transform in front if that is ambiguous."""
    uses: dict[str, set[Series]] = defaultdict(set)
    for term, transformed in series.items():
        if term.name is None:
            uses[term.column].add(transformed)

    def stem(term: Term) -> str:
        if term.name is not None or term.transform is None or len(uses[term.column]) == 1:
            return term.name or term.column
        prefix = f"code{term.transform}" if isinstance(term.transform, int) else term.transform
        return f"{prefix}{term.periods if term.periods > 1 else ''}_{term.column}"

    return {term: stem(term) for term in series}


def _seasonal_dummies(config: Config, table: Table) -> list[Calendar]:
    names = table.timeline.season_names
    if not names:
        raise config.error(
            "model.seasonal_dummies",
            f"The rows of {table.source} are {table.timeline.frequency}, so they have no seasons. "
            "Remove this key, or name a column of dates with data.time.",
        )
    kept = names[:-1] if config.model.intercept else names
    varying = config.model.seasonal_dummies != "constant"
    return [Calendar(f"season_{name}", season, varying) for season, name in enumerate(kept)]


def _check_count(config: Config, regressors: int) -> None:
    if regressors > MAX_REGRESSORS:
        raise config.error(
            predictor_key(config.model),
            f"An equation would have {regressors:,} predictors, and the limit is "
            f"{MAX_REGRESSORS:,}. Use fewer terms or lags.",
        )


def _check_distinct(config: Config, key: str, variables: Iterable[Regressor]) -> None:
    seen: set[str] = set()
    for variable in variables:
        if variable.name in seen:
            raise config.error(
                key,
                f"Two variables are called {variable.name!r}. Remove one, or give its term "
                "another `name`.",
            )
        seen.add(variable.name)
