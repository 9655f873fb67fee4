"""Posterior means agree with those of independent samplers; see tests/cases/README.md."""

from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import pytest

import tvpshrink

CASES = Path(__file__).parents[1] / "cases"
REFERENCE = pd.read_csv(CASES / "reference.csv")
FIXED_A = [case for case in REFERENCE["case"].unique() if "paper" not in case]
RUNS = [(case, "collapsed") for case in REFERENCE["case"].unique()] + [(c, "asis") for c in FIXED_A]


def disagreements(result, reference):
    """Each mean's distance from its reference, in standard errors from batch means."""
    with h5py.File(result) as file:
        posterior = file["posterior"]
        names = list(posterior["coef"].asstr())
        for row in reference.itertuples():
            draws = posterior[row.parameter][:]
            if draws.ndim == 3:
                draws = draws[..., names.index(row.coef)]
            if row.parameter == "sqrt_theta":
                draws = np.abs(draws)
            batches = draws.reshape(40, -1).mean(axis=1)
            error = np.sqrt(row.mcse**2 + batches.var(ddof=1) / 40 + (0.01 * row.sd) ** 2)
            yield abs(batches.mean() - row.mean) / error, row.parameter, str(row.coef)


@pytest.mark.parametrize(("case", "sampler"), RUNS)
def test_a_fit_agrees_with_its_reference(case, sampler, tmp_path):
    overrides = [f"mcmc.sampler={sampler}", "mcmc.draws=5000"]
    config = tvpshrink.load_config(CASES / f"{case}.yaml", overrides)
    tvpshrink.fit(config, tmp_path / "fit.h5", jobs=1)
    worst = max(disagreements(tmp_path / "fit.h5", REFERENCE[REFERENCE["case"] == case]))
    assert worst[0] < 4.5, worst
