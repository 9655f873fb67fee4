"""The shocks that a request asks for, and quantities that are made from their impact."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Self

import numpy as np

from tvpshrink.analysis.dated.bands import Followed, Rows
from tvpshrink.analysis.dated.quantities import joint_quantity
from tvpshrink.analysis.draws import BLOCK_VALUES, PathDraws
from tvpshrink.analysis.request import Request, check_names
from tvpshrink.analysis.tables import Records
from tvpshrink.arrays import Floats
from tvpshrink.errors import InputError
from tvpshrink.models import Model, System, recombine
from tvpshrink.models.signs import Signs, SignTest, parse_signs
from tvpshrink.wording import counted, listed

ORTHOGONAL, GENERALIZED, SIGNS = "orthogonal", "generalized", "signs"
MAX_ROTATIONS = 1_000_000

_SPELLINGS = {ORTHOGONAL: ORTHOGONAL, GENERALIZED: GENERALIZED, "generalised": GENERALIZED}
_DESCRIPTIONS = {
    ORTHOGONAL: "Shocks are orthogonal, in the order of the series.",
    GENERALIZED: "Shocks are generalised: each as if its series came first.",
}
# As many as a table has at the last date. More would add little to the draws behind them.
_ENOUGH_ACCEPTED = 2000
# With fewer, a 95% band has under five draws outside it.
_FEW_ACCEPTED = 100

Derive = Callable[[System, Floats], Floats]
"""From systems and the impact of every shock on them, (..., r, shock), to (..., item)."""


class Undefined(InputError):
    """A result has no meaning under the options that were given."""


@dataclass(frozen=True, eq=False)
class Shocks:
    """How a model's shocks are identified, their `names`, and the positions of those `chosen`."""

    model: Model
    request: Request
    identification: str
    names: tuple[str, ...]
    chosen: list[int]
    signs: dict[str, Signs]

    @classmethod
    def of(cls, model: Model, request: Request, default: str = ORTHOGONAL) -> Self:
        """Those of a request. Refuses options that are unknown or contradict each other."""
        given = request.identification
        if given is not None and given not in _SPELLINGS:
            raise InputError(
                f"--identification: Expected orthogonal or generalized, not {given!r}."
            )
        if given and request.signs:
            raise InputError("--sign identifies the shocks itself. Leave --identification out.")
        if not 1 <= request.rotations <= MAX_ROTATIONS:
            raise InputError(
                f"--rotations: Expected 1 to {MAX_ROTATIONS:,}, not {request.rotations:,}."
            )
        signs = parse_signs(request.signs, model.responses)
        names = tuple(signs) or model.responses
        check_names("--shock", request.shocks, names)
        chosen = [place for place, name in enumerate(names) if name in (request.shocks or names)]
        identification = SIGNS if signs else _SPELLINGS[given or default]
        return cls(model, request, identification, names, chosen, signs)

    @property
    def description(self) -> str:
        """The identification in a sentence, and anything that the results leave out."""
        sentences = []
        if self.signs:
            sentences.append(f"Shocks are identified by signs ({'; '.join(self.request.signs)}).")
        elif len(self.model.responses) > 1:
            sentences.append(_DESCRIPTIONS[self.identification])
        if self.model.config.model.autocorrelation:
            sentences.append("An error lasts one period here: its autocorrelation is left out.")
        return " ".join(sentences)

    def in_units(self, impact: Floats) -> Floats:
        """The impact of shocks that move their own series, or the first one named, by one unit."""
        own = [next(iter(signs))[1] for signs in self.signs.values()] or range(len(self.names))
        scaled: Floats = impact / np.abs(impact[..., own, range(len(own))])[..., None, :]
        return scaled

    def quantity(self, items: Records, derive: Derive, working_values: int) -> Followed:
        """What `derive` makes of the shocks. It holds `working_values` for a draw and a date."""
        if self.signs:
            return SignRestricted(self, items, derive, working_values)
        impact = System.impact if self.identification == ORTHOGONAL else System.generalized_impact
        return joint_quantity(self.model, items, lambda s: derive(s, impact(s)), working_values)


