"""A task whose right answer is known, and that can be made to fail."""

import os
import signal
from dataclasses import dataclass

import numpy as np

from tvpshrink.errors import SamplerError


@dataclass(frozen=True)
class Sum:
    """Step n gives 1 + 2 + ... + n, from the sum before it."""

    key: str = "sum"
    steps: int = 10
    cost: float = 1.0
    fails_at: int | None = None
    dies_at: int | None = None
    width: int = 1

    @property
    def label(self):
        return f"task {self.key}"

    @property
    def answer(self):
        return np.arange(1, self.steps + 1).cumsum().tolist()

    def start(self, done, snapshot):
        return Summing(self, done, int(snapshot.get("total", 0)))


@dataclass
class Summing:
    task: Sum
    done: int
    total: int

    def advance(self, steps):
        numbers = range(self.done + 1, self.done + steps + 1)
        if self.task.fails_at in numbers:
            raise SamplerError(f"Step {self.task.fails_at} met a NaN.")
        if self.task.dies_at in numbers:
            os.kill(os.getpid(), signal.SIGKILL)
        totals = self.total + np.cumsum(numbers)
        self.done, self.total = numbers[-1], totals[-1]
        return {"total": totals, "ballast": np.zeros((steps, self.task.width), np.uint8)}

    def snapshot(self):
        return {"total": np.array(self.total)}
