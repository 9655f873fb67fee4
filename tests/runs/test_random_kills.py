"""A run may die at any moment of its life, and the same command then gives the same result.

Each life is a forked process, so that none pays for imports.
"""

import itertools
import multiprocessing
import random
import signal
import sys
import time

import pytest

import tvpshrink
from tests.runs.projects import PATIENCE, contents, write_project

# Every step is saved, and a task has just enough of them for its segments to be joined.
EVERY_STEP = {"checkpoint_seconds": 1e-9}
ONE_CHAIN, TWO_CHAINS = ({"chains": n, "burnin": 10 // n, "draws": 10 // n} for n in (1, 2))
RUNS = {
    "fit": {"mcmc": ONE_CHAIN, "model": {"type": "cholesky", "response": ["y", "x"]}},
    "lpds": {"mcmc": ONE_CHAIN, "lpds": {"last": 2}},
    "simulate": {
        "mcmc": TWO_CHAINS,
        "data": {"path": []},
        "simulate": {"rows": 20, "replications": 2},
    },
}
FILE_CHANGES = ("os.rename", "os.remove", "os.mkdir", "os.rmdir")


class Run:
    """A command, and the result that it gives when it is left alone."""

    def __init__(self, folder, verb, **sections):
        self.config, self.output = write_project(folder, **sections), folder / "run.h5"
        self.command = getattr(tvpshrink, verb)
        for _ in ("to import", "to time"):
            began = time.process_time()
            self.command(self.config, self.output, jobs=1, quiet=True).close()
            self.seconds, self.expected = time.process_time() - began, contents(self.output)
            self.output.unlink()

    def is_killed(self, arm, jobs=1):
        """Run in a process that calls `arm` first."""

        def live():
            arm()
            self.command(self.config, self.output, jobs=jobs, quiet=True)

        (process := multiprocessing.get_context("fork").Process(target=live)).start()
        process.join(PATIENCE)
        assert process.exitcode in (0, -signal.SIGKILL, -signal.SIGPROF)
        return process.exitcode != 0

    def take_result(self):
        """Whether there is one. If so it is right, and nothing else is left."""
        if not self.output.exists():
            return False
        assert contents(self.output) == self.expected
        self.output.unlink()
        assert {path.name for path in self.output.parent.rglob("*")} == {"config.yaml", "data.csv"}
        return True


def before_change(number, once=lambda: True):
    """Die before that change to the file system, counted from when `once` first holds."""
    changes, has_begun = itertools.count(), []

    def hook(event, _):
        if event in FILE_CHANGES and (has_begun or once()):
            has_begun.append(True)
            if next(changes) == number:
                signal.raise_signal(signal.SIGKILL)

    return lambda: sys.addaudithook(hook)


def after_cpu(seconds):
    """SIGPROF has no handler, so it ends a process as SIGKILL does, whatever the machine's load."""
    return lambda: signal.setitimer(signal.ITIMER_PROF, seconds)


def test_no_kill_while_a_run_ends_leaves_both_its_result_and_its_folder(tmp_path):
    run = Run(tmp_path, "fit", mcmc={"chains": 1})

    def is_written():
        return run.output.exists() or any(tmp_path.glob(".*.ready"))

    for number in itertools.count():
        is_killed = run.is_killed(before_change(number, is_written))
        if not run.take_result():
            assert is_killed
            tvpshrink.open_result(run.output).close()
            run.command(run.config, run.output, jobs=1, quiet=True).close()
            assert run.take_result()
        if not is_killed:
            break
    assert number > 5


@pytest.mark.parametrize("kills", [3, pytest.param(334, marks=pytest.mark.slow)])
@pytest.mark.parametrize("verb", RUNS)
def test_random_kills_never_change_a_result(tmp_path, verb, kills):
    run, generator = Run(tmp_path, verb, output=EVERY_STEP, **RUNS[verb]), random.Random(verb)
    killed = 0
    while killed < kills:
        moments = after_cpu(generator.uniform(1e-3, run.seconds * 0.7))
        arm = generator.choice([moments, before_change(generator.randrange(150))])
        is_killed = run.is_killed(arm, jobs=generator.choice([1, 1, 2]))
        assert run.take_result() or is_killed
        killed += is_killed
    assert not run.is_killed(lambda: None)
    assert run.take_result()
