"""The measurements: of a command, of sweeps, and of how well draws have mixed."""

import json
import os
import subprocess
import sys
import time
import warnings
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from tests.bench.cases import ROOT
from tvpshrink.sampler import Chain

ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "MKL_NUM_THREADS": "1"}
# An installed package has its bytecode, so no measured command may pay for compiling it.
ENVIRONMENT = os.environ | ONE_THREAD | {"PYTHONDONTWRITEBYTECODE": ""}
COEFFICIENTS = ("beta", "sqrt_theta")
REPORTED = (
    *COEFFICIENTS,
    "sigma2",
    "sv_mu",
    "sv_phi",
    "sv_sigma2",
    "rho",
    "nu",
    "p_outlier",
    "p_wild_outlier",
)


@dataclass(frozen=True)
class Usage:
    cpu: float
    wall: float
    megabytes: float


def usage_of(*command, environment=ENVIRONMENT):
    """The cost of a command and its workers. `megabytes` is the peak of the largest process."""
    meter = [sys.executable, Path(__file__).with_name("meter.py")]
    done = subprocess.run(
        [*meter, *map(str, command)], capture_output=True, text=True, env=environment
    )
    if done.returncode:
        raise SystemExit(f"{' '.join(map(str, command))} failed:\n{done.stderr}")
    cpu, wall, peak = map(float, done.stdout.split())
    return Usage(cpu, wall, peak / 1e6)


def run_verb(verb, case, output, settings, jobs=1, package_folder=ROOT):
    """The cost of a whole command of the package in a folder, start-up and writing included."""
    output.unlink(missing_ok=True)
    overrides = [f"--set={key}={json.dumps(value)}" for key, value in settings.items()]
    return run_command(package_folder, verb, case.path, "-o", output, "--jobs", jobs, *overrides)


def run_command(package_folder, *command):
    """The cost of `tvpshrink COMMAND` with the package in a folder."""
    # Without -P, the package in the working directory would come before that in the folder.
    environment = ENVIRONMENT | {"PYTHONPATH": str(package_folder)}
    return usage_of(sys.executable, "-P", "-m", "tvpshrink", *command, environment=environment)


def seconds_a_sweep(equation, seconds, repeats=1, **sampler):
    """CPU seconds for a sweep whose draw is kept, on the equation's rows `repeats` times over."""
    y, x = np.tile(equation.y, repeats), np.tile(equation.x, (repeats, 1))
    burnin = int(200 * seconds)
    seed = np.random.SeedSequence(1)
    chain = Chain(
        y, x, equation.prior, seed=seed, burnin=burnin, varying=equation.varying, **sampler
    )
    chain.advance(burnin)
    start, batch, sweeps = time.process_time(), 4, 0
    while (spent := time.process_time() - start) < seconds:
        chain.sample(batch)
        sweeps += batch
        batch = min(2 * batch, 500)
    return spent / sweeps


def worst_ess(draws, names=REPORTED):
    """The least bulk or mean ESS, by ArviZ. `draws` maps names to (chain, draw, ...) arrays."""
    ess = _arviz().ess
    return min(float(ess(s, method=m)) for s in _series(draws, names) for m in ("bulk", "mean"))


def worst_rhat(draws, names=REPORTED):
    """The largest rank-normalised R-hat, by ArviZ."""
    return max(float(_arviz().rhat(series)) for series in _series(draws, names))


def _series(draws, names):
    """The (chain, draw) array of each parameter that moves. The sign of sqrt theta is random."""
    for name in (name for name in names if name in draws):
        values = np.abs(draws[name]) if name == "sqrt_theta" else np.asarray(draws[name])
        yield from (each for each in np.moveaxis(np.atleast_3d(values), 2, 0) if np.ptp(each) > 0)


def _arviz():
    with warnings.catch_warnings(action="ignore"):
        import arviz
    return arviz
