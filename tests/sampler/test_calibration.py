"""Simulation-based calibration (Talts et al. 2018) of whole chains, start and burn-in included."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from tests.sampler import joint
from tvpshrink.sampler import Chain, spec

HORSESHOE = spec.TripleGamma(0.5, 0.5, 20.0)
SPIKY = spec.DoubleGamma(spec.Gamma(5, 50), spec.Gamma(3, 0.3))
PRIORS = {
    "double gamma": replace(joint.BASE, beta=SPIKY, theta=SPIKY),
    "horseshoe": replace(joint.BASE, beta=HORSESHOE, theta=HORSESHOE),
    "sv": joint.VOLATILE,
}
DATA_SETS, DRAWS = 1000, 19


@pytest.mark.slow
@pytest.mark.parametrize("name", PRIORS)
def test_the_rank_of_the_truth_among_the_draws_is_uniform(name):
    rng, design = np.random.default_rng(1), joint.Design(periods=60, levels=4, roots=4)
    law, ranks = joint.Joint(PRIORS[name], design), []
    for seed in np.random.SeedSequence(1).spawn(DATA_SETS):
        x, truth = design.regressors(rng), law.draw_unknowns(rng)
        y = law.draw_response(rng, truth, x)
        chain = Chain(y, x, PRIORS[name], seed=seed, burnin=200)
        chain.advance(200)
        draws = chain.sample(DRAWS, thin=25)
        draws["sqrt_theta"] = np.abs(draws["sqrt_theta"])
        true = {
            "beta": joint.values(truth, "level"),
            "sqrt_theta": np.abs(joint.values(truth, "root")),
            "final_state": joint.coefficients(truth)[:, -1],
            "final_log_variance": truth["h"][-1],
        }
        ranks.append(np.hstack([(draws[key] < true[key]).sum(axis=0) for key in true]))
    counts = [np.bincount(each, minlength=DRAWS + 1) for each in np.transpose(ranks)]
    assert stats.chisquare(counts, axis=1).pvalue.min() > 1e-3 / len(counts)
