"""How often the verdicts are right: `python -m tests.evidence.verdicts --help`.

Each data set gets one short chain, which is enough for a verdict and a band.
"""

import argparse
import time

import numpy as np

from tests.evidence.designs import MOVING, STABLE, design
from tvpshrink import load_config
from tvpshrink.models import load_model
from tvpshrink.models.verdicts import verdict_probabilities
from tvpshrink.runs.tasks.chain import start_chain

PATHS = 400


def judge(data, settings, seed):
    """The verdicts' probabilities, and the 95% band of the first slope at the first date."""
    config = load_config({"model": data.model, "mcmc": {"burnin": 200, "seed": seed}}, settings)
    (equation,) = load_model(config, data.table).equations
    chain = start_chain(equation, config.mcmc, "evidence")
    chain.advance(config.mcmc.burnin)
    draws, starts = [], []
    for _ in range(PATHS):
        draws.append(chain.sample(1))
        starts.append(chain.paths()[0][0])
    joined = {name: np.concatenate([each[name] for each in draws]) for name in draws[0]}
    slopes = equation.original_coefficients(np.array(starts))[:, 1]
    return verdict_probabilities(equation, joined), np.quantile(slopes, [0.025, 0.975])


def shares(kind, settings, seeds, **shape):
    """How often each coefficient is called time-varying, any stable one is, and the band holds."""
    rows = []
    for seed in seeds:
        data = design(kind, seed, **shape)
        probabilities, (low, high) = judge(data, settings, seed)
        varies, is_stable = probabilities.argmax(axis=1) == 0, np.ptp(data.paths, axis=0) == 0
        rows.append([*varies, varies[is_stable].any(), low < data.paths[0, 1] < high])
    return np.mean(rows, axis=0)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("designs", nargs="*", default=[*STABLE, *MOVING])
    parser.add_argument("--set", action="append", default=[], help="such as preset=paper")
    parser.add_argument("--sets", type=int, default=100, help="data sets of each design")
    parser.add_argument("--first", type=int, default=0, help="the seed of the first")
    parser.add_argument("--rows", type=int, default=240)
    parser.add_argument("--persistence", type=float, default=0.6)
    parser.add_argument("--horizon", type=int, default=12)
    given = parser.parse_args()
    shape = {name: getattr(given, name) for name in ("rows", "persistence", "horizon")}
    seeds = range(given.first, given.first + given.sets)
    print(f"{'':13}intercept     a     b     c     d  false  band  CPU s")
    for kind in given.designs:
        started = time.process_time()
        found = shares(kind, ["preset=robust", *given.set], seeds, **shape)
        cells = "".join(f"{share:6.2f}" for share in found)
        print(f"{kind:16}{cells}{time.process_time() - started:7.0f}", flush=True)


if __name__ == "__main__":
    main()
