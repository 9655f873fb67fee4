"""The historical decomposition: what each shock has added to each series, date by date."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import Self

import numpy as np

from tvpshrink.analysis.dated.bands import Rows
from tvpshrink.analysis.dated.quantities import chosen_series
from tvpshrink.analysis.draws import BLOCK_VALUES, PathDraws
from tvpshrink.analysis.request import Request, check_names
from tvpshrink.analysis.tables import Records, records_of_rows
from tvpshrink.analysis.var.shocks import ORTHOGONAL, Shocks, Undefined
from tvpshrink.arrays import Floats
from tvpshrink.models import Model, recombine
from tvpshrink.models.decomposition import ShockHistory

BASELINE = "baseline"
"""The part that no shock of the sample explains."""

NOTE = (
    "What each shock, up to the date, has added to the series. The baseline is its path without "
    "them, and together they make up the observed value. Shocks are orthogonal, in the order of "
    "the series."
)


def observed(model: Model) -> Floats:
    """The responses as (date, series), in their own units."""
    return model.values[:, model.layout.position(0) :]


@dataclass(frozen=True, eq=False)
class History:
    """The chosen `parts` of the chosen `series`. The baseline is the part after the last shock."""

    model: Model
    series: list[int]
    parts: list[int]
    equation: None = None

    @classmethod
    def of(cls, model: Model, request: Request) -> Self:
        """That which a request asks for."""
        names = (*model.responses, BASELINE)
        if Shocks.of(model, replace(request, shocks=())).identification != ORTHOGONAL:
            raise Undefined(
                "A historical decomposition needs orthogonal shocks. Generalised ones do not add "
                "up, and signs give each date a rotation of its own. Leave out --identification "
                "and --sign."
            )
        check_names("--shock", request.shocks, names)
        parts = [place for place, name in enumerate(names) if name in (request.shocks or names)]
        return cls(model, chosen_series(model, request), parts)

    @cached_property
    def items(self) -> Records:
        """By shock, and then by response."""
        names = (*self.model.responses, BASELINE)
        pairs = [(names[part], names[series]) for part, series in product(self.parts, self.series)]
        return records_of_rows(["shock", "response"], pairs)

    def blocks(self, paths: PathDraws, rows: Rows) -> Iterator[Floats]:
        """A date at a time. Every date since the first is gone through, whichever are chosen."""
        wanted = set(rows.tolist())
        for row, contributions in enumerate(self._contributions(paths, rows[-1] + 1)):
            if row in wanted:
                with np.errstate(invalid="ignore"):
                    baseline = observed(self.model)[row] - contributions.sum(axis=-1)
                parts = np.concatenate([contributions, baseline[..., None]], axis=-1)
                chosen = parts[:, self.series][..., self.parts]
                yield chosen.swapaxes(1, 2).reshape(paths.count, 1, -1)

    def _contributions(self, paths: PathDraws, stop: int) -> Iterator[Floats]:
        """(draw, response, shock) for each row before `stop`."""
        model = self.model
        order = max(link.lag for link in model.layout.feedback)
        history = ShockHistory(paths.count, len(model.responses), order)
        size = max(BLOCK_VALUES // (paths.count * (len(model.coefficient_names) + 1)), 1)
        for start in range(0, stop, size):
            block = slice(start, min(start + size, stop))
            beta, log_variance = paths.read(block, None)
            errors = self._errors(beta, block)
            for date in range(block.stop - start):
                system = recombine(model, beta[:, date], log_variance[:, date])
                with np.errstate(over="ignore", invalid="ignore"):
                    contributions = history.advance(system, errors[:, date])
                yield contributions

    def _errors(self, beta: Floats, rows: slice) -> Floats:
        """(draw, date, equation) in the responses' units; 0 where the data lack a value."""
        fitted = [
            each.original_response(np.vecdot(beta[..., part], each.x[rows]), each.offset[rows])
            for each, part in zip(self.model.equations, self.model.slices, strict=True)
        ]
        errors = observed(self.model)[rows] - np.stack(fitted, axis=-1)
        complete = np.column_stack([each.complete[rows] for each in self.model.equations])
        return np.where(complete & ~np.isnan(errors), errors, 0.0)
