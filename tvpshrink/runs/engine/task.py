"""What the runner asks of a piece of work.

A task is a fixed number of steps. The runner gives it turns of a few seconds, each perhaps in
another process, so a task must pickle, and all that it remembers must be in its snapshot. What it
produces may depend on neither the turns nor the number of steps taken at a time.
"""

import hashlib
from collections.abc import Mapping
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

Arrays = Mapping[str, NDArray[Any]]
"""Named arrays of numbers."""


class Work(Protocol):
    """A task under way."""

    @property
    def done(self) -> int:
        """The steps taken so far."""

    def advance(self, steps: int) -> Arrays:
        """Take these steps, or fewer if they prove slow, but at least one.

        What they produce is appended, name by name, along the first axis.
        """

    def snapshot(self) -> Arrays:
        """All that the next step depends on, generators included."""


class Task(Protocol):
    """The description of a piece of work that depends on no other."""

    @property
    def key(self) -> str:
        """The name of its folder: unique in the run, and free of users' text."""

    @property
    def label(self) -> str:
        """What progress bars and messages call it."""

    @property
    def steps(self) -> int:
        """Its length. A kill loses the step under way, so one should take under a second."""

    @property
    def cost(self) -> float:
        """The time that all its steps take, relative to the other tasks of the run."""

    def start(self, done: int, snapshot: Arrays) -> Work:
        """The work after `done` steps. The snapshot is empty if there were none."""


def task_seed(seed: int | None, *identity: int | str) -> np.random.SeedSequence:
    """The random stream that belongs to one identity within a run."""
    digest = hashlib.sha256("\0".join(map(str, identity)).encode()).digest()
    return np.random.SeedSequence(seed, spawn_key=(int.from_bytes(digest[:16]),))


def nested(prefix: str, arrays: Arrays) -> dict[str, NDArray[Any]]:
    """The arrays under names that cannot clash with others in one snapshot."""
    return {f"{prefix}/{name}": array for name, array in arrays.items()}


def unnested(prefix: str, arrays: Arrays) -> dict[str, NDArray[Any]]:
    """The arrays that `nested` put under a prefix."""
    start = f"{prefix}/"
    return {name[len(start) :]: each for name, each in arrays.items() if name.startswith(start)}


def packed(arrays: Arrays) -> NDArray[np.uint8]:
    """The bytes of some arrays as one, which is saved far sooner than a hundred small ones."""
    return np.concatenate([arrays[name].reshape(-1).view(np.uint8) for name in sorted(arrays)])


def unpacked(content: NDArray[np.uint8], like: Arrays) -> dict[str, NDArray[Any]]:
    """The arrays that were `packed`, given others of their names, shapes and types."""
    names = sorted(like)
    pieces = np.split(content, np.cumsum([like[name].nbytes for name in names])[:-1])
    return {
        name: piece.view(like[name].dtype).reshape(like[name].shape)
        for name, piece in zip(names, pieces, strict=True)
    }
