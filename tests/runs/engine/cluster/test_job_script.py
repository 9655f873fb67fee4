"""What reaches a job's script and the scheduler. Nothing is started here."""

import shlex
import socket
import stat
import subprocess
import sys
from pathlib import Path

import dask.config
import pytest

from tvpshrink import InputError, load_config
from tvpshrink.runs.engine.cluster.job_script import job_options, job_type, scheduler_options
from tvpshrink.runs.engine.cluster.network import credentials, scheduler_address

SECTION = {"cores": 4, "walltime": "02:00:00", "queue": "long", "account": "econ"}
CERTIFICATES = {
    f"distributed.comm.tls.{name}": "site.pem"
    for name in ("ca-file", "client.cert", "scheduler.cert", "worker.cert")
}


def cluster(system="slurm", **section):
    return load_config({"cluster": {"type": system, **section}})


def script(config, logs, **more):
    job, options = job_type(config.cluster, logs), job_options(config.cluster, logs)
    return job("tls://127.0.0.1:1", name="job-0", **options, **more).job_script()


@pytest.mark.parametrize(
    ("system", "directives"),
    [
        ("slurm", ["-p long", "-A econ", "--cpus-per-task=4", "--mem=4G", "-t 02:00:00"]),
        ("pbs", ["-q long", "-A econ", "ncpus=4", "mem=", "walltime=02:00:00"]),
        ("sge", ["-q long", "-P econ", "h_rt=02:00:00", "-pe smp 4", "-l mem_free=954M"]),
    ],
)
def test_the_section_reaches_the_job_script_of_each_batch_system(tmp_path, system, directives):
    text = script(cluster(system, **SECTION), tmp_path)
    for expected in [*directives, "--nworkers 4", "--nthreads 1", "--no-dashboard"]:
        assert expected in text


def test_the_settings_of_a_site_are_kept(tmp_path):
    site = {
        "scheduler-options": {"port": 9100, "host": "head"},
        "worker-extra-args": ["--worker-port", "9200:9300"],
        "job-script-prologue": ["module load python"],
        "job-extra-directives": ["-pe threads 4"],
        "resource-spec": "h_vmem=2G",
    }
    config = cluster("sge", **SECTION)
    with dask.config.set({f"jobqueue.sge.{name}": value for name, value in site.items()}):
        text, options = script(config, tmp_path), scheduler_options(config)
    assert (options["port"], options["host"], options["dashboard"]) == (9100, "head", False)
    for expected in ["--worker-port 9200:9300", "module load python", "-pe threads", "h_vmem=2G"]:
        assert expected in text
    assert ("-pe smp" in text, "mem_free" in text) == (False, False)


@pytest.mark.parametrize("system", ["slurm", "pbs", "sge"])
def test_paths_stay_text_in_a_job_script(tmp_path, monkeypatch, system):
    (folder := tmp_path / 'it\'s 5% "mine" $(touch ran)\ntouch ran').mkdir()
    (python := folder / "python").write_text('#!/bin/sh\nprintf "%s|" "$@"\n')
    python.chmod(0o755)
    monkeypatch.setattr(sys, "executable", str(python))
    config = cluster(system)
    with credentials(config, folder) as security:
        text = script(config, folder, security=security)
    subprocess.run(["bash", "-c", text], cwd=tmp_path, check=True)
    assert f"|--tls-key|{security.tls_worker_key}|" in (folder / "job-0.log").read_text()
    assert ((folder / "job-0.ended").exists(), (tmp_path / "ran").exists()) == (True, False)
    assert not [line for line in text.splitlines() if line[:1] == "#" and "mine" in line]
    assert shlex.quote(str(python)) in text


def test_a_temporary_key_is_private_and_goes_with_the_run(tmp_path):
    with credentials(cluster(), tmp_path) as security:
        key = Path(security.tls_worker_key)
        assert [stat.S_IMODE(each.stat().st_mode) for each in (key, key.parent)] == [0o600, 0o700]
    assert not list(tmp_path.iterdir())


def test_the_certificates_of_a_site_are_used_and_encryption_is_required(tmp_path):
    with dask.config.set(CERTIFICATES), credentials(cluster(), tmp_path) as security:
        assert (security.tls_worker_cert, security.require_encryption) == ("site.pem", True)
        running = load_config({"cluster": {"scheduler": "127.0.0.1:1"}})
        assert scheduler_address(running) == "tls://127.0.0.1:1"
    with pytest.raises(InputError, match="needs certificates"):
        scheduler_address(load_config({"cluster": {"scheduler": "tls://127.0.0.1:1"}}))


def test_a_host_name_that_stands_for_the_loopback_is_refused(monkeypatch):
    monkeypatch.setattr(socket, "gethostbyname", lambda _: "127.0.1.1")
    with pytest.raises(InputError, match=r"cluster\.interface: .* 127\.0\.1\.1.*There are: .*lo"):
        scheduler_options(cluster())
    assert scheduler_options(cluster(interface="lo"))["interface"] == "lo"


@pytest.mark.parametrize("setting", [{"queue": "a\nb"}, {"account": "$(x)"}, {"memory": "8"}])
def test_a_job_script_takes_single_words_and_a_usable_memory(setting):
    with pytest.raises(InputError, match=f"cluster.{next(iter(setting))}"):
        cluster(**setting)
