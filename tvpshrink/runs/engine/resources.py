"""The cores and the memory that this process may use."""

import math
import os
import re
from collections.abc import Iterator
from pathlib import Path

# What SLURM, PBS, Torque, Grid Engine and LSF grant a job.
_GRANTED_CORES = (
    "SLURM_CPUS_PER_TASK",
    "SLURM_CPUS_ON_NODE",
    "NCPUS",
    "PBS_NUM_PPN",
    "NSLOTS",
    "LSB_DJOB_NUMPROC",
)


def default_jobs(root: Path = Path("/")) -> int:
    """The fewest cores that the affinity mask, the control groups or the scheduler allow."""
    if hasattr(os, "sched_getaffinity"):
        limits = [len(os.sched_getaffinity(0))]
    else:
        limits = [os.cpu_count() or 1]
    for group in _control_groups(root, "cpu"):
        quota = _numbers(group / "cpu.max") or [
            *_numbers(group / "cpu.cfs_quota_us"),
            *_numbers(group / "cpu.cfs_period_us"),
        ]
        if len(quota) == 2:
            limits.append(math.ceil(quota[0] / quota[1]))
    granted = (os.environ.get(name, "") for name in _GRANTED_CORES)
    limits += [int(text) for text in granted if text.isdecimal()][:1]
    return max(min(limits), 1)


def memory_limit(root: Path = Path("/")) -> int:
    """The bytes of memory that the machine has, or the control groups or SLURM allow."""
    limits = [_physical_memory()]
    for group in _control_groups(root, "memory"):
        limits += _numbers(group / "memory.max") + _numbers(group / "memory.limit_in_bytes")
    if (megabytes := os.environ.get("SLURM_MEM_PER_NODE", "")).isdecimal() and int(megabytes):
        limits.append(int(megabytes) << 20)
    return min(limits)


def _physical_memory() -> int:
    if hasattr(os, "sysconf"):
        return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    # Only here, since its import takes 15 ms.
    import psutil

    return psutil.virtual_memory().total


def _control_groups(root: Path, controller: str) -> Iterator[Path]:
    """The folders of this process's group and those above it, in cgroups of either version."""
    for controllers, name in re.findall(r"(?m)^\d+:(.*?):/(.*)$", _text(root / "proc/self/cgroup")):
        if not controllers or controller in controllers.split(","):
            mount = root / "sys/fs/cgroup" / controllers
            yield from (mount / group for group in (Path(name), *Path(name).parents))


def _numbers(path: Path) -> list[int]:
    """The counts in a file. No limit is written as `max` or -1, which are left out."""
    return [int(word) for word in _text(path).split() if word.isdecimal()]


def _text(path: Path) -> str:
    try:
        return path.read_text()
    except OSError:
        return ""
