"""The one runner of chains, forecast origins and Monte Carlo replications."""

from tvpshrink.runs.chain import ChainTask, start_chain
from tvpshrink.runs.files import replacing
from tvpshrink.runs.resources import default_jobs
from tvpshrink.runs.segments import Segments
from tvpshrink.runs.task import Arrays, Task, Work, nested, task_seed, unnested

__all__ = [
    "Arrays",
    "ChainTask",
    "Segments",
    "Task",
    "Work",
    "default_jobs",
    "nested",
    "replacing",
    "start_chain",
    "task_seed",
    "unnested",
]
