"""Posterior means beside `shrinkDTVP(iid = TRUE)`: `python -m tests.evidence.dynamic_peer`.

The hyperparameters are fixed. shrinkTVP has no state at time 0, which a tiny P0 stands for.
"""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import yaml

from tests.bench.cases import Case
from tests.bench.peer import Peer, path_rows
from tvpshrink.runs.tasks.chain import start_chain
from tvpshrink.stats import mcse_mean

ROWS, PEER_SWEEPS, DRAWS = 40, 40_000, 8000
PRIOR = {"dynamic": True, "a_xi": 1, "a_tau": 1, "kappa2": 500, "lambda2": 2, "p0": 1e-12}


def broken_slope(folder):
    """A constant intercept, and a slope that turns from 1 to -1 halfway."""
    x, errors = np.random.default_rng(1).standard_normal((2, ROWS))
    y = 0.5 + np.where(np.arange(ROWS) < ROWS / 2, 1, -1) * x + 0.7 * errors
    pd.DataFrame({"y": y, "x": x}).to_csv(folder / "data.csv", index=False)
    config = {"data": {"path": "data.csv"}, "prior": PRIOR, "mcmc": {"seed": 1}}
    (folder / "case.yaml").write_text(yaml.safe_dump(config))
    return Case("broken_slope", folder / "case.yaml")


def own_draws(case):
    chain, draws = start_chain(case.equation, case.config.mcmc, "evidence"), []
    chain.advance(case.config.mcmc.burnin)
    for _ in range(DRAWS):
        draw = chain.sample(1, 2)
        draws.append(draw | {"paths": chain.paths()[0][path_rows(ROWS)].T})
    return {name: np.array([each[name].ravel() for each in draws])[None] for name in draws[0]}


def main():
    with tempfile.TemporaryDirectory() as scratch:
        case = broken_slope(Path(scratch))
        peer = Peer(Path(scratch), enabled=True, draws=PEER_SWEEPS, known={}, quick=False)
        sides = own_draws(case), peer.dynamic_draws(case, PEER_SWEEPS)[0]
    print(f"{'':16}    ours    peer   error  errors apart")
    for name in ("beta", "sqrt_theta", "sigma2", "paths"):
        values = [np.abs(side[name]) if name == "sqrt_theta" else side[name] for side in sides]
        ours, theirs = (each.mean(axis=(0, 1)) for each in values)
        errors = np.hypot(*map(mcse_mean, values))
        for place, row in enumerate(zip(ours, theirs, errors, strict=True)):
            cells = "".join(f"{value:8.4f}" for value in row)
            print(f"{f'{name} {place}':16}{cells}{(row[0] - row[1]) / row[2]:8.1f}")


if __name__ == "__main__":
    main()
