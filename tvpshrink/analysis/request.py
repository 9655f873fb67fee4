"""What a user asks of a fit: which units, equations, coefficients and dates."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from tvpshrink.analysis.tables import Column, compact
from tvpshrink.config import Config, suggest
from tvpshrink.data import Timeline
from tvpshrink.errors import InputError
from tvpshrink.models import Equation, Model

MAX_STEPS = 1000

_IS_ORIGINAL = {"standardized": False, "standardised": False, "original": True}


@dataclass(frozen=True)
class Request:
    """The options of `summarize`, whose help explains them. An empty selection means all."""

    units: str = "standardized"
    interval: float = 0.95
    equations: Sequence[str] = ()
    coefficients: Sequence[str] = ()
    dates: Sequence[str] = ()
    steps: int = 20
    unit_shocks: bool = False
    parameters: Sequence[str] = ()
    shocks: Sequence[str] = ()
    cumulative: bool = False
    identification: str | None = None
    signs: Sequence[str] = ()
    rotations: int = 1000
    measures: Sequence[str] = ()
    combinations: Sequence[str] = ()
    sampled_verdicts: bool = False
    """Whether scripts get the verdict on the intercept as sampled, whatever the units."""

    def __post_init__(self) -> None:
        if self.units not in _IS_ORIGINAL:
            raise InputError(f"--units: Expected standardized or original, not {self.units!r}.")
        if not 0 < self.interval < 1:
            raise InputError(
                f"--interval: Expected a probability between 0 and 1, such as 0.9, not "
                f"{self.interval:g}."
            )
        if not 0 <= self.steps <= MAX_STEPS:
            raise InputError(f"--steps: Expected 0 to {MAX_STEPS:,} periods, not {self.steps:,}.")

    @property
    def original(self) -> bool:
        """Whether standardising is undone."""
        return _IS_ORIGINAL[self.units]

    @property
    def levels(self) -> dict[str, float]:
        """The probability of each quantile, by the name of its column."""
        tail = round((1 - self.interval) / 2, 12)
        return {"lower": tail, "median": 0.5, "upper": 1 - tail}

    def estimate_columns(self) -> dict[str, Column]:
        """How people see a posterior's mean, standard deviation and quantiles."""
        headers = {name: f"{100 * level:g}%" for name, level in self.levels.items()}
        headers = {"mean": "mean", "sd": "sd", **headers, "median": "median"}
        return {name: Column(header, compact) for name, header in headers.items()}

    def with_lags_named(self, model: Model) -> Self:
        """The request with a term, if no coefficient has its name, replaced by each of its lags."""
        known = dict.fromkeys(name for each in model.equations for name in each.names)
        known |= dict.fromkeys(model.coefficient_names)

        def lags(name: str) -> list[str]:
            pattern = re.compile(rf"{re.escape(name)}_l\d+")
            return [] if name in known else list(filter(pattern.fullmatch, known))

        named = [each for name in self.coefficients for each in lags(name) or [name]]
        return replace(self, coefficients=tuple(named))

    def chosen_equations(self, model: Model) -> list[Equation]:
        """The equations asked for. Refuses a name of an equation or coefficient that is unknown."""
        check_names("--equation", self.equations, model.responses)
        chosen = [each for each in model.equations if each.name in (self.equations or [each.name])]
        known = [name for each in chosen for name in each.names]
        known += [
            name for each in chosen for name in model.coefficient_names[model.slices[each.index]]
        ]
        check_names("--coefficient", self.coefficients, list(dict.fromkeys(known)))
        return chosen

    def chosen_columns(self, equation: Equation) -> list[int]:
        """The positions of an equation's coefficients that were asked for."""
        return [j for j, name in enumerate(equation.names) if self.wants(equation.name, name)]

    def wants(self, equation: str, coefficient: str) -> bool:
        """Whether a coefficient was asked for, as `regressor` or as `equation:regressor`."""
        spellings = {coefficient, f"{equation}:{coefficient}"}
        return not self.coefficients or not spellings.isdisjoint(self.coefficients)

    def chosen_parameters(self, names: Sequence[str]) -> NDArray[np.bool_]:
        """Which of these were asked for. Refuses a name that is not among them."""
        check_names("--parameter", self.parameters, list(dict.fromkeys(names)))
        return np.isin(names, self.parameters or names)

    def chosen_rows(self, model: Model) -> NDArray[np.intp]:
        """The rows of the sample that the dates name, in order."""
        chosen = np.full(model.size, not self.dates)
        for text in self.dates:
            chosen[rows_of(model.timeline, text.strip())] = True
        return np.flatnonzero(chosen)


def default_units(configs: Iterable[Config]) -> str:
    """The units of fits that are shown together: original if any of their configs says so."""
    is_original = any(config.output.units == "original" for config in configs)
    return "original" if is_original else Request.units


def check_names(option: str, given: Sequence[str], known: Sequence[str]) -> None:
    """Refuse a name that the model does not have."""
    for name in given:
        if name not in known:
            hint = suggest(name, known) if known else "It has no regressors."
            raise InputError(f"{option}: The model has no {name!r}. {hint}")


def rows_of(timeline: Timeline, text: str) -> slice:
    """The rows of one date or longer period, of `FROM..TO`, or of first, last or all."""
    words = {"all": slice(None), "first": slice(1), "last": slice(-1, None)}
    if text in words:
        return words[text]
    start, dots, end = text.partition("..")
    end = end if dots else start
    first = 0 if start in ("", "first") else timeline.locate(start, key="--at")
    last = len(timeline) - 1 if end in ("", "last") else timeline.locate(end, last=True, key="--at")
    if last < first or not text:
        raise InputError(
            f"--at: The sample has no period in {text!r}. The nearest are "
            f"{timeline.labels[min(first, last)]} and {timeline.labels[max(first, last)]}."
        )
    return slice(first, last + 1)
