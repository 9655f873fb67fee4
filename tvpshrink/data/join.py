"""Join the tables of several files by period."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from tvpshrink.data.dates.spacing import timeline_over
from tvpshrink.data.frequency import Frequency
from tvpshrink.data.grid import Integers
from tvpshrink.data.table import Table
from tvpshrink.data.timeline import Timeline, weekdays
from tvpshrink.errors import InputError
from tvpshrink.wording import counted, listed


def join(tables: Sequence[Table]) -> Table:
    """All columns, on every period from the first of any table to the last of any."""
    if len(tables) == 1:
        return tables[0]
    frequency = _common_frequency(tables)
    ticks = [table.timeline.ticks for table in tables]
    changes = [f"{Path(table.source).name}: {text}" for table in tables for text in table.dropped]
    if frequency is Frequency.WEEKLY:
        # Weeks run from Monday to Sunday, and are dated by the weekday of the first file.
        ticks = [own - weekdays(own) + weekdays(ticks[0][:1]) for own in ticks]
        changes += [
            f"{Path(table.source).name}: Its dates moved to match those of the first file: "
            f"{table.timeline.labels[0]} became {Timeline(frequency, own[:1]).labels[0]}."
            for table, own in zip(tables, ticks, strict=True)
            if own[0] != table.timeline.ticks[0]
        ]
    _check_overlap(tables, ticks)
    every = np.unique(np.concatenate(ticks))
    if frequency is Frequency.WEEKDAILY:
        closed = [(own[0] < every) & (every < own[-1]) & ~np.isin(every, own) for own in ticks]
        holidays = Timeline(frequency, every[np.any(closed, axis=0)])
        every = np.setdiff1d(every, holidays.ticks)
        if len(holidays):
            days = f"{counted(len(holidays), 'day')} ({listed(holidays.labels)})"
            changes.append(f"Left out {days}: a weekend or holiday in one of the files.")
    timeline = timeline_over(every, frequency)

    columns = {}
    for table, own in zip(tables, ticks, strict=True):
        _, joined_rows, own_rows = np.intersect1d(timeline.ticks, own, return_indices=True)
        for name in table.names:
            columns[name] = np.full(len(timeline), np.nan)
            columns[name][joined_rows] = table[name][own_rows]
    return Table(
        timeline,
        columns,
        " + ".join(table.source for table in tables),
        tuple(f"{Path(table.source).name}: {note}" for table in tables for note in table.notes),
        tuple(changes),
        {name: code for table in tables for name, code in table.codes.items()},
    )


def _common_frequency(tables: Sequence[Table]) -> Frequency:
    first = tables[0]
    frequencies = {table.timeline.frequency for table in tables}
    if frequencies == {Frequency.DAILY, Frequency.WEEKDAILY}:
        return Frequency.WEEKDAILY
    for table in tables:
        one, other = first.timeline.frequency, table.timeline.frequency
        if one is not other:
            remedy = "Set data.frequency to the longer period, with data.duplicates: mean or last"
            if {one, other} == {Frequency.WEEKLY, Frequency.WEEKLY_52}:
                remedy = "Set data.frequency: weekly_52, with data.duplicates: mean or last"
            if Frequency.UNDATED in (one, other):
                remedy = "Name the column of dates with data.time"
            raise InputError(
                f"{first.source} is {one.adjective} and {table.source} is {other.adjective}, so "
                f"they cannot be joined. {remedy}."
            )
        if one is Frequency.UNDATED and table.timeline != first.timeline:
            raise InputError(
                f"{first.source} and {table.source} have no dates and differ in their rows, so "
                "they cannot be joined. Name the column of dates with data.time."
            )
    return first.timeline.frequency


def _check_overlap(tables: Sequence[Table], ticks: list[Integers]) -> None:
    latest = int(np.argmax([own[0] for own in ticks]))
    earliest = int(np.argmin([own[-1] for own in ticks]))
    if ticks[latest][0] > ticks[earliest][-1]:
        early, late = tables[earliest], tables[latest]
        raise InputError(
            f"{early.source} ends in {early.timeline.labels[-1]}, before {late.source} starts in "
            f"{late.timeline.labels[0]}. Files under data.path are joined side by side; put rows "
            "that follow one another in one file."
        )
