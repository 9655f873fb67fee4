"""From the groups of a prior, by column of x, to their places in the sampler's state."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from tvpshrink.sampler import spec
from tvpshrink.sampler.core.order import Quantity

Role = Literal["level", "root"]


@dataclass(frozen=True)
class Placement:
    """A group of levels or of roots: its ascending positions among them, and their factors."""

    prior: object
    role: Role
    name: str
    positions: tuple[int, ...]
    factors: tuple[float, ...]

    @property
    def coefficients(self) -> Quantity:
        """What a step declares if it reads or moves the group's coefficients."""
        return Quantity.LEVELS if self.role == "level" else Quantity.ROOTS

    @property
    def variances(self) -> Quantity:
        """The same for their prior variances and hyperparameters."""
        return Quantity.LEVEL_PRIOR if self.role == "level" else Quantity.ROOT_PRIOR

    def label(self, name: str) -> str:
        """The name of this group's own draw, acceptance rate or buffer."""
        return spec.labelled(name, self.name)


def place(groups: Sequence[spec.Group], role: Role, columns: Sequence[int]) -> list[Placement]:
    """`columns` are those of x that have a level, or a root, in the order of the state.

    A group's other columns are ignored, and a group that has none of these is left out.
    """
    _check(groups, "beta" if role == "level" else "theta", columns)
    placements = []
    for group in groups:
        factors = dict(zip(group.columns, group.factors or [1.0] * len(group.columns), strict=True))
        found = {place: factors[each] for place, each in enumerate(columns) if each in factors}
        if found:
            placed = Placement(group.prior, role, group.name, tuple(found), tuple(found.values()))
            placements.append(placed)
    return placements


def _check(groups: Sequence[spec.Group], unknown: str, columns: Sequence[int]) -> None:
    if len({group.name for group in groups}) < len(groups):
        raise ValueError(f"Two groups of {unknown} have one name. Give each its own.")
    for group in groups:
        factors = group.factors
        if factors is not None and (
            len(factors) != len(group.columns) or not all(0 < each < math.inf for each in factors)
        ):
            raise ValueError(
                f"The group {group.name!r} of {unknown} needs a positive, finite factor for each "
                f"of its {len(group.columns)} columns, and has {factors}."
            )
    counts = Counter(column for group in groups for column in group.columns)
    for column in columns:
        if counts[column] != 1:
            raise ValueError(
                f"Column {column} of x is in {counts[column]} groups of {unknown}. Put it in one."
            )
