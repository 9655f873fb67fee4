"""Data files and DataFrames, read into named series on a regular timeline."""

from tvpshrink.data.frequency import Frequency
from tvpshrink.data.reader import read_table
from tvpshrink.data.selection import UnknownColumn
from tvpshrink.data.table import Table
from tvpshrink.data.timeline import Timeline

__all__ = ["Frequency", "Table", "Timeline", "UnknownColumn", "read_table"]
