"""Predictive distributions past the sample of a fit."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from tvpshrink.analysis.conditions import Conditions
from tvpshrink.analysis.draws import Fit, check_declared, chosen_draws, progress_warnings
from tvpshrink.analysis.request import MAX_STEPS
from tvpshrink.analysis.tables import Column, ResultTable, Summary, compact
from tvpshrink.arrays import Floats
from tvpshrink.components import Draws
from tvpshrink.data import Table, Timeline
from tvpshrink.errors import InputError
from tvpshrink.models import Equation, Future, Model, forecastable_steps
from tvpshrink.models.levels import is_transformed, level_names, undo_transforms
from tvpshrink.notebooks import ShowsItself
from tvpshrink.predict.forecast import simulate_responses
from tvpshrink.predict.given import Scenario
from tvpshrink.predict.scenario import simulate_scenario
from tvpshrink.stats import quantiles
from tvpshrink.wording import counted, listed, span

if TYPE_CHECKING:
    import pandas as pd

    from tvpshrink.data.index import Like

DRAWS = 10_000
LEVELS = (0.025, 0.25, 0.5, 0.75, 0.975)
MAX_VALUES = 50_000_000

_VAR_STEPS = 8
# The standard deviation of a normal distribution is 0.26 of its 95% range.
_WILD_SPREAD = 1.0


@dataclass(frozen=True, eq=False, repr=False)
class Forecast(ShowsItself):
    """Simulated paths of the responses, in their own units. `draws` is (draw, date, response)."""

    timeline: Timeline
    responses: tuple[str, ...]
    draws: Floats
    levels: tuple[float, ...] = LEVELS
    warnings: tuple[str, ...] = ()
    conditions: Conditions = field(default_factory=Conditions)
    model: Model | None = None
    """That whose responses these are. A forecast in levels has none."""
    tail_index: float = math.inf
    """The predictive law has the moments of lower order alone. The others are left blank."""

    @property
    def dates(self) -> tuple[str, ...]:
        """The dates of the responses that are forecast."""
        return self.timeline.labels

    def in_levels(self) -> "Forecast":
        """The same paths as values of the data's columns, with each transform undone."""
        if self.model is None:
            return self
        names = level_names(self.model)
        with np.errstate(over="ignore", invalid="ignore"):
            draws = undo_transforms(self.model, self.draws)
        lost = np.isnan(draws).all(axis=0).any(axis=0)
        warnings = [*self.warnings, *_wild_paths(draws[..., ~lost], self.timeline, self.tail_index)]
        if lost.any():
            warnings.append(
                f"Some levels of {listed(np.array(names)[lost].tolist())} are blank, since the "
                "data lack an earlier value that they build on."
            )
        unique = tuple(dict.fromkeys(warnings))
        return replace(self, responses=names, draws=draws, warnings=unique, model=None)

    @cached_property
    def statistics(self) -> dict[str, Floats]:
        """The mean, the standard deviation and the quantiles, each shaped (date, response)."""
        with np.errstate(over="ignore", invalid="ignore"):
            values = {"mean": self.draws.mean(axis=0), "sd": _sd(self.draws)}
        for name in _absent_moments(self.tail_index):
            values[name] = np.where(_sd(self.draws) == 0, values[name], np.nan)
        values |= zip(
            map(quantile_name, self.levels), quantiles(self.draws, self.levels), strict=True
        )
        return values

    @cached_property
    def frame(self) -> "pd.DataFrame":
        """The `statistics`, with a row for each response and date."""
        import pandas as pd

        keys = pd.MultiIndex.from_product([self.responses, self.dates], names=["response", "date"])
        columns = {name: each.T.ravel() for name, each in self.statistics.items()}
        return pd.DataFrame(columns, keys).reset_index()

    def summary(self, table: str = "forecast") -> Summary:
        """The table `forecast`, or `draws` with one row for each draw, response and date."""
        tables = {"forecast": self._quantile_table, "draws": self._draw_table}
        if table not in tables:
            raise InputError(
                f"--table: A forecast has the tables forecast and draws, not {table!r}."
            )
        size = len(self.draws)
        units = "each response" if self.model else "the data"
        notes = [f"From {counted(size, 'simulated path')}, in the units of {units}."]
        if absent := _absent_moments(self.tail_index):
            notes.append(
                f"Future breaks can be so large that the forecast has no {' or '.join(absent)}. "
                "Use the median and the quantiles."
            )
        if self.model and is_transformed(self.model):
            notes.append("--levels undoes the transforms.")
        return Summary(
            f"{'Scenario' if self.conditions.is_scenario else 'Forecast'} for {span(self.dates)}",
            [tables[table]()],
            facts={"draws": size, "steps": len(self.dates), **self.conditions.facts},
            notes=[*notes, *self.conditions.notes],
            warnings=self.warnings,
            timeline=self.model.table.timeline if self.model else self.timeline,
        )

    def dated(self, table: str = "forecast", *, like: "Like" = None) -> "pd.DataFrame":
        """One of the tables of `summary` with real dates, as `Summary.dated` gives them."""
        return self.summary(table).dated(like=like)

    def __repr__(self) -> str:
        return repr(self.summary())

    def _quantile_table(self) -> ResultTable:
        headers = {"mean": "mean", "sd": "sd"}
        headers |= {quantile_name(level): f"{100 * level:g}%" for level in self.levels}
        columns = {"date": Column("date"), **{n: Column(h, compact) for n, h in headers.items()}}
        title = "Predictive distribution"
        return ResultTable("forecast", title, self.frame, columns=columns, group="response")

    def _draw_table(self) -> ResultTable:
        import pandas as pd

        keys = pd.MultiIndex.from_product(
            [range(len(self.draws)), self.dates, self.responses], names=["draw", "date", "response"]
        )
        frame = pd.DataFrame({"value": self.draws.ravel()}, keys).reset_index()
        return ResultTable("draws", "Predictive draws", frame, keys=3)


