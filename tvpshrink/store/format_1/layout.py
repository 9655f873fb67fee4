"""The variables and equations that release 0.1.0 made of a config. Frozen: see the package."""

from collections import defaultdict
from collections.abc import Sequence

from tvpshrink.config import ModelConfig, Term
from tvpshrink.data import Table
from tvpshrink.models.layout import Layout, Regressors
from tvpshrink.models.transforms import Operation, Series, Step
from tvpshrink.models.variables import Calendar, Regressor, Variable

_FRED_CODES: dict[int, tuple[Operation, ...]] = {
    1: (),
    2: ("difference",),
    3: ("difference", "difference"),
    4: ("log",),
    5: ("log", "difference"),
    6: ("log", "difference", "difference"),
    7: ("growth", "difference"),
}
_NAMED: dict[str | None, tuple[Operation, ...]] = {
    None: (),
    "log": ("log",),
    "diff": ("difference",),
    "log_diff": ("log", "difference"),
    "pct_change": ("growth",),
}


def released_layout(model: ModelConfig, table: Table) -> Layout:
    """The intercept, the lags, the predictors and the dummies, and then the earlier responses."""
    explained, given = _terms(model, table)
    series = {term: _series(term, table) for term in (*explained, *given)}
    stems = _stems(series)
    responses = [Variable(stems[term], term, series[term], model.horizon) for term in explained]
    shared: list[Regressor] = []
    if model.intercept:
        shared.append(Calendar("intercept", varying=model.intercept != "constant"))
    for lag in range(1, model.lags + 1) if model.type == "var" else ():
        shared += [Variable(f"{v.name}_l{lag}", v.term, v.series, -lag) for v in responses]
    for term in given:
        for lag in term.lags:
            name = stems[term] if term.lags == (0,) else f"{stems[term]}_l{lag}"
            shared.append(Variable(name, term, series[term], -lag))
    if model.seasonal_dummies:
        seasons = table.timeline.season_names[: -1 if model.intercept else None]
        varying = model.seasonal_dummies != "constant"
        shared += [Calendar(f"season_{name}", at, varying) for at, name in enumerate(seasons)]

    rows = []
    for index, response in enumerate(responses):
        earlier = responses[:index] if model.covariance == "cholesky" else []
        names = [each.name for each in (*shared, *earlier)]
        known = model.restrictions.get(response.name, {})
        free = [position for position, name in enumerate(names) if name not in known]
        rows.append(
            Regressors(free, {names.index(name): value for name, value in known.items() if value})
        )
    return Layout(tuple(shared), tuple(responses), tuple(rows))


def _terms(model: ModelConfig, table: Table) -> tuple[list[Term], Sequence[Term]]:
    """Those of the responses and of the predictors."""
    exogenous = {term.column for term in model.exogenous}
    responses = []
    for term in model.response or [Term(column=n) for n in table.names if n not in exogenous]:
        changes: dict[str, object] = {"demean": term.demean or model.demean}
        if model.returns and term.transform is None:
            transform = "log_diff" if model.returns == "log" else "pct_change"
            changes |= {"transform": transform, "multiply": 100 * term.multiply}
        responses.append(term.model_copy(update=changes))
    if model.type in ("cholesky", "var"):
        return responses, model.exogenous
    if model.predictors is not None:
        return responses, model.predictors
    explained = {term.column for term in responses}
    return responses, [Term(column=name) for name in table.names if name not in explained]


def _series(term: Term, table: Table) -> Series:
    transform = table.codes[term.column] if term.transform == "fred_md" else term.transform
    operations = _FRED_CODES[transform] if isinstance(transform, int) else _NAMED[transform]
    return Series(
        term.column, tuple(Step(o, 0 if o == "log" else term.periods) for o in operations)
    )


def _stems(series: dict[Term, Series]) -> dict[Term, str]:
    """A term is called by its column, with the transform in front if that is ambiguous."""
    uses: dict[str, set[Series]] = defaultdict(set)
    for term in series:
        if term.name is None:
            uses[term.column].add(series[term])
    stems = {term: term.name or term.column for term in series}
    for term in series:
        if term.name is None and term.transform is not None and len(uses[term.column]) > 1:
            prefix = f"code{term.transform}" if isinstance(term.transform, int) else term.transform
            stems[term] = f"{prefix}{term.periods if term.periods > 1 else ''}_{term.column}"
    return stems
