import os

import pytest

from tvpshrink.runs.engine import resources
from tvpshrink.runs.engine.resources import default_jobs, memory_limit


@pytest.fixture
def machine(tmp_path, monkeypatch):
    """The root of a machine with 16 cores, into which files can be put."""
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(16)), raising=False)
    for name in (*resources._GRANTED_CORES, "SLURM_MEM_PER_NODE"):
        monkeypatch.delenv(name, raising=False)

    def make(membership="", **files):
        named = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
        for name, text in {"proc/self/cgroup": membership, **named}.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(f"{text}\n")
        return tmp_path

    return make


@pytest.mark.parametrize(
    ("membership", "files", "jobs"),
    [
        ("", {}, 16),
        ("0::/", {"cpu.max": "max 100000"}, 16),
        ("0::/", {"cpu.max": "50000 100000"}, 1),
        ("0::/a/b", {"a/cpu.max": "300000 100000", "a/b/cpu.max": "max 100000"}, 3),
        ("3:cpu:/a", {"cpu/cpu.cfs_quota_us": 400, "cpu/cpu.cfs_period_us": 100}, 4),
        ("3:cpu:/", {"cpu/cpu.cfs_quota_us": -1, "cpu/cpu.cfs_period_us": 100}, 16),
    ],
)
def test_jobs_are_limited_by_the_affinity_and_by_control_groups(machine, membership, files, jobs):
    assert default_jobs(machine(membership, **files)) == jobs


@pytest.mark.parametrize(
    ("name", "value", "jobs"),
    [("SLURM_CPUS_PER_TASK", "3", 3), ("NSLOTS", "64", 16), ("NCPUS", "many", 16)],
)
def test_jobs_are_limited_by_what_a_scheduler_granted(machine, monkeypatch, name, value, jobs):
    monkeypatch.setenv(name, value)
    assert default_jobs(machine()) == jobs


def test_memory_is_limited_by_control_groups_and_by_slurm(machine, monkeypatch):
    root = machine("0::/a", **{"memory.max": "max", "a/memory.max": 5_000_000})
    assert memory_limit(root) == 5_000_000
    monkeypatch.setenv("SLURM_MEM_PER_NODE", "2")
    assert memory_limit(root) == 2 * 2**20
