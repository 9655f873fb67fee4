"""Divide the tasks of a run among the jobs of an array."""

import heapq
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from tvpshrink.errors import InputError
from tvpshrink.runs.engine.task import Task

MAX_SHARDS = 100_000


@dataclass(frozen=True, order=True)
class Shard:
    """Share `index` of `count`, counted from 1."""

    index: int
    count: int

    @classmethod
    def parse(cls, text: str) -> Self:
        """Read `I/N`."""
        match = re.fullmatch(r"\s*(\d{1,9})\s*/\s*(\d{1,9})\s*", text)
        if not match or not 1 <= int(match[1]) <= int(match[2]) <= MAX_SHARDS:
            raise InputError(
                f"--shard {text}: Expected I/N, with I from 1 to N and N at most {MAX_SHARDS:,}, "
                "as in --shard 1/4."
            )
        return cls(int(match[1]), int(match[2]))

    def __str__(self) -> str:
        return f"{self.index}/{self.count}"


def divide(tasks: Sequence[Task], count: int) -> dict[Shard, list[Task]]:
    """Shares of about equal cost: each task, longest first, joins the lightest so far."""
    shares: dict[Shard, list[Task]] = {Shard(index + 1, count): [] for index in range(count)}
    loads = [(0.0, shard) for shard in shares]
    for task in sorted(tasks, key=lambda task: -task.cost):
        load, shard = loads[0]
        shares[shard].append(task)
        heapq.heapreplace(loads, (load + task.cost, shard))
    return shares
