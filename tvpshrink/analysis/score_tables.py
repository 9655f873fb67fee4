"""The tables of some competing models' scores."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from tvpshrink.analysis.diebold_mariano import diebold_mariano
from tvpshrink.analysis.forecast import quantile_name
from tvpshrink.analysis.tables import Column, ResultTable, compact
from tvpshrink.stats.order import Array
from tvpshrink.store import ScoreResult

_INTERVALS = (0.5, 0.9, 0.95)
_MODEL = {"model": Column("model")}
_SCORE = {"lpds": Column("LPDS", ".2f"), "mcse": Column("MC error", ".2f")}


@dataclass(frozen=True, eq=False)
class Entry:
    """One variant of a result under a `name`, on the `times` at which all entries have a score."""

    name: str
    result: ScoreResult
    variant: int
    times: np.typing.NDArray[np.intp]

    @property
    def dates(self) -> tuple[str, ...]:
        """The dates of the responses."""
        return self.result.timeline[self.times].labels

    @property
    def observed(self) -> Array:
        """The responses as (time, equation), NaN where not scored."""
        return self.result.targets.observed[self.times]

    def read(self, name: str) -> Array:
        """A variable of the forecasts as (time, equation, ...)."""
        return self.result.read(name, self.variant)[self.times]

    def total(self, name: str) -> Array:
        """A variable summed over the equations, by time."""
        values = self.read(name)
        values[np.isnan(self.observed)] = 0
        total: Array = values.sum(axis=1)
        return total


def ranking(entries: Sequence[Entry]) -> ResultTable:
    """The sums of the scores, best first, and each one's difference from the best."""
    ranked = sorted(entries, key=lambda entry: -entry.total("lpds").sum())
    best, steps = ranked[0], ranked[0].result.targets.steps_ahead

    def row(rank: int, entry: Entry) -> dict[str, object]:
        differences = entry.total("lpds") - best.total("lpds")
        error = _error(entry.total("added_variance").sum())
        errors = math.hypot(error, _error(best.total("added_variance").sum()))
        statistic, p_value = diebold_mariano(differences, steps)
        return {
            "rank": rank,
            "model": entry.name,
            "lpds": entry.total("lpds").sum(),
            "mcse": error,
            "difference": differences.sum(),
            "difference_mcse": math.nan if entry is best else errors,
            "dm_statistic": statistic,
            "p_value": p_value,
        }

    frame = pd.DataFrame([row(rank, entry) for rank, entry in enumerate(ranked, 1)])
    title = "Sum of the log predictive density scores (higher is better)"
    if len(entries) == 1:
        return ResultTable("ranking", title, frame, columns=_MODEL | _SCORE)
    columns = {
        "difference": Column("vs best", ".2f"),
        "difference_mcse": Column("MC error", ".2f"),
        "dm_statistic": Column("DM", ".2f"),
        "p_value": Column("p", ".3f"),
    }
    note = "DM is the Diebold-Mariano statistic against the best, and p its two-sided p-value."
    return ResultTable("ranking", title, frame, [note], _MODEL | _SCORE | columns)


