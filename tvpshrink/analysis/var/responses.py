"""Impulse responses, their difference between two dates, and variance decompositions."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from tvpshrink.analysis.dated.bands import Followed, Rows
from tvpshrink.analysis.dated.quantities import chosen_series
from tvpshrink.analysis.draws import PathDraws
from tvpshrink.analysis.request import Request
from tvpshrink.analysis.tables import Records, records
from tvpshrink.analysis.var.shocks import GENERALIZED, Derive, Shocks, SignRestricted, Undefined
from tvpshrink.arrays import Floats
from tvpshrink.models import Model, System
from tvpshrink.models.decomposition import explained_variances


def impulse_responses(model: Model, request: Request) -> Followed:
    """The response of each chosen series to each chosen shock, step by step."""
    shocks, series = Shocks.of(model, request), chosen_series(model, request)

    def derive(system: System, impact: Floats) -> Floats:
        impact = shocks.in_units(impact) if request.unit_shocks else impact
        responses = system.responses_to(impact[..., shocks.chosen], request.steps)[..., series, :]
        return _as_items(responses.cumsum(axis=-3) if request.cumulative else responses)

    return _by_step(shocks, series, range(request.steps + 1), derive)


def responses_note(model: Model, request: Request) -> str:
    """What a reader of impulse responses must know."""
    size = "one standard deviation"
    if request.unit_shocks:
        size = "one unit of " + ("the first series it names" if request.signs else "its series")
    sums = " Responses are summed up to each step." if request.cumulative else ""
    return f"A shock is {size}.{sums} {Shocks.of(model, request).description}".strip()


def variance_decomposition(model: Model, request: Request) -> Followed:
    """The share of each shock in the variance of forecast errors, 1 to `steps` periods ahead."""
    shocks, series = Shocks.of(model, request), chosen_series(model, request)
    check_horizon(request)

    def derive(system: System, impact: Floats) -> Floats:
        explained = explained_variances(system, impact, request.steps)
        # Signs may identify only some of the shocks, and the rest have their share too.
        whole = (
            explained_variances(system, system.impact(), request.steps) if shocks.signs else None
        )
        total = (explained if whole is None else whole).sum(axis=-1, keepdims=True)
        return _as_items((explained / total)[..., series, :][..., shocks.chosen])

    return _by_step(shocks, series, range(1, request.steps + 1), derive)


def decomposition_note(model: Model, request: Request) -> str:
    """What a reader of a variance decomposition must know."""
    shocks = Shocks.of(model, request)
    scaled = " Their shares are scaled to sum to 1." if shocks.identification == GENERALIZED else ""
    return (
        "Each shock's share in the variance of the error of a forecast so many steps ahead. "
        f"{shocks.description}{scaled}"
    )


def check_horizon(request: Request) -> None:
    """Refuse to divide up the error of a forecast of no steps."""
    if request.steps < 1:
        raise Undefined("--steps: A forecast error needs 1 step or more.")


@dataclass(frozen=True, eq=False)
class Difference:
    """A quantity at the later of two rows less that at the earlier, in the same draws.

    Once it has been followed, `probabilities` holds for each item the chance that it is above 0.
    """

    quantity: Followed
    earlier: int
    probabilities: list[float] = field(default_factory=list)
    equation: None = None

    @property
    def items(self) -> Records:
        """Those of the quantity."""
        return self.quantity.items

    def blocks(self, paths: PathDraws, rows: Rows) -> Iterator[Floats]:
        """The difference from the earlier row, for the one later row."""
        pair = [self.earlier, *rows.tolist()]
        if isinstance(self.quantity, SignRestricted):
            first, second = np.split(self.quantity.jointly(paths, pair), 2, axis=1)
        else:
            first, second = (next(self.quantity.blocks(paths, np.array([row]))) for row in pair)
        with np.errstate(invalid="ignore"):
            second -= first
        self.probabilities[:] = (second[:, 0] > 0).mean(axis=0)
        yield second


def two_rows(rows: list[int]) -> tuple[int, int]:
    """The earlier and the later of the rows that a difference was asked for."""
    if len(rows) != 2:
        raise Undefined(
            "--at: A difference needs exactly two dates, as in --at first --at last. A longer "
            "period, such as a year of quarters, counts as all its dates."
        )
    return min(rows), max(rows)


def _by_step(shocks: Shocks, series: list[int], steps: range, derive: Derive) -> Followed:
    responses = shocks.model.responses
    shock, response, step = (
        axis.ravel() for axis in np.meshgrid(shocks.chosen, series, steps, indexing="ij")
    )
    items = records(
        {
            "shock": np.array(shocks.names, object)[shock],
            "response": np.array(responses, object)[response],
            "step": step,
        }
    )
    return shocks.quantity(items, derive, len(steps) * len(responses) ** 2)


def _as_items(values: Floats) -> Floats:
    """(..., step, response, shock) in the order of the items: by shock, response and step."""
    return values.swapaxes(-1, -3).reshape(*values.shape[:-3], -1)
