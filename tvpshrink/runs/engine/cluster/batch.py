"""Start Dask workers as jobs of a batch system, and keep them coming."""

import getpass
import os
import re
import shutil
import subprocess
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from tvpshrink.config import ClusterConfig, Config
from tvpshrink.errors import TvpshrinkError
from tvpshrink.runs.engine.cluster import job_script
from tvpshrink.runs.engine.cluster.network import credentials
from tvpshrink.runs.engine.signals import stop_requests

# Long enough for a job to restart a worker that crashed.
LOST_SECONDS = 20.0
# Administrators ask that the queue be listed rarely.
LISTING_SECONDS = 30.0
# A bad node may spoil one start, and a bad script spoils all.
MOST_FAILED_STARTS = 3

_LISTINGS = {"slurm": "squeue -h -o %i -u", "pbs": "qstat -u", "sge": "qstat -u"}
# The states in which PBS and SGE go on listing a job that will not run.
_DEAD_STATE = re.compile(r"\s(C|F|Eqw)\s")


@contextmanager
def batch_jobs(config: Config, logs: Path, say: Callable[[str], None]) -> Iterator["Jobs"]:
    """A scheduler in this process, whose jobs are submitted and, at the end, cancelled."""
    settings = config.cluster
    assert settings is not None
    kind, job = job_script.cluster_type(settings), job_script.job_type(settings, logs)
    if not shutil.which(command := kind.job_cls.submit_command):
        raise config.error(
            "cluster.type",
            f"{settings.type} needs the command {command}, which this machine lacks. Run on a "
            "node that can submit jobs, or here with --set cluster=null.",
        )
    options = job_script.job_options(settings, logs)
    options["scheduler_options"] = job_script.scheduler_options(config)
    shared = job_script.site_setting(settings, "shared-temp-directory")
    with ExitStack() as stack:
        # From the first submission to the last cancellation, no signal may end this process.
        stack.enter_context(stop_requests())
        folder = Path(os.path.expandvars(shared)).expanduser() if shared else logs
        security = stack.enter_context(credentials(config, folder))
        try:
            logs.mkdir(exist_ok=True)
            cluster = stack.enter_context(kind(job_cls=job, security=security, **options))
            cluster.scale(jobs=settings.jobs)
            cluster.sync(_submit, cluster)
        except (OSError, RuntimeError, ValueError) as error:
            raise config.error(
                "cluster", f"The workers could not be started: {_cause(error)}"
            ) from None
        yield Jobs(cluster, settings, logs, say)


class Jobs:
    """The jobs of a `cluster`, each of which is submitted again under its name when it ends."""

    def __init__(
        self, cluster: Any, settings: ClusterConfig, logs: Path, say: Callable[[str], None]
    ) -> None:
        self.cluster, self._settings, self._logs, self._say = cluster, settings, logs, say
        self._last_seen: dict[str, float] = {}
        self._failed_starts: Counter[str] = Counter()
        self._unlisted: Counter[str] = Counter()
        self._listed_at = time.monotonic()

    def look_after(self) -> None:
        """Replace the jobs that are gone. Raises once none is left that might bring a worker."""
        now, (present, ids) = time.monotonic(), self.cluster.sync(_census, self.cluster)
        for name in present:
            self._last_seen[name], self._failed_starts[name] = now, 0
        waiting = {name: ids[name] for name in ids if name not in self._last_seen}
        if waiting and now - self._listed_at >= LISTING_SECONDS:
            self._list_queue(waiting)
        for name in ids:
            if name in self._last_seen:
                if now - self._last_seen[name] > LOST_SECONDS:
                    self._renew(name)
            # A job may be missing from one listing because it is new.
            elif job_script.end_mark_of(self._logs, name).exists() or self._unlisted[name] > 1:
                self._note_failed_start(name)

    def _note_failed_start(self, name: str) -> None:
        self._failed_starts[name] += 1
        if self._failed_starts[name] < MOST_FAILED_STARTS:
            self._say(f"A job ended before its workers joined. {self._last_words(name)}")
            self._renew(name)
        elif not self.cluster.sync(_give_up, self.cluster, name):
            raise TvpshrinkError(
                f"Each job has ended {MOST_FAILED_STARTS} times before its workers joined. "
                f"{self._last_words(name)} See that a node can run this Python and reach "
                f"{self.cluster.scheduler_address}. All saved work is kept."
            )

    def _renew(self, name: str) -> None:
        self._unlisted[name] = 0
        try:
            self.cluster.sync(
                _replace, self.cluster, name, job_script.end_mark_of(self._logs, name)
            )
        except (RuntimeError, ValueError) as error:
            # A full queue empties, so it is tried again as if it had just been lost.
            self._say(f"A job could not be submitted again, and is tried later: {_cause(error)}")
            self._last_seen[name] = time.monotonic()
        else:
            self._last_seen.pop(name, None)

    def _list_queue(self, waiting: dict[str, str | None]) -> None:
        """Count the listings in a row that lack each job. One that fails says nothing."""
        self._listed_at = time.monotonic()
        command = [*_LISTINGS[str(self._settings.type)].split(), getpass.getuser()]
        try:
            listing = subprocess.run(
                command, capture_output=True, text=True, check=True, timeout=20
            )
        except (OSError, subprocess.SubprocessError):
            return
        lines = (line for line in listing.stdout.splitlines() if not _DEAD_STATE.search(line))
        alive = {match[1] for line in lines if (match := re.match(r"\s*(\d+)", line))}
        for name, job_id in waiting.items():
            self._unlisted[name] = 0 if job_id in alive else self._unlisted[name] + 1

    def _last_words(self, name: str) -> str:
        log = job_script.log_of(self._logs, name)
        lines = log.read_text(errors="replace").strip().splitlines() if log.exists() else []
        return f"The last line of {log} is: {lines[-1][:300]!r}." if lines else "It left no log."


def _cause(error: Exception) -> str:
    """The batch system's own words, if the error has them."""
    return str(error.__cause__ or error).rpartition("stderr:")[2].strip()


# These run in the scheduler's thread, which owns the cluster.


async def _census(cluster: Any) -> tuple[set[str], dict[str, str | None]]:
    """The jobs that have a worker here, and the batch system's number for each job."""
    # The workers of a job have its name, with their number added if there are several.
    names = {str(worker.name) for worker in cluster.scheduler.workers.values()}
    names |= {name.rpartition("-")[0] for name in names}
    ids = {n: getattr(cluster.workers.get(n), "job_id", None) for n in cluster.worker_spec}
    return names & set(ids), ids


async def _submit(cluster: Any) -> None:
    """Submit the jobs that are lacking. Only awaiting a job itself raises its rejection."""
    await cluster
    for job in list(cluster.workers.values()):
        await job


async def _cancel(cluster: Any, name: str) -> None:
    if job := cluster.workers.pop(name, None):
        await job.close()


async def _replace(cluster: Any, name: str, end_mark: Path) -> None:
    await _cancel(cluster, name)
    end_mark.unlink(missing_ok=True)
    await _submit(cluster)


async def _give_up(cluster: Any, name: str) -> int:
    """Returns the number of jobs that remain."""
    del cluster.worker_spec[name]
    await _cancel(cluster, name)
    return len(cluster.worker_spec)
