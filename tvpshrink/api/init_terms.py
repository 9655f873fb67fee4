"""Choose the series of a starter config, so that its model can be built."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from tvpshrink.config import Config, load_config
from tvpshrink.data import Table
from tvpshrink.errors import InputError
from tvpshrink.models import build_model
from tvpshrink.models.limits import MAX_REGRESSORS

# Keys that `unobserved` may be given to, in the order in which they are tried.
_REMEDIES = ((), ("missing_predictors",), ("frozen",), ("missing_predictors", "frozen"))
# Each trial builds a model. These bound the wait for a file with thousands of flawed columns.
_MOST_RESPONSES_TRIED = 20
_MOST_FAULTS_SOUGHT = 30


class Choice(NamedTuple):
    """A config whose model can be built."""

    config: Config
    notes: list[str]
    left_out: dict[str, str]
    """The columns that are no predictors, and why."""


def choose_terms(config: Config, table: Table, named: Sequence[str]) -> Choice:
    """Fill in the series that the config leaves open. `named` are those that it has already."""
    is_regression = config.model.type in ("regression", "multivariate")
    if not is_regression:
        return _remedied(config, table) if named else _choose_system(config, table)
    passed_over: dict[str, str] = {}
    if not named:
        response, passed_over = _choose_response(config, table)
        config, named = _with(config, table, "response", [response]), [response]
    if config.model.predictors is not None:
        return _remedied(config, table)
    others = [name for name in table.names if name not in named]
    flaws = passed_over | {name: flaw for name in others if (flaw := _flaw(table, name, named[0]))}
    usable = [name for name in others if name not in flaws]
    if len(usable) > MAX_REGRESSORS:
        raise InputError(
            f"{table.source} has {len(usable):,} series, and a model takes {MAX_REGRESSORS:,} "
            "predictors. List some under model.predictors."
        )

    def build(names: list[str]) -> Choice:
        return _remedied(_with(config, table, "predictors", names), table)

    choice = _most_that_build(usable, build)
    return choice._replace(left_out=flaws | choice.left_out)


def _choose_response(config: Config, table: Table) -> tuple[str, dict[str, str]]:
    """The column `y`, or else the first that can be explained; and why those before it cannot."""
    named_y = [name for name in table.names if name.lower() == "y"]
    alone = load_config(config, {"model.predictors": config.model.predictors or []})
    faults: dict[str, InputError] = {}
    for name in named_y[:1] or table.names[:_MOST_RESPONSES_TRIED]:
        try:
            _remedied(_with(alone, table, "response", [name]), table)
        except InputError as fault:
            faults[name] = fault
        else:
            return name, {other: _cause(fault) for other, fault in faults.items()}
    raise next(iter(faults.values()))


def _choose_system(config: Config, table: Table) -> Choice:
    """A VAR or a Cholesky model of every series, or else of as many as it can take."""
    try:
        return _remedied(config, table)
    except InputError:
        exogenous = {term.column for term in config.model.exogenous}
        names = [name for name in table.names if name not in exogenous]
        if not names:
            raise

    def build(names: list[str]) -> Choice:
        return _remedied(_with(config, table, "response", names), table)

    choice = _most_that_build(names, build)
    notes = [f"Left out {name}: {why}." for name, why in choice.left_out.items()]
    return Choice(choice.config, [*notes, *choice.notes], {})


def _most_that_build(names: list[str], build: Callable[[list[str]], Choice]) -> Choice:
    """Add the names in order, and leave out each that stops the model from being built.

    A batch that fails is halved, so a few faults among many columns take few trials.
    """
    kept: list[str] = []
    faults: dict[str, InputError] = {}
    choice, batches = None, [names]
    while batches:
        batch = batches.pop()
        try:
            choice = build(kept + batch)
            kept += batch
        except InputError as fault:
            if not batch or len(faults) == _MOST_FAULTS_SOUGHT:
                break
            if len(batch) == 1:
                faults[batch[0]] = fault
            else:
                batches += [batch[len(batch) // 2 :], batch[: len(batch) // 2]]
    if choice is None:
        try:
            choice = build([])
        except InputError as fault:
            raise next(iter(faults.values()), fault) from None
    causes = {name: f"with it, {_cause(fault)}" for name, fault in faults.items()}
    chosen = set(kept)
    left_out = {name: causes.get(name, "not tried") for name in names if name not in chosen}
    return choice._replace(left_out=left_out)


def _remedied(config: Config, table: Table) -> Choice:
    """The config with the fewest remedies that let its model be built, or else the last fault."""
    for keys in _REMEDIES:
        remedied = load_config(config, {f"model.{key}": "unobserved" for key in keys})
        try:
            return Choice(remedied, list(build_model(remedied, table).notes), {})
        except InputError as error:
            fault = error
    raise fault


def _with(config: Config, table: Table, key: str, names: Sequence[str]) -> Config:
    terms = [{"column": name, "transform": table.codes.get(name)} for name in names]
    return load_config(config, {f"model.{key}": terms})


def _cause(fault: InputError) -> str:
    """A message without the file or key that leads it, and without its remedy."""
    cause = str(fault).split(": ", 1)[-1].split(". ")[0]
    return cause[0].lower() + cause[1:]


def _flaw(table: Table, name: str, response: str) -> str | None:
    """Why a column would stop the fit, or cost it most of its sample."""
    known = np.flatnonzero(~np.isnan(table[name]))
    if 2 * len(known) < np.count_nonzero(~np.isnan(table[response])) or not len(known):
        return f"has only {len(known):,} values"
    if np.ptp(table[name][known]) == 0:
        return "does not vary"
    missing = np.isnan(table[name]) & ~np.isnan(table[response])
    if missing[known[0] : known[-1]].any():
        return "has gaps; see model.missing_predictors"
    return None
