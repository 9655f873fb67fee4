"""This tree against another commit, on the same configs and seeds, timed in turns."""

import math
import shutil

import h5py
import pandas as pd

from tests.bench import cases
from tests.bench.cases import ROOT
from tests.bench.convergence import WORST, fit_figures
from tests.bench.measure import run_command, run_verb, worst_ess
from tests.bench.plan import table
from tests.bench.scores import score_settings
from tvpshrink import open_result

RATE = (
    "The rate is the least ESS over the CPU seconds of the whole command, as in the section "
    "`effective`. Figures are medians over seeds."
)


def rates(plan, other):
    """Effective rates on the three speed cases, or on the configs."""
    return _rates(plan, other, plan.cases)


def hard(plan, other):
    """Effective rates on 100 predictors and under the Lasso."""
    return _rates(plan, other, cases.slow_cases(plan.folder, plan.fred_md))


def system(plan, other):
    """CPU to convergence of the 29 currencies, or of configs with a target_ess."""

    def rows():
        for case in plan.given or [cases.portable("fx_cholesky", plan.folder)]:

            def figures(folder, seed, case=case):
                found = fit_figures(plan, case, seed, plan.jobs, folder)
                return {name: float(found[name]) for name in ("CPU s", "ESS", "R-hat")}

            ours, theirs = _medians(plan, other, figures)
            for version, found in (("this", ours), (other.name, theirs)):
                yield {"case": case.name, "version": version, **found} | {
                    "R-hat": f"{found['R-hat']:.4f}",
                    "times as long": found["CPU s"] / theirs["CPU s"],
                }

    return table(f"CPU to convergence, against {other.name}", rows(), WORST)


def scores(plan, other):
    """CPU of 100 scores by exact refits at equal Monte Carlo error, on 37 regressors."""
    case, output = plan.widest, plan.folder / "scores.h5"
    runs = {
        other.name: (other.folder, {}),
        "this": (ROOT, {}),
        "this, lpds.adaptive": (ROOT, {"lpds.adaptive": True}),
    }

    def figures(version, seed):
        folder, own = runs[version]
        settings = score_settings(plan) | own | {"mcmc.seed": seed}
        usage = run_verb("lpds", case, output, settings, plan.jobs, folder)
        with open_result(output) as result:
            total, error = (result.total(name)[0, -1] for name in ("cumulative", "cumulative_mcse"))
        return {"version": version, "sum": total, "MC error": error, "CPU s": usage.cpu}

    found = pd.DataFrame([figures(version, seed) for seed in plan.seeds for version in runs])
    found = found.groupby("version", sort=False).median()
    work = found["CPU s"] * found["MC error"] ** 2
    found["times as long at equal error"] = work / work[other.name]
    note = "The time at equal error is the CPU times the squared error. Medians over seeds."
    rows = found.reset_index().to_dict("records")
    return table(f"Scores of {case.name}, against {other.name}", rows, note)


def plot(plan, other):
    """The time of plot with its report on all cores, for six coefficients."""
    case = plan.given[0] if plan.given else cases.portable("us_inflation", plan.folder)
    fit, figures_folder = plan.folder / "fit.h5", plan.folder / "figures"

    def figures(folder, seed):
        run_verb("fit", case, fit, plan.lengths(case) | {"mcmc.seed": seed}, plan.jobs, folder)
        shutil.rmtree(figures_folder, ignore_errors=True)
        return _clocks(run_command(folder, "plot", fit, "-o", figures_folder))

    note = "The whole command without --jobs, as medians over seeds."
    rows = _by_clock(case, *_medians(plan, other, figures))
    return table(f"Figures and report, against {other.name}", rows, note)


def small(plan, other):
    """The time from the start of a fit of the Nile to the end of its summary."""
    case, output = cases.small_case(plan.folder), plan.folder / "fit.h5"

    def figures(folder, seed):
        settings = plan.lengths(case) | {"mcmc.seed": seed}
        return _clocks(run_verb("fit", case, output, settings, plan.jobs, folder))

    note = f"The whole command with --jobs {plan.jobs}, as medians over seeds."
    rows = _by_clock(case, *_medians(plan, other, figures))
    return table(f"A small fit from start to summary, against {other.name}", rows, note)


COMPARISONS = {each.__name__: each for each in (rates, hard, system, scores, plot, small)}
USUAL = ("rates", "small")


def _rates(plan, other, chosen):
    output = plan.folder / "fit.h5"

    def row(case):
        def figures(folder, seed):
            settings = plan.lengths(case) | {"mcmc.seed": seed}
            usage = run_verb("fit", case, output, settings, plan.jobs, folder)
            with h5py.File(output) as file:
                rate = worst_ess(file["posterior"]) / usage.cpu
            return {"CPU s": usage.cpu, "MB": usage.megabytes, "rate": rate}

        ours, theirs = _medians(plan, other, figures)
        inefficiency = plan.peer.inefficiency(case)
        seconds = plan.peer.seconds_a_sweep(case) if math.isfinite(inefficiency) else math.nan
        return {
            **case.size,
            "CPU s": ours["CPU s"],
            "MB": ours["MB"],
            "other CPU s": theirs["CPU s"],
            "rate": ours["rate"],
            "other rate": theirs["rate"],
            "times the rate": ours["rate"] / theirs["rate"],
            "shrinkTVP ms": 1e3 * seconds,
            "times shrinkTVP": ours["rate"] * inefficiency * seconds,
        }

    return table(f"Effective draws a CPU second, against {other.name}", map(row, chosen), RATE)


def _clocks(usage):
    return {"CPU": usage.cpu, "wall": usage.wall}


def _by_clock(case, ours, theirs):
    for clock, seconds in ours.items():
        yield {
            **case.size,
            "clock": clock,
            "s": seconds,
            "other s": theirs[clock],
            "times as long": seconds / theirs[clock],
        }


def _medians(plan, other, figures):
    """Ours and the other's. They take turns, so that a change of load falls on both."""
    runs = {ROOT: [], other.folder: []}
    for seed in plan.seeds:
        for folder, found in runs.items():
            found.append(figures(folder, seed))
    return [pd.DataFrame(found).median() for found in runs.values()]
