"""What dynamic shrinkage gains and costs: `python -m tests.evidence.breaks --help`.

Each data set gets one short chain, which is enough for a verdict, a band and a date.
"""

import argparse
import time

import numpy as np

from tests.evidence.designs import design
from tvpshrink import load_config
from tvpshrink.models import load_model
from tvpshrink.models.verdicts import counted_rows, error_sds, verdict_probabilities
from tvpshrink.runs.tasks.chain import start_chain
from tvpshrink.stats.breaks import break_sizes, likely_breaks

BURNIN, DRAWS = 150, 300
COLUMNS = {
    "RMSE": "of the first slope's posterior mean path",
    "band": "its 95% band holds the truth at the first date",
    "found": "every coefficient that moves is called time-varying",
    "false": "a stable one is called so",
    "break": "the summary names a break in any coefficient",
    "dated": "it names one in the first slope whose range of dates holds the middle row",
}


def sample(data, settings, seed):
    """The equation, its draws, and its paths as (draw, row, coefficient)."""
    config = load_config({"model": data.model, "mcmc": {"burnin": BURNIN, "seed": seed}}, settings)
    (equation,) = load_model(config, data.table).equations
    chain = start_chain(equation, config.mcmc, "evidence")
    chain.advance(BURNIN)
    draws, paths = zip(*((chain.sample(1), chain.paths()[0]) for _ in range(DRAWS)), strict=True)
    joined = {name: np.concatenate([each[name] for each in draws]) for name in draws[0]}
    return equation, joined, np.array(paths)


def named_breaks(equation, draws, paths):
    """The likely breaks of each coefficient."""
    sds = np.median(error_sds(equation, draws, slice(None)), axis=0)
    squares = (equation.x / sds) ** 2 * counted_rows(equation)[:, None]
    return [likely_breaks(break_sizes(paths[..., j], each)) for j, each in enumerate(squares.T)]


def measure(data, settings, seed):
    """The `COLUMNS` of one data set, with the mean squared error in place of its root."""
    equation, draws, paths = sample(data, settings, seed)
    varies = verdict_probabilities(equation, draws).argmax(axis=1) == 0
    moves, truth = np.ptp(data.paths, axis=0) > 0, data.paths[:, 1]
    slope = equation.original_coefficients(paths)[..., 1]
    low, high = np.quantile(slope[:, 0], [0.025, 0.975])
    breaks = named_breaks(equation, draws, paths) if equation.prior.dynamic else [[], []]
    return [
        np.mean((slope.mean(axis=0) - truth) ** 2),
        low < truth[0] < high,
        varies[moves].all() if moves.any() else np.nan,
        varies[~moves].any(),
        any(breaks),
        any(each.first <= len(truth) // 2 <= each.last for each in breaks[1]),
    ]


def main():
    parser = argparse.ArgumentParser(
        description=__doc__,
        epilog="\n".join(f"{name:6} {meaning}" for name, meaning in COLUMNS.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("designs", nargs="*", default=["clean", "drift", "decline", "break"])
    parser.add_argument("--set", action="append", default=[], help="such as preset=paper")
    parser.add_argument("--sets", type=int, default=100, help="data sets of each design")
    parser.add_argument("--rows", type=int, default=240)
    parser.add_argument("--only", choices=["static", "dynamic"])
    given = parser.parse_args()
    print(f"{'':21}{''.join(f'{name:>7}' for name in COLUMNS)}  CPU s")
    for kind in given.designs:
        for prior in [given.only] if given.only else ["static", "dynamic"]:
            settings = ["preset=robust", f"prior.dynamic={prior == 'dynamic'}", *given.set]
            started = time.process_time()
            rows = [measure(design(kind, n, given.rows), settings, n) for n in range(given.sets)]
            error, *shares = np.mean(rows, axis=0)
            cells = f"{error**0.5:7.3f}" + "".join(f"{share:7.2f}" for share in shares)
            print(f"{kind:13}{prior:8}{cells}{time.process_time() - started:7.0f}", flush=True)


if __name__ == "__main__":
    main()
