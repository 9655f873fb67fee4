"""What a forecast is conditional on, and how to say so."""

from dataclasses import dataclass, field
from typing import Self

import numpy as np

from tvpshrink.analysis.request import MAX_STEPS
from tvpshrink.arrays import Floats
from tvpshrink.data import Table
from tvpshrink.errors import InputError
from tvpshrink.models import Future, Model
from tvpshrink.predict.given import Scenario, overlaid, ragged_end, read_scenario
from tvpshrink.predict.linearize import nonlinear_predictors
from tvpshrink.wording import listed, span

# Below this, the ends of a 95% band rest on fewer than five paths each.
_FEWEST_EFFECTIVE = 200


@dataclass(frozen=True, eq=False)
class Conditions:
    """`given` is (step, response), with NaN where a response is free.

    `scenario` and `ragged` name its values that come from the user and from the data, and
    `predictors` those that the user gave a future for. `effective_draws` is what the paths are
    worth, once they are weighted by their density of the given values.
    """

    given: Floats = field(default_factory=lambda: np.empty((0, 0)))
    scenario: str = ""
    ragged: str = ""
    predictors: str = ""
    unused: str = ""
    effective_draws: float | None = None

    @classmethod
    def of(cls, model: Model, predictors: Table | None, scenario: Scenario | None) -> Self:
        """Those of a scenario laid over the data's ragged end."""
        known, unused = ragged_end(model, predictors), ""
        chosen = known[:0]
        if scenario is not None:
            chosen = read_scenario(model, scenario, predictors, MAX_STEPS)
        if names := nonlinear_predictors(model, max(len(known), len(chosen))):
            cause = (
                f"{listed(names)} would read a simulated response under another transform than "
                "its own. Give such predictors the transform of the response."
            )
            if len(chosen):
                raise InputError(f"--scenario: The forecast cannot be conditioned, since {cause}")
            known, unused = known[:0], f"The data's ragged end is not used, since {cause}"
        given = overlaid(known, chosen)
        dates = Future(model, len(given), 1, predictors).timeline.labels
        only_known = np.where(np.isnan(overlaid(given * np.nan, chosen)), given, np.nan)
        supplied = set(predictors.names if predictors else ()) - model.layout.response_columns
        return cls(
            given,
            _described(model, chosen, dates),
            _described(model, only_known, dates),
            listed(sorted(supplied)),
            unused,
        )

    @property
    def is_scenario(self) -> bool:
        """Whether the user set coming values of a response."""
        return bool(self.scenario)

    @property
    def premise(self) -> str:
        """All that the forecast takes as given, for a caption."""
        assumed = [self.scenario, self.predictors and f"the supplied values of {self.predictors}"]
        scenario = (
            f"A scenario, given {' and '.join(filter(None, assumed))}." if any(assumed) else ""
        )
        return f"{scenario} {self._known}".strip()

    @property
    def _known(self) -> str:
        return f"Given what the data already hold of {self.ragged}." if self.ragged else ""

    @property
    def notes(self) -> list[str]:
        """Sentences on the responses that are given."""
        notes = [f"Given {self.scenario}."] if self.scenario else []
        if self.ragged:
            notes.append(self._known)
        if self.effective_draws is not None:
            notes.append(f"Weighted by these, the paths are worth {self.effective_draws:,.0f}.")
        return notes

    @property
    def facts(self) -> dict[str, float]:
        """What scripts may want to check."""
        return {} if self.effective_draws is None else {"effective_draws": self.effective_draws}

    @property
    def warnings(self) -> list[str]:
        """About values that could not be used, or that few draws can explain."""
        warnings = [self.unused] if self.unused else []
        if self.effective_draws is not None and self.effective_draws < _FEWEST_EFFECTIVE:
            warnings.append(
                "Few draws explain the given values, so the bands are rough: the weighted paths "
                f"are worth {self.effective_draws:,.0f}. The values are many, or smoother than "
                "the model expects, or far from it. Check their units, give fewer, or raise "
                "--draws."
            )
        return warnings


def _described(model: Model, given: Floats, dates: tuple[str, ...]) -> str:
    """The responses that have values, each with the span of its dates."""
    steps = {name: np.flatnonzero(~np.isnan(given[:, i])) for i, name in enumerate(model.responses)}
    return listed(
        [f"{n} ({span([dates[s] for s in own])})" for n, own in steps.items() if len(own)]
    )
