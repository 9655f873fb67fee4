"""Under the paper's priors, scales roam over thousands of orders of magnitude without harm."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from tvpshrink.sampler import Chain, spec

SHRINKAGE = spec.DoubleGamma(spec.Gamma(1, 10), spec.Gamma(0.001, 0.001))
PAPER = spec.Prior(SHRINKAGE, SHRINKAGE, spec.InverseGamma(20, 19), spec.FixedVariance(1))
BATCH = 5000


@pytest.mark.parametrize("sweeps", [BATCH, pytest.param(1_000_000, marks=pytest.mark.slow)])
@pytest.mark.parametrize("method", ["collapsed", "asis"])
@pytest.mark.parametrize("response", ["as it is", "noise", "tiny", "huge"])
def test_no_draw_is_wild(response, method, sweeps):
    path = Path(__file__).parents[1] / "cases" / "usmacro4.csv"
    x = np.loadtxt(path, delimiter=",", skiprows=1, usecols=range(1, 5))
    noise = np.random.default_rng(1).normal(size=len(x))
    y = noise if response == "noise" else x[:, 0] * {"tiny": 1e-6, "huge": 1e6}.get(response, 1)
    x[:, 0] = 1
    prior = replace(PAPER, errors=spec.ConstantVariance(2.5, 5, y.var()))
    chain = Chain(y, x, prior, seed=np.random.SeedSequence(1), burnin=2000, method=method)
    chain.advance(2000)
    for _ in range(sweeps // BATCH):
        draws = chain.sample(BATCH)
        assert all(np.isfinite(values).all() for values in draws.values())
        # These bounds are several times what the likelihood allows, and far below any breakdown.
        assert np.abs(draws["sqrt_theta"]).max() < 2 * y.std()
        assert max(np.abs(draws[name]).max() for name in ("beta", "final_state")) < 10 * y.std()
        assert 1e-3 < draws["sigma2"].min() / y.var() < draws["sigma2"].max() / y.var() < 3
