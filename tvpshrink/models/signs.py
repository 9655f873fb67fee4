"""Shocks that are identified by the signs of their impulse responses.

Any P Q with Q orthogonal gives the same covariance as the Cholesky factor P. Q is uniform a priori,
and the restrictions keep the pairs of a draw and a Q whose responses have the right signs.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tvpshrink.arrays import Flags, Floats
from tvpshrink.config import suggest
from tvpshrink.errors import InputError
from tvpshrink.models.system import System
from tvpshrink.wording import quoted

LAST_RESTRICTED_STEP = 100

_RESTRICTION = re.compile(
    r"(?P<shock>[^:]*[^:\s])\s*:\s*(?P<terms>[+-].*?)"
    r"(?:[\s,]*@\s*(?P<first>[0-9]{1,9})(?:\s*\.\.\s*(?P<last>[0-9]{1,9}))?)?"
)
_BEFORE_A_SIGN = re.compile(r"[\s,]+(?=[+-])")

Signs = dict[tuple[int, int], int]
"""1 or -1, by the step and the position of the series that responds."""


def parse_signs(texts: Sequence[str], series: Sequence[str]) -> dict[str, Signs]:
    """The signs of each shock, from texts such as `policy: +rate, -inflation @0..3`."""
    shocks: dict[str, Signs] = {}
    for text in texts:
        if not (match := _RESTRICTION.fullmatch(text.strip())):
            raise InputError(
                f"--sign: Cannot read {quoted(text)}. Name the shock, then each series after its "
                f"sign, then the steps if not just 0, as in 'demand: +{series[0]} @0..3'."
            )
        first = int(match["first"] or 0)
        last = int(match["last"] or first)
        if not first <= last <= LAST_RESTRICTED_STEP:
            raise InputError(
                f"--sign: Expected rising steps up to {LAST_RESTRICTED_STEP} in {quoted(text)}."
            )
        signs = shocks.setdefault(match["shock"], {})
        for term in _BEFORE_A_SIGN.split(match["terms"]):
            sign, name = 1 if term[0] == "+" else -1, term[1:].strip()
            if name not in series:
                raise InputError(f"--sign: The model has no {name!r}. {suggest(name, series)}")
            for step in range(first, last + 1):
                if signs.setdefault((step, series.index(name)), sign) != sign:
                    raise InputError(
                        f"--sign: {match['shock']!r} cannot both raise and lower {name!r} at step "
                        f"{step}. Remove one of the two."
                    )
    if len(shocks) > len(series):
        raise InputError(
            f"--sign: There are {len(shocks)} shocks, and a model has only as many as series, here "
            f"{len(series)}. Name fewer."
        )
    return shocks


@dataclass(frozen=True, eq=False)
class SignTest:
    """The restrictions of each shock k, for each draw of a system, as `rows[k] @ q_k > 0`.

    `rows[k]` is (draw, restriction, r): rows of Psi_h P, each times its sign.
    """

    rows: tuple[Floats, ...]

    @classmethod
    def of(cls, system: System, shocks: Sequence[Signs]) -> "SignTest":
        """For systems with one leading axis."""
        responses = system.impulse_responses(max(step for signs in shocks for step, _ in signs))
        rows = []
        for signs in shocks:
            steps, series = np.array(list(signs)).T
            rows.append(responses[:, steps, series] * np.array([*signs.values()])[:, None])
        return cls(tuple(rows))

    def attempt(self, generator: np.random.Generator) -> tuple[Floats, Flags]:
        """One uniform rotation for each draw, as (draw, r, shock), and whether it has the signs.

        A column that has every sign wrong is negated. That doubles each draw's chance alike, and
        so leaves the posterior as it is.
        """
        draws, _, size = self.rows[0].shape
        rotations = uniform_columns(generator, draws, size, len(self.rows))
        accepted = np.ones(draws, bool)
        for shock, rows in enumerate(self.rows):
            values = np.einsum("dnr,dr->dn", rows, rotations[..., shock])
            is_opposite = (values < 0).all(axis=1)
            rotations[is_opposite, :, shock] *= -1
            accepted &= is_opposite | (values > 0).all(axis=1)
        return rotations, accepted


def uniform_columns(generator: np.random.Generator, draws: int, size: int, columns: int) -> Floats:
    """The first columns of uniform orthogonal matrices, by Gram-Schmidt on normal vectors."""
    vectors = generator.standard_normal((columns, draws, size))
    for place, vector in enumerate(vectors):
        for earlier in vectors[:place]:
            vector -= np.vecdot(vector, earlier)[:, None] * earlier
        vector /= np.linalg.norm(vector, axis=-1, keepdims=True)
    return np.moveaxis(vectors, 0, -1)
