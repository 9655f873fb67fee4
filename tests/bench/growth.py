"""How time and memory grow with the size of the job."""

import sys

import numpy as np
import pandas as pd

from tests.bench.cases import lengthened
from tests.bench.measure import run_verb, seconds_a_sweep, usage_of
from tests.bench.plan import table

READ = """
import sys
from tvpshrink import load_config
from tvpshrink.data import read_table
read_table(load_config({"data": {"path": sys.argv[1]}}).data)
"""


def time_by_length(plan):
    """Time of a sweep as T grows to ten times the case's."""
    seconds = 0.1 if plan.quick else 2

    def row(case, sampler):
        times = {n: seconds_a_sweep(case.equation, seconds, n, method=sampler) for n in (1, 3, 10)}
        return {
            "case": case.name,
            "sampler": sampler,
            "ms at T": 1e3 * times[1],
            "ratio at 3 T": times[3] / times[1],
            "ratio at 10 T": times[10] / times[1],
        }

    samplers = [sampler for sampler in plan.samplers if sampler != "gibbs"]
    rows = (row(case, sampler) for case in plan.cases for sampler in samplers)
    return table("CPU time of a sweep by length", rows, "Longer samples repeat the case's rows.")


def peak_memory(plan):
    """Peak memory of fit as the draws, and as T, grow tenfold."""

    def peak(case, settings):
        return run_verb("fit", case, plan.folder / "fit.h5", settings).megabytes

    def row(case):
        own = plan.lengths(case) | {"mcmc.chains": 1, "mcmc.sampler": plan.samplers[0]}
        return {
            **case.size,
            "draws": own["mcmc.draws"],
            "MB": peak(case, own),
            "MB at ten times the draws": peak(case, own | {"mcmc.draws": 10 * own["mcmc.draws"]}),
            "MB at 10 T": peak(lengthened(case, plan.folder, 10), own),
        }

    note = f"One chain of the {plan.samplers[0]} sampler, with the summary."
    return table("Peak memory of the largest process", map(row, plan.cases), note)


def reading(plan):
    """Time and memory of reading a CSV file of up to 100 MB."""
    path = plan.folder / "large.csv"

    def cost(megabytes):
        _write_csv(path, megabytes)
        return path.stat().st_size / 1e6, usage_of(sys.executable, "-c", READ, path)

    _, idle = cost(0)

    def row(megabytes):
        size, usage = cost(megabytes)
        return {
            "file MB": size,
            "CPU s": usage.cpu,
            "peak MB": usage.megabytes,
            "ms a MB": 1e3 * (usage.cpu - idle.cpu) / size,
            "MB a MB": (usage.megabytes - idle.megabytes) / size,
        }

    rows = map(row, (2, 6) if plan.quick else (10, 30, 100))
    return table("Reading a file", rows, "Rates leave out what reading a tiny file costs.")


def _write_csv(path, megabytes):
    """Daily rows of 150 series, which take about 1.3 kB each."""
    rows = max(int(megabytes * 1e6 / 1286), 10)
    values = np.random.default_rng(1).normal(size=(rows, 150)).round(5)
    dates = pd.date_range("1800-01-01", periods=rows, name="date")
    pd.DataFrame(values, index=dates).add_prefix("x").to_csv(path)
