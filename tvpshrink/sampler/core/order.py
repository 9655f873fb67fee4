"""What the steps of a sweep share, and the check that each finds current what it reads.

A partially collapsed Gibbs sampler is valid only in some orders (van Dyk and Park 2008): what a
step integrates out must be drawn again before any step conditions on it. Shared buffers likewise
go stale when what they were computed from moves. So every step declares:

    needs            what it conditions on or reads
    integrates_out   the unknowns whose values mean nothing after it
    updates          the unknowns that it moves and the buffers that it writes; current after it
"""

from collections.abc import Iterable
from enum import Flag, auto
from functools import cache
from typing import NamedTuple, Protocol


class Quantity(Flag):
    """The unknowns and the shared buffers. Combine them with `|`."""

    NOTHING = 0

    LEVELS = auto()
    ROOTS = auto()
    PATHS = auto()  # with their origins
    LEVEL_PRIOR = auto()  # tau2_j and its hyperparameters
    ROOT_PRIOR = auto()  # xi2_j and its hyperparameters
    P0 = auto()
    PSI = auto()  # the variances of the increments, under dynamic shrinkage
    ERROR_SCALE = auto()  # h and its parameters
    TAILS = auto()  # the multipliers w and their parameters
    AUTOCORRELATION = auto()  # rho, with the quasi-differences of y and x that it makes

    ERROR_VARIANCE = auto()  # the Gaussian view, `errors.variance` and `errors.log_variance`
    SQUARES = auto()  # `errors.squares`
    APPROXIMATION = auto()  # of the likelihood of h, in `LikelihoodApproximation`
    WHITENED_GRAM = auto()  # the whitened series in `Regression`, and their Gram matrix
    WHITENED_RESIDUALS = auto()  # those series, with the residuals in the place of the response
    READOUT = auto()  # what is reported with a draw

    FIT = LEVELS | ROOTS | PATHS | AUTOCORRELATION  # all that the residuals depend on
    FILTER = ROOTS | P0 | PSI | ERROR_VARIANCE | AUTOCORRELATION  # all that a filter depends on


_Q = Quantity
# What each buffer is computed from. A buffer comes after those that it depends on.
_SOURCES = {
    _Q.ERROR_VARIANCE: _Q.ERROR_SCALE | _Q.TAILS,
    _Q.SQUARES: _Q.FIT | _Q.TAILS,
    _Q.APPROXIMATION: _Q.SQUARES,
    _Q.WHITENED_GRAM: _Q.FIT | _Q.FILTER,
    _Q.WHITENED_RESIDUALS: _Q.FIT | _Q.FILTER,
    _Q.READOUT: _Q.FIT | _Q.ERROR_SCALE,
}
# No snapshot holds these, so each sweep must compute them before it reads them.
_SCRATCH = _Q.SQUARES | _Q.APPROXIMATION | _Q.WHITENED_GRAM | _Q.WHITENED_RESIDUALS | _Q.READOUT


class OrderError(ValueError):
    """A step would read a value that is stale."""


class Declared(Protocol):
    """A step, as the check sees it.

    A step with a `group_name` acts on one group of coefficients, and cannot restore what the step
    of another group has integrated out.
    """

    needs: Quantity
    integrates_out: Quantity
    updates: Quantity
    group_name: str
    is_adaptation: bool


class _Declaration(NamedTuple):
    name: str
    group_name: str
    needs: Quantity
    integrates_out: Quantity
    updates: Quantity


def check_order(steps: Iterable[Declared], *, reports: bool = True) -> None:
    """Raise `OrderError` unless the steps are valid both in the burn-in and after it.

    They must leave current every unknown, the error variance and, if they `report`, the readout.
    """
    steps = list(steps)
    for running in (steps, [step for step in steps if not step.is_adaptation]):
        _follow(tuple(map(_declaration, running)), reports)


def _declaration(step: Declared) -> _Declaration:
    name = type(step).__name__
    return _Declaration(name, step.group_name, step.needs, step.integrates_out, step.updates)


@cache  # scoring builds thousands of chains with the same steps
def _follow(steps: tuple[_Declaration, ...], reports: bool) -> None:
    stale = {(each, ""): "no earlier step of the sweep computes it" for each in _SCRATCH}
    for step in steps:
        _demand(step.needs, stale, step.name)
        changed = step.updates
        for buffer, sources in _SOURCES.items():
            if sources & changed:
                stale[buffer, ""] = f"{step.name} changed what it is computed from"
                changed |= buffer
        for each in step.integrates_out:
            stale[each, step.group_name] = f"{step.name} integrated it out"
        for each in step.updates:
            stale.pop((each, "" if each in _SOURCES else step.group_name), None)
    _demand(~_SCRATCH | (_Q.READOUT if reports else _Q.NOTHING), stale, "The end of the sweep")


def _demand(needs: Quantity, stale: dict[tuple[Quantity, str], str], reader: str) -> None:
    for (each, _), reason in stale.items():
        if each in needs:
            raise OrderError(
                f"{reader} needs {each.name}, but {reason}. Put a step that updates it before."
            )
