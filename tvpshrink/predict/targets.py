"""Scores can be compared only if they are of the same observations, forecast on equal terms."""

from dataclasses import dataclass

import numpy as np

from tvpshrink.arrays import Floats
from tvpshrink.wording import counted, listed, span


@dataclass(frozen=True, eq=False)
class Targets:
    """What was forecast and how far ahead. `observed` is (date, response), NaN if not scored."""

    dates: tuple[str, ...]
    responses: tuple[str, ...]
    observed: Floats
    steps_ahead: int
    scaling: str


def positions(responses: tuple[str, ...], among: tuple[str, ...]) -> list[int]:
    """Where `responses` are among others, or [] if those differ. A lone one may have any name."""
    if len(responses) == len(among) == 1:
        return [0]
    return [among.index(name) for name in responses] if set(responses) == set(among) else []


def incomparable(one: Targets, other: Targets, *, overlap: bool = False) -> str | None:
    """Why the two cannot be compared, with the remedy, as the end of a sentence about them.

    With `overlap`, observations that only one of them has do not count.
    """
    columns = positions(one.responses, other.responses)
    if not columns:
        return (
            f"explain different series: {listed(one.responses)} against {listed(other.responses)}. "
            "Give both the same responses."
        )
    if one.dates != other.dates:
        return _different_dates(one.dates, other.dates)
    if reason := _different_values(one, other.observed[:, columns], overlap):
        return reason
    if one.steps_ahead != other.steps_ahead:
        return (
            f"forecast {one.steps_ahead} and {other.steps_ahead} periods ahead, so one knew more. "
            "Give both the same model.horizon or lpds.steps_ahead."
        )
    if one.scaling != other.scaling:
        return (
            f"have different scalings, {one.scaling} and {other.scaling}, and full_sample looks "
            "ahead. Give both the same lpds.scaling."
        )
    return None


def _different_dates(one: tuple[str, ...], other: tuple[str, ...]) -> str:
    first, second = (f"{counted(len(each), 'date')} in {span(each)}" for each in (one, other))
    odd = sorted(set(one) ^ set(other))
    return (
        f"score different observations: {first} against {second}, and only one has {listed(odd)}. "
        "Score both from the same lpds.start, or as variants of one config."
    )


def _different_values(one: Targets, observed: Floats, overlap: bool) -> str | None:
    tolerance = 1e-9 * np.abs(np.nan_to_num(observed)).max(axis=0)
    differs = ~np.isclose(one.observed, observed, rtol=0, atol=tolerance, equal_nan=True)
    if overlap:
        differs &= ~np.isnan(one.observed + observed)
    if not differs.any():
        return None
    row, column = np.argwhere(differs)[0]
    values = (one.observed[row, column], observed[row, column])
    first, second = ("not scored" if np.isnan(value) else f"{value:.10g}" for value in values)
    return (
        f"score different observations: {one.responses[column]!r} at {one.dates[row]} is {first} "
        f"in one and {second} in the other. A density depends on the scaling of the response, so "
        "give both the same data, transform and multiply."
    )
