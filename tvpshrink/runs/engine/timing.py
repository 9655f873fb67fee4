"""Estimate the time of a run from a short trial."""

from collections.abc import Sequence

from tvpshrink.runs.engine.task import Task
from tvpshrink.runs.engine.turn import Checkpoint, Turn, take_turn
from tvpshrink.threads import one_thread

_TRIAL_SECONDS = 0.3


def expected_seconds(tasks: Sequence[Task], jobs: int) -> float:
    """The time by the clock, if every task runs at the pace at which the longest begins."""
    longest = max(tasks, key=lambda task: task.cost)
    with one_thread():
        trial = take_turn(Turn(longest, Checkpoint(), longest.steps, _TRIAL_SECONDS)).end
    share = sum(task.cost for task in tasks) / longest.cost / jobs
    return trial.seconds * longest.steps / trial.done * max(share, 1)
