"""What the task runner gains from a second core, and what its checkpoints cost."""

import math

from tests.bench.measure import run_verb
from tests.bench.plan import table

NEVER = 1e6


def two_jobs(plan):
    """Speed of a fit with two jobs against one."""

    def row(seed):
        one, two = (_fit(plan, seed, jobs=jobs) for jobs in (1, 2))
        return {
            "case": plan.widest.name,
            "seed": seed,
            "wall s, 1 job": one.wall,
            "wall s, 2 jobs": two.wall,
            "speed-up": one.wall / two.wall,
            "CPU ratio": two.cpu / one.cpu,
        }

    note = "Whole commands, start-up and summary included. It takes two idle cores."
    return table("Two jobs against one", map(row, plan.seeds), note)


def checkpoint_cost(plan):
    """CPU that checkpoints add to a fit."""

    def row(seed):
        saved, unsaved = math.inf, math.inf
        for _ in range(1 if plan.quick else 2):
            saved = min(saved, _fit(plan, seed).cpu)
            unsaved = min(unsaved, _fit(plan, seed, {"output.checkpoint_seconds": NEVER}).cpu)
        return {
            "case": plan.widest.name,
            "seed": seed,
            "CPU s with": saved,
            "CPU s without": unsaved,
            "cost %": 100 * (saved / unsaved - 1),
        }

    note = "Both runs make the same draws. Each time is the lesser of two, taken in turn."
    return table("Cost of checkpoints", map(row, plan.seeds), note)


def _fit(plan, seed, more=(), jobs=1):
    case = plan.widest
    settings = plan.lengths(case) | {"mcmc.sampler": plan.samplers[0], "mcmc.seed": seed}
    return run_verb("fit", case, plan.folder / "fit.h5", settings | dict(more), jobs)
