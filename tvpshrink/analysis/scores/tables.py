"""The tables of some competing models' scores."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from tvpshrink.analysis.forecast import quantile_name
from tvpshrink.analysis.scores.diebold_mariano import diebold_mariano
from tvpshrink.analysis.scores.variants import ScoredVariant
from tvpshrink.analysis.tables import Column, ResultTable, compact
from tvpshrink.arrays import Floats

_INTERVALS = (0.5, 0.9, 0.95)
_MOST_ROWS_SHOWN = 30
_MODEL = {"model": Column("model")}
_SCORE = {"lpds": Column("LPDS", ".2f"), "mcse": Column("MC error", ".2f")}


def ranking(variants: Sequence[ScoredVariant]) -> ResultTable:
    """The sums of the scores, best first, and each one's difference from the best."""
    ranked = sorted(variants, key=lambda variant: -variant.total("lpds").sum())
    best, steps = ranked[0], ranked[0].result.targets.steps_ahead

    def row(rank: int, variant: ScoredVariant) -> dict[str, object]:
        differences = variant.total("lpds") - best.total("lpds")
        error = _error(variant.total("added_variance").sum())
        errors = math.hypot(error, _error(best.total("added_variance").sum()))
        statistic, p_value = diebold_mariano(differences, steps)
        return {
            "rank": rank,
            "model": variant.name,
            "lpds": variant.total("lpds").sum(),
            "mcse": error,
            "difference": differences.sum(),
            "difference_mcse": math.nan if variant is best else errors,
            "dm_statistic": statistic,
            "p_value": p_value,
        }

    frame = pd.DataFrame([row(rank, variant) for rank, variant in enumerate(ranked, 1)])
    title = "Sum of the log predictive density scores (higher is better)"
    if len(variants) == 1:
        return ResultTable("ranking", title, frame, columns=_MODEL | _SCORE)
    columns = {
        "difference": Column("vs best", ".2f"),
        "difference_mcse": Column("MC error", ".2f"),
        "dm_statistic": Column("DM", ".2f"),
        "p_value": Column("p", ".3f"),
    }
    note = "DM is the Diebold-Mariano statistic against the best, and p its two-sided p-value."
    return ResultTable("ranking", title, frame, [note], _MODEL | _SCORE | columns)


def accuracy(variants: Sequence[ScoredVariant]) -> ResultTable:
    """Scores, errors and the coverage of central intervals, by equation."""

    def by_equation(variant: ScoredVariant) -> pd.DataFrame:
        scored, distance = ~np.isnan(variant.observed), np.abs(variant.read("pit") - 0.5)
        # In an iterated VAR, added_variance includes the covariance with the other equations.
        is_fresh = variant.read("refitted") == 1
        added = np.where(is_fresh, variant.read("mcse") ** 2, variant.read("added_variance"))

        def mean(values: np.ndarray) -> Floats:
            with np.errstate(invalid="ignore"):
                means: Floats = values.sum(axis=0, where=scored) / scored.sum(axis=0)
            return means

        return pd.DataFrame(
            {
                "equation": variant.result.responses,
                "observations": scored.sum(axis=0),
                "lpds": np.nansum(variant.read("lpds"), axis=0),
                "mcse": _error(added.sum(axis=0, where=scored)),
                "rmse": np.sqrt(mean((variant.read("mean") - variant.observed) ** 2)),
                "crps": mean(variant.read("crps")),
                **{f"coverage_{100 * p:g}": mean(distance <= p / 2) for p in _INTERVALS},
                "fits": np.nansum(variant.read("refitted"), axis=0).astype(int),
            }
        )

    columns = {
        "rmse": Column("RMSE", compact),
        "crps": Column("CRPS", compact),
        **{f"coverage_{100 * p:g}": Column(f"in {p:.0%}", ".0%") for p in _INTERVALS},
        "fits": Column("fits"),
    }
    frame, title = (
        _stacked(variants, by_equation),
        "Accuracy, and the coverage of central intervals",
    )
    if len(variants[0].result.responses) == 1:
        return ResultTable("accuracy", title, frame, columns=_MODEL | columns)
    columns = {"equation": Column("equation"), **_SCORE, **columns}
    detail = len(frame) > _MOST_ROWS_SHOWN
    return ResultTable("accuracy", title, frame, columns=columns, group="model", detail=detail)


def scores(variants: Sequence[ScoredVariant]) -> ResultTable:
    """Single and cumulative scores, summed over the equations."""

    def by_date(variant: ScoredVariant) -> pd.DataFrame:
        return pd.DataFrame(
            {
                "date": variant.dates,
                "lpds": variant.total("lpds"),
                "mcse": variant.result.total("mcse")[variant.position, variant.times],
                "cumulative": variant.total("lpds").cumsum(),
                "cumulative_mcse": _error(variant.total("added_variance").cumsum()),
            }
        )

    frame = _stacked(variants, by_date)
    return _detail("scores", "Scores by date", frame, ["date"], ".3f")


def forecasts(variants: Sequence[ScoredVariant]) -> ResultTable:
    """Each predictive distribution beside its observation."""

    def by_observation(variant: ScoredVariant) -> pd.DataFrame:
        names = map(quantile_name, variant.result.levels)
        values = {
            "observed": variant.observed,
            **{name: variant.read(name) for name in ("lpds", "mcse", "pit", "crps", "mean", "sd")},
            **dict(zip(names, np.moveaxis(variant.read("quantiles"), -1, 0), strict=True)),
            "refitted": variant.read("refitted") == 1,
            **{name: variant.read(name) for name in ("rhat", "pareto_k")},
        }
        times, columns = np.nonzero(~np.isnan(variant.observed))
        keys = {
            "date": np.take(variant.dates, times),
            "equation": np.take(variant.result.responses, columns),
        }
        return pd.DataFrame(keys | {name: each[times, columns] for name, each in values.items()})

    frame = _stacked(variants, by_observation)
    return _detail("forecasts", "Forecasts by date", frame, ["date", "equation"], compact)


def approximations(variants: Sequence[ScoredVariant]) -> ResultTable:
    """The sum of the scores by each approximation, from the same draws."""

    def by_approximation(variant: ScoredVariant) -> pd.DataFrame:
        return pd.DataFrame(
            {
                "approximation": variant.result.approximations,
                "lpds": variant.total("approximation_lpds").sum(axis=0),
                "mcse": _error(variant.total("approximation_added_variance").sum(axis=0)),
            }
        )

    frame = _stacked(variants, by_approximation)
    return _detail("approximations", "Sums by approximation", frame, ["approximation"], ".2f")


def _error(variance: Any) -> Any:
    """A sum of estimated increments can fall just below zero."""
    return np.sqrt(np.maximum(variance, 0))


def _stacked(
    variants: Sequence[ScoredVariant], part: Callable[[ScoredVariant], pd.DataFrame]
) -> pd.DataFrame:
    parts: Mapping[str, pd.DataFrame] = {variant.name: part(variant) for variant in variants}
    return pd.concat(parts, names=["model"]).reset_index("model").reset_index(drop=True)


def _detail(
    name: str, title: str, frame: pd.DataFrame, keys: list[str], form: str | Callable[[float], str]
) -> ResultTable:
    columns = {column: Column(column, form) for column in frame.columns[1:]}
    return ResultTable(name, title, frame, (), columns, len(keys), "model", detail=True)
