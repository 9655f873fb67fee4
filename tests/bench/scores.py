"""What predictive scores cost."""

from tests.bench.measure import run_verb
from tests.bench.plan import table
from tvpshrink import open_result
from tvpshrink.config import McmcConfig

METHODS = ("refit", "reweight")


def score_settings(plan):
    """The last 100 scores, one step ahead, with the default lengths."""
    default = McmcConfig()
    return {
        "lpds.last": 10 if plan.quick else 100,
        "lpds.steps_ahead": 1,
        "mcmc.seed": plan.seeds[0],
        "mcmc.chains": default.chains,
        "mcmc.burnin": plan.length(default.burnin),
        "mcmc.draws": plan.length(default.draws),
    }


def score_cost(plan):
    """CPU of 100 predictive scores against one default fit of shrinkTVP."""
    case, output, settings = plan.widest, plan.folder / "scores.h5", score_settings(plan)
    peer = plan.peer.seconds_a_fit(case)

    def row(method):
        usage = run_verb("lpds", case, output, settings | {"lpds.method": method})
        with open_result(output) as result:
            return {
                "case": case.name,
                "method": method,
                "fits": int(result.read("refitted").sum()),
                "sum": result.total("cumulative")[0, -1],
                "MC error": result.total("cumulative_mcse")[0, -1],
                "CPU s": usage.cpu,
                "10,000 shrinkTVP sweeps s": peer,
                "share": usage.cpu / peer,
            }

    note = ", ".join(f"{key}={value}" for key, value in settings.items())
    return table("Predictive scores", map(row, METHODS), note)


def score_memory(plan):
    """Peak memory of lpds as the origins grow tenfold."""
    case, output, few = plan.widest, plan.folder / "scores.h5", 2 if plan.quick else 10
    short = {"mcmc.chains": 1, "mcmc.burnin": plan.length(200), "lpds.draws": plan.length(500)}

    def row(method):
        runs = [short | {"lpds.method": method, "lpds.last": last} for last in (few, 10 * few)]
        small, large = (run_verb("lpds", case, output, each).megabytes for each in runs)
        return {
            "case": case.name,
            "method": method,
            "origins": few,
            "MB": small,
            "MB at ten times": large,
            "ratio": large / small,
        }

    return table("Peak memory of lpds", map(row, METHODS))
