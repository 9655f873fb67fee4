"""The R package shrinkTVP, run on the same design and prior through its documented interface."""

import math
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd

from tests.bench.measure import ENVIRONMENT, REPORTED, worst_ess
from tvpshrink.sampler import spec

DEFAULT_SWEEPS = 10_000
SHORT = 25
# A dynamic fit keeps three series by period for each coefficient and draw, and mixes slowly.
DYNAMIC_THIN = 5


def path_rows(periods):
    """The five rows at which paths are compared."""
    return [tenths * periods // 10 for tenths in (1, 3, 5, 7, 9)]


class Peer:
    """Every figure is NaN if shrinkTVP is absent, or cannot fit the case."""

    def __init__(self, folder, *, enabled, draws, known, quick):
        self._folder, self._known = folder, known
        self._draws = max(draws // 100, 20) if quick else draws
        self._seconds = 1 if quick else 20
        self._version = _installed_version() if enabled else None
        self._sweep_seconds = {}

    def __str__(self):
        return f"shrinkTVP {self._version}" if self._version else "without shrinkTVP"

    def seconds_a_sweep(self, case):
        """What a long call costs beyond a short one, for each sweep, so set-up is not charged.

        Half of the sweeps are burn-in, as in its default fit.
        """
        if not self._can_fit(case):
            return math.nan
        if case.name not in self._sweep_seconds:
            short = self._run(case, SHORT, SHORT)
            more = max(int(SHORT * self._seconds / short), SHORT)
            long = self._run(case, SHORT + more, SHORT + more)
            self._sweep_seconds[case.name] = (long - short) / (2 * more)
        return self._sweep_seconds[case.name]

    def seconds_a_fit(self, case):
        """The CPU seconds of a fit of its default length, from those of a sweep."""
        return DEFAULT_SWEEPS * self.seconds_a_sweep(case)

    def inefficiency(self, case):
        """The draws for each effective one of its slowest parameter."""
        if case.name in self._known:
            return self._known[case.name]
        if not self._can_fit(case) or case.equation.prior.p0 != 1:
            return math.nan
        self._run(case, self._draws, self._draws // 10)
        return self._draws / worst_ess(self._kept())

    def dynamic_cost(self, case):
        """Under dynamic shrinkage: its inefficiency, paths included, and the seconds of a sweep."""
        if case.name in self._known:
            return self._known[case.name], self.seconds_a_sweep(case)
        if not self._can_fit(case):
            return math.nan, math.nan
        draws, seconds = self.dynamic_draws(case, self._draws)
        sweeps = DYNAMIC_THIN * draws["beta"].shape[1]
        return sweeps / worst_ess(draws, (*REPORTED, "paths")), seconds

    def dynamic_draws(self, case, sweeps):
        """Thinned draws, with `paths` by coefficient and row; and the seconds of a sweep."""
        draws, burnin = sweeps // DYNAMIC_THIN, sweeps // 10
        seconds = self._run(case, draws, burnin, DYNAMIC_THIN)
        return self._kept(), seconds / (draws * DYNAMIC_THIN + burnin)

    def _kept(self):
        kept = self._folder.glob("draws-*.csv")
        return {p.stem.removeprefix("draws-"): np.loadtxt(p, ndmin=2)[np.newaxis] for p in kept}

    def _can_fit(self, case):
        equation, prior = case.equation, case.equation.prior
        return (
            self._version is not None
            and equation.observed.all()
            and equation.varying.all()
            and isinstance(prior.beta, spec.DoubleGamma)
            and isinstance(prior.theta, spec.DoubleGamma)
            and not isinstance(prior.errors, spec.FixedVariance)
            and (not prior.dynamic or len(prior.dynamic.columns) == len(equation.names))
        )

    def _run(self, case, draws, burnin, thin=1):
        for stale in self._folder.glob("draws-*.csv"):
            stale.unlink()
        case.design.to_csv(self._folder / "design.csv", index=False)
        prior = pd.Series(_arguments(case.equation.prior), name="value")
        prior.to_csv(self._folder / "prior.csv", index_label="name")
        script = Path(__file__).with_name("peer.R")
        rows = [row + 1 for row in path_rows(len(case.equation.y))]
        command = ["Rscript", script, self._folder, *map(str, [draws, burnin, thin, *rows])]
        return float(subprocess.check_output(command, env=ENVIRONMENT))


def _installed_version():
    if not shutil.which("Rscript"):
        return None
    command = ["Rscript", "-e", "cat(format(packageVersion('shrinkTVP')))"]
    return subprocess.run(command, capture_output=True, text=True).stdout or None


def _arguments(prior):
    """A double gamma prior under shrinkTVP's names. It has no counterpart of p0, which is 1."""
    return {
        **_shrinkage(prior.theta, "a_xi", "kappa2_B", "d"),
        **_shrinkage(prior.beta, "a_tau", "lambda2_B", "e"),
        **_errors(prior.errors),
        **({"a_psi": prior.dynamic.a, "c_psi": prior.dynamic.c} if prior.dynamic else {}),
    }


def _shrinkage(prior, pole, level, letter):
    a, kappa2 = prior.a, prior.kappa2
    # Its prior of a is Gamma(alpha, alpha * beta).
    arguments = (
        {f"alpha_{pole}": a.shape, f"beta_{pole}": a.rate / a.shape}
        if isinstance(a, spec.Gamma)
        else {pole: a}
    )
    if isinstance(kappa2, spec.Gamma):
        return arguments | {f"{letter}1": kappa2.shape, f"{letter}2": kappa2.rate}
    return arguments | {level: kappa2}


def _errors(prior):
    if isinstance(prior, spec.ConstantVariance):
        return {"c0": prior.c0, "g0": prior.g0, "G0": prior.g0 / (prior.guess * (prior.c0 - 1))}
    return {
        "bmu": prior.b_mu,
        "Bmu": prior.B_mu,
        "a0_sv": prior.a0,
        "b0_sv": prior.b0,
        "Bsigma_sv": prior.B_sigma,
    }
