"""The variants of a config, and the observations on which all of them are scored."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from tvpshrink.arrays import Floats
from tvpshrink.config import Config
from tvpshrink.config.variants import variant_configs
from tvpshrink.data import Table, Timeline
from tvpshrink.models import Model, build_model
from tvpshrink.predict.benchmarks import build_benchmark
from tvpshrink.predict.least_squares import LeastSquares
from tvpshrink.predict.origins import (
    caveats,
    check_windows,
    forecastable_rows,
    is_iterated,
    steps_ahead,
)
from tvpshrink.predict.targets import Targets, incomparable, positions


@dataclass(frozen=True, eq=False)
class Comparison:
    """The `models` by name, and the rows of the table, `periods`, whose responses are scored.

    `observed` is (period, response), NaN wherever some variant has no score. Its columns follow
    the first variant. A benchmark is among the `models` if it is sampled, and otherwise among the
    `least_squares`, which share the first variant's sample.
    """

    config: Config
    table: Table
    models: Mapping[str, Model]
    periods: NDArray[np.intp]
    observed: Floats
    least_squares: Mapping[str, LeastSquares] = field(default_factory=dict)

    @property
    def names(self) -> list[str]:
        """The variants and then the benchmarks, in the config's order."""
        benchmarks = next(iter(self.models.values())).config.lpds.benchmarks
        return [*(name for name in self.models if name not in benchmarks), *benchmarks]

    @property
    def responses(self) -> tuple[str, ...]:
        """The names of the columns of `observed`."""
        return next(iter(self.models.values())).responses

    @property
    def timeline(self) -> Timeline:
        """The dates of the responses that are scored."""
        return self.table.timeline[self.periods]

    def equation(self, variant: str, column: int) -> int:
        """The variant's equation for a column of `observed`."""
        return positions(self.responses, self.models[variant].responses)[column]

    def rows(self, variant: str, column: int | None = None) -> list[int]:
        """The rows of the variant's sample in which a column of `observed`, or any, is scored."""
        periods = self.periods
        if column is not None:
            periods = periods[~np.isnan(self.observed[:, column])]
        return [int(period) - self.models[variant].first_target for period in periods]

    def first_row(self, variant: str) -> int:
        """The first row of the variant's sample in which anything is scored."""
        return int(self.periods[0]) - self.models[variant].first_target

    def caveats(self, name: str) -> list[str]:
        """What a reader of a variant's or a benchmark's scores should know."""
        first = next(iter(self.models.values()))
        found = caveats(self.models[name], self.first_row(name)) if name in self.models else []
        if first.triangular and name in first.config.lpds.benchmarks and name != "no_drift":
            found.append(
                "Each series is forecast alone, while under Cholesky errors a model takes the "
                "earlier series of the same date as given. Compare the joint scores, or the "
                f"accuracy for {first.responses[0]}."
            )
        return found


def build_comparison(config: Config, table: Table) -> Comparison:
    """Build every variant, and choose observations that all have, or raise an InputError."""
    models = {name: build_model(each, table) for name, each in variant_configs(config).items()}
    benchmarks = _benchmarks(config, models)
    models |= {name: each for name, each in benchmarks.items() if isinstance(each, Model)}
    rules = {name: each for name, each in benchmarks.items() if isinstance(each, LeastSquares)}
    observed = _shared_responses(config, models)
    for rule in rules.values():
        for column, responses in enumerate(observed[rule.model.first_target :].T):
            responses[np.flatnonzero(~rule.forecastable(column))] = np.nan
    known = np.flatnonzero(~np.isnan(observed).all(axis=1))
    periods = _chosen(config, models, table.timeline, known)
    read = {name for model in models.values() for name in model.table.names}
    table = table.only(name for name in table.names if name in read)
    comparison = Comparison(config, table, models, periods, observed[periods], rules)
    for name, model in models.items():
        for column in range(len(comparison.responses)):
            if rows := comparison.rows(name, None if is_iterated(model) else column):
                check_windows(model, comparison.equation(name, column), rows)
    for rule in rules.values():
        for column in range(len(comparison.responses)):
            # Too short a first window is refused now, before any sampling.
            for row in comparison.rows(next(iter(models)), column)[:1]:
                rule.predictive(column, row)
    return comparison


def _benchmarks(config: Config, variants: Mapping[str, Model]) -> dict[str, Model | LeastSquares]:
    """Those of the first variant, which stands for the config."""
    first = next(iter(variants.values()))
    names = first.config.lpds.benchmarks
    if any(model.config.lpds.benchmarks != names for model in variants.values()):
        raise config.error(
            "variants", "All variants have the same rivals. Set lpds.benchmarks once, outside them."
        )
    if taken := [name for name in names if name in variants]:
        raise config.error("variants", f"{taken[0]!r} is also a benchmark. Rename the variant.")
    return {name: build_benchmark(name, first) for name in names}


def _shared_responses(config: Config, models: Mapping[str, Model]) -> Floats:
    """The responses in each row of the table where every variant observes them."""
    targets = {name: _targets(model) for name, model in models.items()}
    (first_name, first), *others = targets.items()
    shared = first.observed.copy()
    for name, other in others:
        if reason := incomparable(first, other, overlap=True):
            raise config.error("variants", f"{first_name!r} and {name!r} {reason}")
        shared[np.isnan(other.observed[:, positions(first.responses, other.responses)])] = np.nan
    return shared


def _targets(model: Model) -> Targets:
    observed = np.full((len(model.table), len(model.responses)), np.nan)
    for equation in model.equations:
        rows = np.flatnonzero(equation.observed & forecastable_rows(model))
        position = model.layout.position(equation.index)
        observed[model.first_target + rows, equation.index] = model.values[rows, position]
    dates, scaling = model.table.timeline.labels, model.config.lpds.scaling
    return Targets(dates, model.responses, observed, steps_ahead(model), scaling)


def _chosen(
    config: Config, models: Mapping[str, Model], timeline: Timeline, periods: NDArray[np.intp]
) -> NDArray[np.intp]:
    choices = {(model.config.lpds.last, model.config.lpds.start) for model in models.values()}
    if len(choices) > 1:
        raise config.error(
            "variants",
            "All variants are scored on the same observations. Set lpds.last or lpds.start once, "
            "outside them.",
        )
    ((last, start),) = choices
    if start is None:
        periods = periods[-last:]
    else:
        periods = periods[periods >= timeline.locate(start, key=config.where("lpds.start"))]
    if not periods.size:
        raise config.error("lpds.start", "No response is left to score. Choose an earlier date.")
    return periods