@dataclass(frozen=True, eq=False)
class SignRestricted:
    """A quantity whose draws are the accepted pairs of a posterior draw and a rotation.

    Every posterior draw has the same number of tries. Trying each until it fits would give as much
    weight to a draw that hardly allows the signs as to one that does easily, and so change the
    prior. `counts` has the tries that were accepted and made, for each set of rows so far.
    """

    shocks: Shocks
    items: Records
    derive: Derive
    working_values: int
    counts: dict[tuple[int, ...], tuple[int, int]] = field(default_factory=dict)
    equation: None = None

    def blocks(self, paths: PathDraws, rows: Rows) -> Iterator[Floats]:
        """A date at a time, since each accepts other draws."""
        for row in rows.tolist():
            yield self.jointly(paths, [row])

    def jointly(self, paths: PathDraws, rows: list[int]) -> Floats:
        """(draw, date, item) where the signs hold at all of `rows`, or one draw of NaN."""
        systems = []
        for row in rows:
            beta, log_variance = paths.read(slice(row, row + 1), None)
            systems.append(recombine(self.shocks.model, beta[:, 0], log_variance[:, 0]))
        values = np.full((1, len(rows), len(self.items)), np.nan)
        with np.errstate(over="ignore", invalid="ignore"):
            draws, rotations = self._accepted(systems, rows, paths.count)
            values = values.repeat(max(len(draws), 1), axis=0)
            size = max(BLOCK_VALUES // self.working_values, 1)
            for batch in (slice(start, start + size) for start in range(0, len(draws), size)):
                for place, system in enumerate(systems):
                    kept = system.take(draws[batch])
                    values[batch, place] = self.derive(
                        kept, kept.impact() @ rotations[batch, place]
                    )
        return values

    def shares(self) -> list[float]:
        """The share of the tries that was accepted, for each entry of `counts`."""
        return [accepted / made for accepted, made in self.counts.values()]

    def acceptance(self) -> tuple[str, list[str]]:
        """A sentence on the share that was accepted, and warnings. Refuses if that is nothing."""
        labels, shares = self.shocks.model.dates(), self.shares()
        if not any(shares):
            tries = sum(made for _, made in self.counts.values())
            raise InputError(
                f"--sign: None of {counted(tries, 'rotation')} gave these signs. Either the fit "
                "rules them out, as when a response soon turns round or two shocks must be nearly "
                "alike, or they are very rare. Restrict fewer steps, series or shocks to find the "
                "one at fault, or raise --rotations."
            )
        ends = dict.fromkeys(f"{100 * share:.3g}%" for share in (min(shares), max(shares)))
        few = [labels[rows[0]] for rows, (kept, _) in self.counts.items() if kept < _FEW_ACCEPTED]
        warning = (
            f"Fewer than {_FEW_ACCEPTED} rotations gave the signs at {listed(few)}, so the bands "
            "there are rough, or blank if none did. Raise --rotations, or restrict less."
        )
        return f"Of the rotations, {' to '.join(ends)} had the signs.", [warning] if few else []

    def _accepted(self, systems: list[System], rows: list[int], count: int) -> tuple[Rows, Floats]:
        """The draw of each accepted try, and its rotations as (try, date, r, shock)."""
        shocks = self.shocks
        tests = [SignTest.of(system, list(shocks.signs.values())) for system in systems]
        # A date has a stream of its own, so its result does not depend on the other dates chosen.
        generators = [np.random.default_rng([shocks.model.config.mcmc.seed or 0, r]) for r in rows]
        draws: list[Rows] = []
        rotations, accepted = [], 0
        while accepted < _ENOUGH_ACCEPTED and len(draws) < shocks.request.rotations:
            tried, fits = zip(*map(SignTest.attempt, tests, generators), strict=True)
            draws.append(np.flatnonzero(np.all(fits, axis=0)))
            rotations.append(np.stack([each[draws[-1]] for each in tried], axis=1))
            accepted += len(draws[-1])
        self.counts[tuple(rows)] = accepted, len(draws) * count
        return np.concatenate(draws), np.concatenate(rotations)
