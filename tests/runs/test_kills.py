"""Real processes, stopped at random moments, end with the draws of a run that never was."""

import multiprocessing
import os
import random
import resource
import signal
import time

import pytest

import tvpshrink
from tests.runs.projects import (
    CHOLESKY,
    PATIENCE,
    differences,
    is_alive,
    segment_files,
    started,
    wait_until,
    write_project,
)
from tvpshrink.store import fit_layout

SHORT_TURNS = ("--set", "output.checkpoint_seconds=0.005")
RUNS = {
    "fit": ("fit", {"model": CHOLESKY, "mcmc": {"burnin": 1500, "draws": 1000, "thin": 2}}),
    "target": (
        "fit",
        {"mcmc": {"burnin": 2000, "thin": 2, "target_ess": 10**6, "max_draws": 6000}},
    ),
    "lpds": ("lpds", {"mcmc": {"burnin": 500, "draws": 1000}, "lpds": {"last": 8}}),
    "study": (
        "simulate",
        {
            "data": {"path": []},
            "mcmc": {"burnin": 500, "draws": 1000},
            "simulate": {"rows": 40, "replications": 6},
        },
    ),
}


def steps_saved(output):
    ends = {}
    for path in segment_files(output):
        ends[path.parent] = max(ends.get(path.parent, 0), int(path.stem.partition("-")[2]))
    return sum(ends.values())


def wait_for_saves(output, count, process):
    for _ in range(count):
        saved = steps_saved(output)
        wait_until(lambda saved=saved: steps_saved(output) > saved or process.poll() is not None)


def stop_at_random(command, output, number, generator):
    """Start the command, signal it once it has saved some more, and see its workers go."""
    with started(*command, *SHORT_TURNS, "-o", output, "--jobs", 2) as process:
        wait_for_saves(output, generator.randint(1, 3), process)
        workers = process.children()
        time.sleep(generator.uniform(0, 0.005))
        # kill -9 is for the parent alone. A terminal or a scheduler signals the workers too.
        (os.kill if number == signal.SIGKILL else os.killpg)(process.pid, number)
        error = process.communicate(timeout=PATIENCE)[1]
    assert len(workers) == 2, error
    wait_until(lambda: not any(map(is_alive, workers)))
    if number != signal.SIGKILL:
        assert (process.returncode, "Traceback" in error) == (1, False), error
        assert "The same command resumes" in error


@pytest.mark.parametrize(
    "kind", [kind if kind == "fit" else pytest.param(kind, marks=pytest.mark.slow) for kind in RUNS]
)
def test_a_run_that_is_stopped_again_and_again_ends_as_one_that_never_was(cli, tmp_path, kind):
    verb, sections = RUNS[kind]
    command, output = (verb, write_project(tmp_path, **sections)), tmp_path / "run.h5"
    generator, saved = random.Random(kind), 0
    for number in (signal.SIGKILL, signal.SIGINT, signal.SIGHUP, signal.SIGTERM):
        stop_at_random(command, output, number, generator)
        assert not output.exists()
        assert saved < (saved := steps_saved(output))

    partial = cli("summarize", output)
    assert (partial.code, "not finished" in partial.out + partial.err) == (0, True), partial.err
    resumed = cli(*command, "-o", output, "--jobs", 2)
    assert (resumed.code, "Resuming" in resumed.err) == (0, True), resumed.err
    assert cli(*command, "-o", tmp_path / "whole.h5", "--jobs", 1).code == 0
    assert not differences(output, tmp_path / "whole.h5")
    assert not list(tmp_path.glob("*.parts"))


def test_a_kill_while_the_file_is_written_leaves_the_old_result_and_loses_nothing(cli, tmp_path):
    config, output = write_project(tmp_path, model=CHOLESKY), tmp_path / "run.h5"
    assert cli("fit", config, "-o", output).code == 0
    old, longer = output.read_bytes(), ("--set", "mcmc.draws=100")

    def die_while_writing():
        fit_layout._write_sampler = lambda *_: signal.raise_signal(signal.SIGKILL)
        tvpshrink.fit(config, output, overrides=longer[1:], jobs=1)

    (process := multiprocessing.get_context("fork").Process(target=die_while_writing)).start()
    process.join()
    assert (process.exitcode, output.read_bytes()) == (-signal.SIGKILL, old)
    assert cli("fit", config, *longer, "-o", output).code == 0
    assert cli("fit", config, *longer, "-o", tmp_path / "whole.h5").code == 0
    assert not differences(output, tmp_path / "whole.h5")
    assert not list(tmp_path.glob("*.parts"))


def test_a_run_in_progress_can_be_summarized_but_not_joined(cli, tmp_path):
    config = write_project(tmp_path, mcmc={"burnin": 0, "draws": 10**6, "seed": None})
    output = tmp_path / "run.h5"
    with started("fit", config, *SHORT_TURNS, "-o", output, "--jobs", 1) as process:
        wait_for_saves(output, 10, process)
        summary = cli("summarize", output)
        rivals = [cli("fit", config, "-o", output, *more) for more in ([], ["--shard", "1/2"])]
        rivals += [cli("fit", config, "-o", output, "--restart"), cli("merge", output)]
        wait_for_saves(output, 1, process)
        assert process.poll() is None
    assert (summary.code, "intercept" in summary.out) == (0, True)
    assert "not finished" in summary.err
    assert [(each.code, "Another run is writing" in each.err) for each in rivals] == [(2, True)] * 4


def test_shards_that_start_at_once_agree_on_a_seed(cli, tmp_path):
    config, output = write_project(tmp_path, mcmc={"seed": None}), tmp_path / "run.h5"
    with (
        started("fit", config, "-o", output, "--shard", "1/2") as first,
        started("fit", config, "-o", output, "--shard", "2/2") as second,
    ):
        assert [first.wait(PATIENCE), second.wait(PATIENCE)] == [0, 0]
    with tvpshrink.merge(output) as merged:
        seed = f"mcmc.seed={merged.config.mcmc.seed}"
    assert cli("fit", config, "--set", seed, "-o", tmp_path / "whole.h5").code == 0
    assert not differences(output, tmp_path / "whole.h5")


@pytest.mark.parametrize(
    ("limit", "complaint"),
    [(30_000, "Cannot save the work on chain 1"), (200_000, "Cannot write")],
    ids=["segment", "result"],
)
def test_a_disk_without_room_is_reported_and_costs_no_work(cli, tmp_path, limit, complaint):
    config, output = write_project(tmp_path, mcmc={"draws": 1000}), tmp_path / "run.h5"

    def shrink_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))

    with started("fit", config, "-o", output, "--jobs", 1, preexec_fn=shrink_disk) as process:
        error = process.communicate(timeout=PATIENCE)[1]
    assert (process.returncode, len(error.splitlines())) == (1, 1), error
    assert complaint in error
    assert "File too large" in error
    assert not output.exists()
    assert ("Resuming" in cli("fit", config, "-o", output).err) == (limit > 100_000)
    assert cli("fit", config, "-o", tmp_path / "whole.h5").code == 0
    assert not differences(output, tmp_path / "whole.h5")
