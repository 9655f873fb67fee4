"""Whether configs converge as they stand, and at what cost."""

import h5py

from tests.bench.cases import shipped_cases
from tests.bench.measure import COEFFICIENTS, run_verb, worst_ess, worst_rhat
from tests.bench.plan import table

WORST = "ESS and R-hat are the worst over every beta and |sqrt theta|, by ArviZ."


def examples(plan):
    """ESS and R-hat of the small shipped examples."""
    shipped = shipped_cases("us_inflation", "us_inflation_sv", "us_spending", "us_var")
    rows = (_fit(plan, case, seed) for case in plan.given or shipped for seed in plan.seeds)
    return table("Convergence", rows, WORST)


def system(plan):
    """A fit of 29 series against one default fit of shrinkTVP to their last row."""

    def row(case):
        peer = plan.peer.seconds_a_fit(case)
        ours = _fit(plan, case, plan.seeds[0], jobs=2)
        return ours | {"10,000 shrinkTVP sweeps s": peer, "share": ours["CPU s"] / peer}

    rows = map(row, plan.given or shipped_cases("fx_cholesky"))
    return table("A whole system on two jobs", rows, WORST)


def _fit(plan, case, seed, jobs=1):
    output = plan.folder / "fit.h5"
    usage = run_verb("fit", case, output, plan.lengths(case) | {"mcmc.seed": seed}, jobs)
    with h5py.File(output) as file:
        return {
            "case": case.name,
            "seed": seed,
            "ESS": worst_ess(file["posterior"], COEFFICIENTS),
            "R-hat": f"{worst_rhat(file['posterior'], COEFFICIENTS):.4f}",
            "CPU s": usage.cpu,
            "peak MB": usage.megabytes,
            "file MB": output.stat().st_size / 1e6,
        }