def accuracy(entries: Sequence[Entry], *, detail: bool) -> ResultTable:
    """Scores, errors and the coverage of central intervals, by equation."""

    def by_equation(entry: Entry) -> pd.DataFrame:
        scored, distance = ~np.isnan(entry.observed), np.abs(entry.read("pit") - 0.5)
        # In an iterated VAR, added_variance includes the covariance with the other equations.
        is_fresh = entry.read("refitted") == 1
        added = np.where(is_fresh, entry.read("mcse") ** 2, entry.read("added_variance"))

        def mean(values: np.ndarray) -> Array:
            with np.errstate(invalid="ignore"):
                means: Array = values.sum(axis=0, where=scored) / scored.sum(axis=0)
            return means

        return pd.DataFrame(
            {
                "equation": entry.result.responses,
                "observations": scored.sum(axis=0),
                "lpds": np.nansum(entry.read("lpds"), axis=0),
                "mcse": _error(added.sum(axis=0, where=scored)),
                "rmse": np.sqrt(mean((entry.read("mean") - entry.observed) ** 2)),
                "crps": mean(entry.read("crps")),
                **{f"coverage_{100 * p:g}": mean(distance <= p / 2) for p in _INTERVALS},
                "fits": np.nansum(entry.read("refitted"), axis=0).astype(int),
            }
        )

    columns = {
        "rmse": Column("RMSE", compact),
        "crps": Column("CRPS", compact),
        **{f"coverage_{100 * p:g}": Column(f"in {p:.0%}", ".0%") for p in _INTERVALS},
        "fits": Column("fits"),
    }
    frame, title = _stacked(entries, by_equation), "Accuracy, and the coverage of central intervals"
    if len(entries[0].result.responses) == 1:
        return ResultTable("accuracy", title, frame, columns=_MODEL | columns)
    columns = {"equation": Column("equation"), **_SCORE, **columns}
    return ResultTable("accuracy", title, frame, columns=columns, group="model", detail=detail)


def scores(entries: Sequence[Entry]) -> ResultTable:
    """Single and cumulative scores, summed over the equations."""

    def by_date(entry: Entry) -> pd.DataFrame:
        return pd.DataFrame(
            {
                "date": entry.dates,
                "lpds": entry.total("lpds"),
                "mcse": entry.result.total("mcse")[entry.variant, entry.times],
                "cumulative": entry.total("lpds").cumsum(),
                "cumulative_mcse": _error(entry.total("added_variance").cumsum()),
            }
        )

    frame = _stacked(entries, by_date)
    return _detail("scores", "Scores by date", frame, ["date"], ".3f")


def forecasts(entries: Sequence[Entry]) -> ResultTable:
    """Each predictive distribution beside its observation."""

    def by_observation(entry: Entry) -> pd.DataFrame:
        names = map(quantile_name, entry.result.levels)
        values = {
            "observed": entry.observed,
            **{name: entry.read(name) for name in ("lpds", "mcse", "pit", "crps", "mean", "sd")},
            **dict(zip(names, np.moveaxis(entry.read("quantiles"), -1, 0), strict=True)),
            "refitted": entry.read("refitted") == 1,
            **{name: entry.read(name) for name in ("rhat", "pareto_k")},
        }
        times, columns = np.nonzero(~np.isnan(entry.observed))
        keys = {
            "date": np.take(entry.dates, times),
            "equation": np.take(entry.result.responses, columns),
        }
        return pd.DataFrame(keys | {name: each[times, columns] for name, each in values.items()})

    frame = _stacked(entries, by_observation)
    return _detail("forecasts", "Forecasts by date", frame, ["date", "equation"], compact)


def approximations(entries: Sequence[Entry]) -> ResultTable:
    """The sum of the scores by each approximation, from the same draws."""

    def by_approximation(entry: Entry) -> pd.DataFrame:
        return pd.DataFrame(
            {
                "approximation": entry.result.approximations,
                "lpds": entry.total("approximation_lpds").sum(axis=0),
                "mcse": _error(entry.total("approximation_added_variance").sum(axis=0)),
            }
        )

    frame = _stacked(entries, by_approximation)
    return _detail("approximations", "Sums by approximation", frame, ["approximation"], ".2f")


def _error(variance: Any) -> Any:
    """A sum of estimated increments can fall just below zero."""
    return np.sqrt(np.maximum(variance, 0))


def _stacked(entries: Sequence[Entry], part: Callable[[Entry], pd.DataFrame]) -> pd.DataFrame:
    parts: Mapping[str, pd.DataFrame] = {entry.name: part(entry) for entry in entries}
    return pd.concat(parts, names=["model"]).reset_index("model").reset_index(drop=True)


def _detail(
    name: str, title: str, frame: pd.DataFrame, keys: list[str], form: str | Callable[[float], str]
) -> ResultTable:
    columns = {column: Column(column, form) for column in frame.columns[1:]}
    return ResultTable(name, title, frame, (), columns, len(keys), "model", detail=True)
