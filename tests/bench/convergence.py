"""Whether configs converge as they stand, and at what cost."""

from tests.bench.cases import ROOT, shipped_cases
from tests.bench.measure import COEFFICIENTS, run_verb, worst_ess, worst_rhat
from tests.bench.plan import table
from tvpshrink import open_result

WORST = "ESS and R-hat are the worst over every beta and |sqrt theta|, by ArviZ."


def examples(plan):
    """ESS and R-hat of the small shipped examples."""
    shipped = shipped_cases("us_inflation", "us_inflation_sv", "us_spending", "us_var")
    rows = (fit_figures(plan, case, seed) for case in plan.given or shipped for seed in plan.seeds)
    return table("Convergence", rows, WORST)


def system(plan):
    """A fit of 29 series against one default fit of shrinkTVP to their last row."""

    def row(case):
        peer = plan.peer.seconds_a_fit(case)
        ours = fit_figures(plan, case, plan.seeds[0], jobs=2)
        return ours | {"10,000 shrinkTVP sweeps s": peer, "share": ours["CPU s"] / peer}

    rows = map(row, plan.given or shipped_cases("fx_cholesky"))
    return table("A whole system on two jobs", rows, WORST)


def fit_figures(plan, case, seed, jobs=1, package_folder=ROOT):
    """The length, the worst diagnostics and the cost of one fit."""
    output = plan.folder / "fit.h5"
    usage = run_verb(
        "fit", case, output, plan.lengths(case) | {"mcmc.seed": seed}, jobs, package_folder
    )
    with open_result(output) as result:
        lengths = result.equation_draws
        equations = [
            {name: result.read_equation(index, name) for name in COEFFICIENTS}
            for index in range(len(lengths))
        ]
    equations = [draws for draws in equations if draws["beta"].size]
    return {
        "case": case.name,
        "seed": seed,
        "fewest draws": min(lengths),
        "most draws": max(lengths),
        "ESS": min(map(worst_ess, equations)),
        "R-hat": f"{max(map(worst_rhat, equations)):.4f}",
        "CPU s": usage.cpu,
        "peak MB": usage.megabytes,
        "file MB": output.stat().st_size / 1e6,
    }
