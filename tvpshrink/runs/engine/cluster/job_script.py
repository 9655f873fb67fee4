"""The script of a batch job, from the `cluster` section and the site's jobqueue.yaml."""

import math
import re
import shlex
import sys
from pathlib import Path
from typing import Any

import dask.config
import dask_jobqueue
from distributed import Status

from tvpshrink.config import ClusterConfig, Config
from tvpshrink.runs.engine.cluster.network import reachable_host

_CLUSTERS = {"slurm": "SLURMCluster", "pbs": "PBSCluster", "sge": "SGECluster"}
# Dask serves status pages even without a dashboard, by default to the whole network.
_PRIVATE_PAGES = "127.0.0.1:0"
# Each system has its own rules of quoting in directives, and some have none.
_FIT_FOR_A_DIRECTIVE = re.compile(r"[\w./+-]+")


def site_setting(settings: ClusterConfig, name: str) -> Any:
    """What jobqueue.yaml, or dask-jobqueue's default, says for this batch system."""
    return dask.config.get(f"jobqueue.{settings.type}.{name}", None)


def cluster_type(settings: ClusterConfig) -> Any:
    """dask-jobqueue's class."""
    return getattr(dask_jobqueue, _CLUSTERS[str(settings.type)])


def scheduler_options(config: Config) -> dict[str, Any]:
    """The site's, such as a port, with an address to listen on and no public pages."""
    settings = config.cluster
    assert settings is not None
    site = site_setting(settings, "scheduler-options") or {}
    options = {"dashboard": False, "dashboard_address": _PRIVATE_PAGES}
    options |= {name.replace("-", "_"): value for name, value in site.items() if value is not None}
    if settings.interface:
        options.pop("host", None)
        options["interface"] = settings.interface
    elif not options.keys() & {"host", "interface"}:
        interface = site_setting(settings, "interface")
        options |= {"interface": interface} if interface else {"host": reachable_host(config)}
    if settings.tls:
        options["protocol"] = "tls"
    return options


def job_options(settings: ClusterConfig, logs: Path) -> dict[str, Any]:
    """The arguments of a job. Lists add to the site's, which dask-jobqueue would drop."""
    options = {
        "python": site_setting(settings, "python") or shlex.quote(sys.executable),
        "worker_extra_args": [
            *("--no-dashboard", "--dashboard-address", _PRIVATE_PAGES),
            *(site_setting(settings, "worker-extra-args") or site_setting(settings, "extra") or ()),
        ],
        "interface": settings.interface,
        "cores": settings.cores,
        "processes": settings.cores,
        "memory": f"{settings.job_bytes}B",
        "walltime": settings.walltime,
        "queue": settings.queue,
        "project" if settings.type == "sge" else "account": settings.account,
        "job_name": "tvpshrink",
    }
    extra = site_setting(settings, "job-extra-directives") or site_setting(settings, "job-extra")
    directives = list(extra or ())
    if settings.type == "sge":
        directives += _sge_requests(settings, directives)
    if not site_setting(settings, "log-directory"):
        if _FIT_FOR_A_DIRECTIVE.fullmatch(str(logs.absolute())):
            options["log_directory"] = str(logs.absolute())
        else:
            directives = ["-o /dev/null", "-e /dev/null", *directives]
    return options | {"job_extra_directives": directives}


def job_type(settings: ClusterConfig, logs: Path) -> type:
    """dask-jobqueue's job, which quotes our paths, and leaves its log and its end in `logs`."""
    base = cluster_type(settings).job_cls

    def initialise(job: Any, *given: Any, security: Any = None, **options: Any) -> None:
        files = security.get_tls_config_for_role("worker") if security else {}
        arguments = [
            f"--tls-{name.replace('_', '-')} {shlex.quote(path)}"
            for name, path in files.items()
            if path and name != "ciphers"
        ]
        options["worker_extra_args"] = [*options["worker_extra_args"], *arguments]
        options["job_script_prologue"] = _prologue(settings, logs, str(options["name"]))
        base.__init__(job, *given, **options)

    async def close(job: Any) -> None:
        # Dask asserts that a closed job says so, which those of dask-jobqueue 0.9 never do.
        await base.close(job)
        job.status = Status.closed

    return type(base.__name__, (base,), {"__init__": initialise, "close": close})


def log_of(logs: Path, job: str) -> Path:
    """What a job's script has printed."""
    return logs.absolute() / f"{job}.log"


def end_mark_of(logs: Path, job: str) -> Path:
    """A file that a job's script makes when it ends."""
    return logs.absolute() / f"{job}.ended"


def _prologue(settings: ClusterConfig, logs: Path, job: str) -> list[str]:
    site = site_setting(settings, "job-script-prologue") or site_setting(settings, "env-extra")
    if "csh" in site_setting(settings, "shebang"):
        return list(site or ())
    log, mark = (shlex.quote(str(path(logs, job))) for path in (log_of, end_mark_of))
    return [
        f"if touch {log}; then exec >>{log} 2>&1; fi",
        f"trap {shlex.quote(f'touch {mark}')} EXIT",
        # A worker that pauses near its limit waits for memory that nothing will ever free.
        "export DASK_DISTRIBUTED__WORKER__MEMORY__PAUSE=False",
        *(site or ()),
    ]


def _sge_requests(settings: ClusterConfig, directives: list[str]) -> list[str]:
    """Cores, and memory for each, under the commonest names unless the site has asked already."""
    asked = " ".join([*directives, site_setting(settings, "resource-spec") or ""])
    requests = []
    if settings.cores > 1 and not re.search(r"(^|\s)-pe\s", asked):
        requests.append(f"-pe smp {settings.cores}")
    if not re.search(r"(mem\w*|h_data|h_rss|virtual_free)=", asked):
        requests.append(f"-l mem_free={math.ceil(settings.job_bytes / settings.cores / 2**20)}M")
    return requests
