"""Averages of a quantity over spans of dates, and their changes, draw by draw."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from tvpshrink.analysis.dated.bands import Quantity, Rows
from tvpshrink.analysis.draws import PathDraws
from tvpshrink.analysis.request import Request
from tvpshrink.arrays import Floats
from tvpshrink.errors import InputError
from tvpshrink.models import Model

Spanned = tuple[dict[str, str], Floats]
"""The columns that name some dates, and (draw, item) for them."""


def averages(quantity: Quantity, model: Model, paths: PathDraws, request: Request) -> list[Spanned]:
    """The average over each span that was asked for, or over the whole sample."""
    dates = model.dates()
    return [
        ({"start": dates[rows[0]], "end": dates[rows[-1]]}, _average(quantity, paths, rows))
        for rows in _spans(model, request, ["all"])
    ]


def changes(quantity: Quantity, model: Model, paths: PathDraws, request: Request) -> list[Spanned]:
    """The change from each date or span to the next, or from the first date to the last."""
    spans, dates = _spans(model, request, ["first", "last"]), model.dates()
    if len(spans) < 2:
        raise InputError(
            "--at: A change needs two dates or spans, such as 1990 and 2005..2009. Give both, or "
            "neither for the change over the whole sample."
        )
    names = ["..".join(dict.fromkeys([dates[rows[0]], dates[rows[-1]]])) for rows in spans]
    levels = [_average(quantity, paths, rows) for rows in spans]
    with np.errstate(invalid="ignore"):
        return [
            ({"from": names[before], "to": names[after]}, levels[after] - levels[before])
            for before, after in pairwise(range(len(spans)))
        ]


def _spans(model: Model, request: Request, default: Sequence[str]) -> list[Rows]:
    """The rows of each date or span, in the order in which they were given."""
    return [replace(request, dates=[text]).chosen_rows(model) for text in request.dates or default]


def _average(quantity: Quantity, paths: PathDraws, rows: Rows) -> Floats:
    total = np.zeros((paths.count, len(quantity.items)))
    with np.errstate(invalid="ignore"):
        for block in quantity.blocks(paths, rows):
            total += block.sum(axis=1)
    return total / len(rows)
