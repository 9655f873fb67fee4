"""A model as a result file recorded it."""

from dataclasses import dataclass

from tvpshrink.arrays import Flags, Floats
from tvpshrink.components import Scaling
from tvpshrink.models.model import Model


@dataclass(frozen=True, eq=False, kw_only=True)
class RecordedModel(Model):
    """Its equations have the `scalings` that they were fitted with, and are not checked again.

    `observed` is (row, equation), and marks the periods that entered the likelihood. Only an
    equation that is trained on a part of the sample learns these anew.
    """

    scalings: tuple[Scaling, ...]
    observed: Flags

    def _scaling(self, index: int, values: Floats) -> Scaling:
        return self.scalings[index] if self._is_whole(values) else super()._scaling(index, values)

    def _frozen(self, index: int, values: Floats) -> Flags:
        if self._is_whole(values):
            return ~self.observed[:, index]
        return super()._frozen(index, values)

    def _check_response(self, index: int, rows: range, observed: Floats) -> None:
        if not self._is_whole(rows):
            super()._check_response(index, rows, observed)

    def _is_whole(self, rows: Floats | range) -> bool:
        return len(rows) == len(self.observed)
