"""A fit that mixes badly is told why, where that is known."""

import numpy as np
import pandas as pd
import pytest

import tvpshrink

MCMC = {"seed": 1, "chains": 2, "burnin": 200, "draws": 1000}


def warnings_of(config, data=None, **overrides):
    overrides = {"mcmc": MCMC, **overrides}
    with tvpshrink.fit(config, data=data, overrides=overrides, jobs=1, quiet=True) as result:
        return " ".join(tvpshrink.summarize(result).warnings)


def regression(scale):
    x, errors = np.random.default_rng(1).normal(size=(2, 80))
    return pd.DataFrame({"y": scale * (1 + x + errors), "x": x})


@pytest.mark.parametrize("scale", [1e-15, 1e15])
def test_a_response_of_extreme_size_under_sv_is_told_to_rescale(scale):
    assert "Rescale them" in warnings_of({"model": {"errors": "sv"}}, regression(scale))


@pytest.mark.parametrize(("scale", "scale_free"), [(1e15, True), (1e5, False)])
def test_a_response_that_is_rescaled_or_merely_large_is_not(scale, scale_free):
    model = {"errors": "sv", "scale_free": scale_free}
    assert "Rescale" not in warnings_of({"model": model}, regression(scale))


def test_a_var_whose_drift_rivals_a_lag_is_told_so_and_sent_to_the_preset():
    walk = np.random.default_rng(2).normal(size=100).cumsum()
    found = warnings_of(
        {"model": {"type": "var"}}, pd.DataFrame({"a": walk}), **{"mcmc.sampler": "gibbs"}
    )
    assert "drift of a:intercept can stand in for a persistent lag" in found
    assert "Set preset: robust" in found
    assert "similar regressors" not in found
