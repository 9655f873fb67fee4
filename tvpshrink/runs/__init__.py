"""The one runner of chains, forecast origins and Monte Carlo replications."""

from tvpshrink.runs.engine.files import replacing
from tvpshrink.runs.engine.resources import default_jobs
from tvpshrink.runs.engine.segments import Segments
from tvpshrink.runs.engine.task import Arrays, Task, Work, nested, task_seed, unnested
from tvpshrink.runs.tasks.chain import ChainTask, start_chain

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
