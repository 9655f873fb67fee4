"""Dynamic shrinkage against shrinkTVP's `shrinkDTVP(iid = TRUE)`, and its time by length."""

import h5py
import numpy as np
import pandas as pd

from tests.bench.cases import Case, speed_cases
from tests.bench.measure import REPORTED, run_verb, seconds_a_sweep, worst_ess
from tests.bench.peer import path_rows
from tests.bench.plan import table
from tvpshrink import load_config

DRAWS = 5000  # in each of four chains
PATH_DRAWS = 4000


def dynamic_rates(plan):
    """Effective draws a second under dynamic shrinkage, against shrinkTVP."""

    def row(case):
        ours = pd.DataFrame([_fit(plan, case, seed) for seed in plan.seeds]).median()
        inefficiency, seconds = plan.peer.dynamic_cost(case)
        peer = 1 / (inefficiency * seconds)
        short, long = (seconds_a_sweep(case.equation, 0.5, repeats) for repeats in (1, 4))
        return {
            **case.size,
            **ours,
            "shrinkTVP ms": 1e3 * seconds,
            "its inefficiency": inefficiency,
            "its rate": peer,
            "times shrinkTVP": ours["rate"] / peer,
            "sweep at 4 T": long / short,
        }

    note = (
        "The rate is the least bulk or mean ESS over beta, |sqrt theta|, the error parameters and "
        "every path at five dates, over the CPU seconds of the whole command. shrinkTVP's burn-in "
        "is not charged. The last column is the time of a sweep on four times the rows."
    )
    cases = [_with_dynamic(plan, case) for case in plan.given or speed_cases(plan.folder)[:2]]
    return table("Effective draws a CPU second under dynamic shrinkage", map(row, cases), note)


def _with_dynamic(plan, case):
    config = load_config(
        case.path, {"prior.dynamic": case.config.dump()["prior"]["dynamic"] or True}
    )
    path = plan.folder / f"{case.name}_dynamic.yaml"
    path.write_text(config.to_yaml(), encoding="utf-8")
    return Case(path.stem, path)


def _fit(plan, case, seed):
    output = plan.folder / "fit.h5"
    mcmc = {"chains": 4, "burnin": plan.length(500), "draws": plan.length(DRAWS), "seed": seed}
    settings = {f"mcmc.{name}": value for name, value in mcmc.items()}
    settings |= {
        "mcmc.target_ess": None,
        "output.path_draws": PATH_DRAWS,
        "output.path_budget": "1GB",
    }
    usage = run_verb("fit", case, output, settings)
    with h5py.File(output) as file:
        paths = file["paths/beta"][:, :, path_rows(len(case.equation.y))]
        draws = {**file["posterior"], "paths": paths.reshape(*paths.shape[:2], -1)}
        ess = worst_ess(draws, (*REPORTED, "paths"))
        inefficiency = np.prod(draws["beta"].shape[:2]) / ess
    return {
        "CPU s": usage.cpu,
        "MB": usage.megabytes,
        "inefficiency": inefficiency,
        "rate": ess / usage.cpu,
    }