def quantile_name(level: float) -> str:
    """The name of a quantile's column: q2.5 for a probability of 0.025."""
    return f"q{100 * level:g}"


def forecast_fit(
    result: Fit,
    steps: int | None = None,
    predictors: Table | None = None,
    *,
    draws: int = DRAWS,
    levels: tuple[float, ...] = LEVELS,
    seed: int | None = None,
    scenario: Scenario | None = None,
) -> Forecast:
    """Forecast `steps` periods, or as far as the data, the `predictors` and the `scenario` reach.

    The forecast is conditional on the scenario, and on any ragged end of the data.
    """
    model = result.model
    conditions = Conditions.of(model, predictors, scenario)
    given = conditions.given
    steps = max(_default_steps(model, predictors), len(given)) if steps is None else steps
    _check_request(result, steps, draws, levels)
    check_declared(result)
    total = result.chains * result.draws
    kept = np.arange(draws) * total // draws
    posterior = [_posterior(result, equation, kept) for equation in model.equations]
    generator = np.random.default_rng(result.config.mcmc.seed if seed is None else seed)
    with np.errstate(all="ignore"):
        if len(given):
            paths, worth = simulate_scenario(model, posterior, steps, predictors, given, generator)
            conditions = replace(conditions, effective_draws=worth)
        else:
            paths = simulate_responses(model, posterior, steps, predictors, generator)
    timeline = Future(model, steps, 1, predictors).timeline
    tail_index = min(equation.components.tail_index for equation in model.equations)
    wild = _wild_paths(paths, timeline, tail_index)
    warnings = (*progress_warnings(result), *conditions.warnings, *wild)
    levels = tuple(sorted(set(levels)))
    return Forecast(
        timeline, model.responses, paths, levels, warnings, conditions, model, tail_index
    )


def _default_steps(model: Model, predictors: Table | None) -> int:
    at_hand = len(model.table) - model.first - model.size + (len(predictors) if predictors else 0)
    limit = min(max(at_hand, _VAR_STEPS if model.type == "var" else 1), MAX_STEPS)
    # A first step that lacks a predictor is tried all the same, so that the error names it.
    return max(forecastable_steps(model, limit, predictors), 1)


def _check_request(result: Fit, steps: int, draws: int, levels: tuple[float, ...]) -> None:
    if not result.draws:
        raise InputError(f"{result.path} has no draws to forecast from yet. {result.progress}")
    if not 1 <= steps <= MAX_STEPS:
        raise InputError(f"--steps: Expected 1 to {MAX_STEPS:,} periods, not {steps:,}.")
    most = MAX_VALUES // (steps * len(result.model.responses) + len(result.model.coefficient_names))
    if not 2 <= draws <= most:
        raise InputError(f"--draws: Expected 2 to {most:,} for this many steps, not {draws:,}.")
    for level in levels:
        if not 0 < level < 1:
            raise InputError(
                f"--quantile: Expected a probability between 0 and 1, such as 0.05, not {level:g}."
            )


def _posterior(result: Fit, equation: Equation, kept: np.typing.NDArray[np.intp]) -> Draws:
    """The kept draws of all that the equation's components read."""
    index, draws = equation.index, {}
    for parameter in equation.components.predicting:
        name = parameter.name
        if parameter.by_coefficient:
            draws[name] = chosen_draws(result, name, result.model.slices[index], kept)
        else:
            draws[name] = chosen_draws(result, name, slice(index, index + 1), kept)[:, 0]
    return draws


def _sd(paths: Floats) -> Floats:
    """Exactly 0 for a value that is given, and not the rounding error of its mean."""
    return np.where((paths == paths[0]).all(axis=0), 0.0, paths.std(axis=0, ddof=1))


def _absent_moments(tail_index: float) -> list[str]:
    return [name for order, name in enumerate(("mean", "sd"), 1) if order >= tail_index]


def _wild_paths(paths: Floats, timeline: Timeline, tail_index: float) -> list[str]:
    if "mean" in _absent_moments(tail_index):
        return []
    low, high = quantiles(paths, (0.025, 0.975))
    with np.errstate(over="ignore", invalid="ignore"):
        wild = ~(_sd(paths) <= _WILD_SPREAD * (high - low)).all(axis=1)
    if not wild.any():
        return []
    return [
        f"A few extreme paths dominate the mean and sd, first at {timeline.labels[wild.argmax()]}. "
        "Use the median and the quantiles."
    ]
