"""Sweeps and effective draws for a CPU second, against shrinkTVP."""

import h5py
import numpy as np
import pandas as pd

from tests.bench.cases import hard_cases, preset_cases
from tests.bench.measure import run_verb, seconds_a_sweep, worst_ess
from tests.bench.plan import table

EFFECTIVE_RATE = (
    "The rate is the least bulk or mean ESS over beta, |sqrt theta| and the error parameters, over "
    "the CPU seconds of the whole command on one thread. Figures are medians over seeds, but for "
    "the lowest and highest rate."
)


def sweep_rates(plan):
    """Sweep rate of Algorithm 1 against its AWOL form and shrinkTVP."""
    seconds = 0.2 if plan.quick else 3

    def row(case):
        ours = seconds_a_sweep(case.equation, seconds, method="asis")
        awol = seconds_a_sweep(case.equation, seconds, method="asis", states="awol")
        peer = plan.peer.seconds_a_sweep(case)
        return {
            **case.size,
            "asis ms": 1e3 * ours,
            "AWOL ms": 1e3 * awol,
            "shrinkTVP ms": 1e3 * peer,
            "times AWOL": awol / ours,
            "times shrinkTVP": peer / ours,
        }

    return table("CPU time of a sweep", map(row, plan.cases))


def effective_rates(plan):
    """Effective draws a second of each sampler against shrinkTVP."""

    def rows():
        for case in plan.cases:
            inefficiency = plan.peer.inefficiency(case)
            peer = 1 / (plan.peer.seconds_a_sweep(case) * inefficiency)
            for sampler in plan.samplers:
                ours = _effective_rate(plan, case, sampler)
                ratio = ours["rate"] / peer
                yield {"case": case.name, "sampler": sampler, **ours, "times shrinkTVP": ratio}
            if np.isfinite(peer):
                figures = {"inefficiency": inefficiency, "rate": peer}
                yield {"case": case.name, "sampler": "shrinkTVP", **figures}

    peer_note = "shrinkTVP's is its sweep rate over its inefficiency; its burn-in is not charged."
    return table("Effective draws a CPU second", rows(), EFFECTIVE_RATE, peer_note)


def hard_designs(plan):
    """Effective rate with 100 predictors, with more of them than rows, and with collinear ones."""
    rows = (
        {**case.size, "sampler": sampler, **_effective_rate(plan, case, sampler)}
        for case in plan.given or hard_cases(plan.folder)
        for sampler in plan.samplers
        if sampler != "gibbs"
    )
    return table("Effective draws a CPU second on hard designs", rows, EFFECTIVE_RATE)


def preset_cost(plan):
    """Cost of an effective draw under the robust preset, against the paper's model with SV."""

    def row(case):
        paper = _effective_rate(plan, case, "collapsed", {"preset": "paper", "model.errors": "sv"})
        robust = _effective_rate(
            plan, case, "collapsed", {"preset": "robust", "model.errors": "sv"}
        )
        return {
            **case.size,
            "paper rate": paper["rate"],
            "robust rate": robust["rate"],
            "robust MB": robust["MB"],
            "times the cost": paper["rate"] / robust["rate"],
        }

    cases = plan.given or preset_cases(plan.folder)
    return table("Effective draws a CPU second, by preset", map(row, cases), EFFECTIVE_RATE)


def _effective_rate(plan, case, sampler, changes=None):
    output, runs = plan.folder / "fit.h5", []
    for seed in plan.seeds:
        settings = plan.lengths(case) | {"mcmc.sampler": sampler, "mcmc.seed": seed}
        usage = run_verb("fit", case, output, settings | (changes or {}))
        with h5py.File(output) as file:
            ess = worst_ess(file["posterior"])
            draws = np.prod(file["posterior/beta"].shape[:2])
        runs.append(
            {
                "CPU s": usage.cpu,
                "MB": usage.megabytes,
                "ESS": ess,
                "inefficiency": draws / ess,
                "rate": ess / usage.cpu,
            }
        )
    frame = pd.DataFrame(runs)
    return {**frame.median(), "lowest": frame["rate"].min(), "highest": frame["rate"].max()}
