"""The connectedness of Diebold and Yilmaz, by date and averaged over dates."""

from collections.abc import Sequence
from itertools import groupby, product
from operator import itemgetter

import numpy as np

from tvpshrink.analysis.dated.bands import Followed, Rows, describe
from tvpshrink.analysis.dated.quantities import chosen_series
from tvpshrink.analysis.draws import PathDraws
from tvpshrink.analysis.request import Request
from tvpshrink.analysis.tables import Column, Records, ResultTable, records_of_rows
from tvpshrink.analysis.var.responses import check_horizon
from tvpshrink.analysis.var.shocks import GENERALIZED, Shocks, Undefined
from tvpshrink.arrays import Floats
from tvpshrink.config import suggest
from tvpshrink.errors import InputError
from tvpshrink.models import Model, System
from tvpshrink.models.decomposition import connectedness, spillovers
from tvpshrink.wording import counted, span

USUAL_MEASURES = ("total", "to", "from", "net", "pairwise")
MEASURES = (*USUAL_MEASURES, "net_pairwise")

Item = tuple[str, tuple[int, ...]]
"""A measure, and the positions of its series and of its source if it has them."""


def by_date(model: Model, request: Request) -> Followed:
    """The chosen measures, in percent."""
    return _quantity(model, request, _chosen_items(model, request))


def note(model: Model, request: Request) -> str:
    """What a reader of any measure must know."""
    return (
        f"In percent of the variance of forecast errors, {counted(request.steps, 'step')} ahead. "
        f"{_shocks(model, request).description}"
    )


def averaged(model: Model, request: Request, paths: PathDraws, rows: Rows) -> Floats:
    """The `spillovers` of each draw, averaged over some rows: (draw, series, source)."""
    size = len(model.responses)
    cells: list[Item] = [("pairwise", pair) for pair in product(range(size), repeat=2)]
    total = sum(block.sum(axis=1) for block in _quantity(model, request, cells).blocks(paths, rows))
    average: Floats = np.reshape(total, (-1, size, size)) / len(rows)
    return average


def average_tables(model: Model, request: Request, shares: Floats, rows: Rows) -> list[ResultTable]:
    """The familiar table of the `averaged` spillovers, and every measure with its band."""
    import pandas as pd

    dates = [model.dates()[row] for row in rows[[0, -1]]]
    when = f"at {dates[0]}" if len(rows) == 1 else f"over {len(rows):,} dates, {span(dates)}"
    measures = connectedness(shares)
    total = describe(measures["total"], request.levels)
    notes = [
        f"Total connectedness: {total['mean']:.2f}, with a {100 * request.interval:g}% band from "
        f"{total['lower']:.2f} to {total['upper']:.2f}.",
        "A row says how much of a series' variance is due to the shock of each column. Posterior "
        f"means of {counted(len(shares), 'draw')}. {note(model, request)}",
    ]
    items = _chosen_items(model, request)
    frame = pd.DataFrame(_named(model, items)).assign(
        **describe(_selected(measures, items), request.levels)
    )
    columns = {name: Column(name) for name in frame.columns[:3]} | request.estimate_columns()
    return [
        _familiar_table(model.responses, shares.mean(axis=0), f"Connectedness {when}", notes),
        ResultTable("average", f"Its bands {when}", frame, (), columns, keys=3, detail=True),
    ]


def _familiar_table(
    names: Sequence[str], shares: Floats, title: str, notes: list[str]
) -> ResultTable:
    import pandas as pd

    measures = connectedness(shares)
    body = np.vstack([shares, measures["to"], measures["net"]])
    # The prefix keeps a series called `series` apart from the key of that name.
    headers = {f"source:{name}": name for name in names}
    frame = pd.DataFrame(body, columns=list(headers))
    frame.insert(0, "series", [*names, "to others", "net"])
    frame["from_others"] = np.r_[measures["from"], measures["total"], np.nan]
    headers["from_others"] = "from others"
    columns = {"series": Column("series")} | {n: Column(h, "z.2f") for n, h in headers.items()}
    return ResultTable("connectedness_table", title, frame, notes, columns)


def _shocks(model: Model, request: Request) -> Shocks:
    check_horizon(request)
    if request.signs:
        raise Undefined("Connectedness needs a shock for each series. Leave --sign out.")
    return Shocks.of(model, request, GENERALIZED)


def _chosen_items(model: Model, request: Request) -> list[Item]:
    for name in request.measures:
        if name not in MEASURES:
            raise InputError(f"--measure: There is no {name!r}. {suggest(name, MEASURES)}")
    series = chosen_series(model, request)
    pairs = list(product(series, _shocks(model, request).chosen))
    places: dict[str, Sequence[tuple[int, ...]]] = {
        "total": [()],
        **{name: [(each,) for each in series] for name in ("to", "from", "net")},
        "pairwise": pairs,
        "net_pairwise": [(one, other) for one, other in pairs if one != other],
    }
    measures = dict.fromkeys(request.measures or USUAL_MEASURES)
    if not (items := [(name, place) for name in measures for place in places[name]]):
        raise Undefined("A net pairwise measure needs two series. Change --equation or --shock.")
    return items


def _named(model: Model, items: list[Item]) -> Records:
    rows = [[name, *(model.responses[i] for i in place), None, None][:3] for name, place in items]
    return records_of_rows(["measure", "series", "source"], rows)


def _selected(measures: dict[str, Floats], items: list[Item]) -> Floats:
    """The items of the measures, as (..., item)."""
    columns = []
    for name, group in groupby(items, key=itemgetter(0)):
        index = np.array([place for _, place in group], dtype=int).T
        columns.append(measures[name][..., *index] if index.size else measures[name][..., None])
    return np.concatenate(columns, axis=-1)


def _quantity(model: Model, request: Request, items: list[Item]) -> Followed:
    def derive(system: System, impact: Floats) -> Floats:
        return _selected(connectedness(spillovers(system, impact, request.steps)), items)

    working_values = request.steps * len(model.responses) ** 2
    return _shocks(model, request).quantity(_named(model, items), derive, working_values)
