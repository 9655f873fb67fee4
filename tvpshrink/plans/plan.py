"""What one kind of run adds to the machinery that all kinds share."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import ClassVar, Self

import h5py

from tvpshrink.config import Config
from tvpshrink.data import Table
from tvpshrink.models import Model
from tvpshrink.runs import Segments, Task
from tvpshrink.runs.engine.shards import Shard, divide
from tvpshrink.runs.tasks.signature import sampler_signature
from tvpshrink.store.netcdf import create_file
from tvpshrink.store.provenance import Provenance, write_provenance
from tvpshrink.store.result import Result
from tvpshrink.wording import counted


class Plan(ABC):
    """The tasks of a run, and the way from their segments to a file.

    A plan follows from its config, in which the seed is set, and its table alone. That is how
    `merge` and `summarize` make it again from what a run left on disk.
    """

    kind: ClassVar[str]
    result: ClassVar[type[Result]]
    """The class that reads its file."""
    sections: ClassVar[tuple[str, ...]]
    """The sections of the config on which its results depend."""
    extensible: ClassVar[tuple[str, ...]] = ()
    """The keys in those that may be raised without a change to the work that is done."""
    abreast: ClassVar[bool] = False
    """Whether all tasks advance at one pace, or are finished one by one."""
    lengthens: ClassVar[bool] = False
    """Whether a finished task may go on later, and so has to keep its snapshot."""

    def __init__(self, config: Config, table: Table | None) -> None:
        self.config, self.table = config, table

    @classmethod
    def recorded(cls, provenance: Provenance) -> Self:
        """The plan of work that lies on disk, whichever version did it."""
        plan = cls(provenance.config, provenance.table)
        plan.provenance = provenance
        return plan

    @property
    @abstractmethod
    def models(self) -> Sequence[Model]:
        """Those whose equations the tasks sample."""

    @property
    def fitted_model(self) -> Model | None:
        """The model whose draws the file holds, if it holds any."""
        return None

    @property
    @abstractmethod
    def tasks(self) -> Sequence[Task]:
        """Every task."""

    @property
    @abstractmethod
    def file_bytes(self) -> int:
        """About how large the file will be, and with that all the segments."""

    @property
    @abstractmethod
    def task_bytes(self) -> int:
        """About how much memory the largest task needs."""

    @property
    def summary_bytes(self) -> int:
        """About how much memory writing and summarising the file need."""
        return 0

    @abstractmethod
    def write_groups(self, file: h5py.File, segments: Segments) -> None:
        """Write the results of as many steps as are done, which may be none."""

    def shares(self, count: int) -> dict[Shard, list[Task]]:
        """The tasks of each of so many shards. A task stays in its shard as it grows longer."""
        return divide(self.tasks, count)

    def describe_shares(self) -> str:
        """How many shards the run can keep busy."""
        return f"The run has only {counted(len(self.tasks), 'task')}."

    def lengthen(self, task: Task, segments: Segments) -> Sequence[Task]:
        """Hear that a task may be done. Make tasks longer if they need it, and return those."""
        return ()

    def adopt(self, result: Result, segments: Segments, tasks: Sequence[Task]) -> None:  # noqa: B027
        """Turn a finished run, with lower `extensible` settings, back into segments."""

    def describe_progress(self, segments: Segments) -> str:
        """How far an unfinished run has got."""
        shares = [min(segments.done(task) / task.steps, 1) for task in self.tasks]
        work = sum(share * task.cost for share, task in zip(shares, self.tasks, strict=True))
        return (
            f"The run is not finished: it has done {work / sum(t.cost for t in self.tasks):.0%} of "
            f"its work, and {shares.count(1):,} of its {len(shares):,} tasks in full."
        )

    @cached_property
    def provenance(self) -> Provenance:
        """What the run is made from."""
        sampler = sampler_signature(self.models)
        return Provenance(
            self.kind, self.config, self.table, sampler=sampler, model=self.fitted_model
        )

    def write(self, path: Path, segments: Segments, *, complete: bool) -> None:
        """Write a new file."""
        with create_file(path) as file:
            write_provenance(file, self.provenance)
            file.attrs["cpu_seconds"] = sum(segments.seconds(task) for task in self.tasks)
            if not complete:
                file.attrs["progress"] = self.describe_progress(segments)
            self.write_groups(file, segments)
