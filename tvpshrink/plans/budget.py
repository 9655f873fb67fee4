"""The memory and the disk that a run needs, and its refusal where they do not fit."""

import shutil
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from tvpshrink.errors import InputError
from tvpshrink.plans.plan import Plan
from tvpshrink.runs.engine.resources import memory_limit
from tvpshrink.runs.engine.turn import SEGMENT_BYTES
from tvpshrink.wording import counted

# Python and the libraries, and what a forked worker does not share with its parent.
_PARENT_BYTES = 100_000_000
_WORKER_BYTES = 20_000_000
# A segment is in memory as pieces, joined, and pickled on both sides of a pipe.
_SEGMENT_COPIES = 4


@dataclass(frozen=True)
class Budget:
    """Bytes of memory over all processes, of the result file, and of disk at the peak."""

    memory: int
    file: int
    disk: int


def budget(plan: Plan, jobs: int) -> Budget:
    """What a run needs with that many workers on this machine."""
    worker = _WORKER_BYTES + plan.task_bytes + _SEGMENT_COPIES * SEGMENT_BYTES
    memory = _PARENT_BYTES + max(min(jobs, len(plan.tasks)) * worker, plan.summary_bytes)
    # The segments stay until the file is complete.
    return Budget(memory, plan.file_bytes, 2 * plan.file_bytes)


def check_budget(plan: Plan, jobs: int, folder: Path) -> None:
    """Refuse a run that would not fit. What its `folder` holds already counts as room."""
    _check_cluster_memory(plan)
    needs, memory = budget(plan, jobs), memory_limit()
    if needs.memory > memory:
        is_parallel = budget(plan, 1).memory <= memory
        remedy = "Use fewer --jobs" if is_parallel else "Use fewer draws, rows or regressors"
        raise InputError(
            f"The run needs about {size(needs.memory)} of memory, and may use {size(memory)}. "
            f"{remedy}, or ask for more memory."
        )
    free = shutil.disk_usage(folder).free
    if needs.disk > free:
        for path in folder.rglob("*.npz"):
            # Other shards remove their old snapshots as they go.
            with suppress(FileNotFoundError):
                free += path.stat().st_size
    if needs.disk > free:
        raise InputError(
            f"The run needs about {size(needs.disk)} of disk, for a file of {size(needs.file)}, "
            f"and {folder.parent} has {size(free)} free. Make room or write elsewhere; or keep "
            "less, with a lower output.path_budget, or fewer mcmc.draws and a higher mcmc.thin."
        )


def _check_cluster_memory(plan: Plan) -> None:
    cluster = plan.config.cluster
    if cluster is None or cluster.type is None:
        return
    needed = cluster.cores * (_PARENT_BYTES + plan.task_bytes + _SEGMENT_COPIES * SEGMENT_BYTES)
    if needed > cluster.job_bytes:
        raise plan.config.error(
            "cluster.memory",
            f"A job of {counted(cluster.cores, 'worker')} needs about {size(needed)}, and has "
            f"{size(cluster.job_bytes)}. Raise this, or lower cluster.cores.",
        )


def size(count: float) -> str:
    """A number of bytes, as people write it."""
    for unit in ("bytes", "kB", "MB", "GB"):
        if count < 999.5:
            return f"{count:.3g} {unit}"
        count /= 1000
    return f"{count:,.1f} TB"
