"""The prior for VARs finds drift, and an own first lag centred at 1 is right in every result."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import tvpshrink
from tests.evidence.var_recovery import DESIGNS, data_sets, recovered
from tvpshrink.sampler import Chain, spec

MCMC = {"seed": 1, "chains": 1, "burnin": 100, "draws": 400}
QUIETLY = {"jobs": 1, "quiet": True}


@pytest.fixture(scope="module")
def walks():
    steps = np.random.default_rng(2).standard_normal((80, 2))
    return pd.DataFrame(50 + steps.cumsum(axis=0), columns=["a", "b"])


@pytest.fixture(scope="module")
def random_walk():
    """A prior so tight that the model is a random walk with unit shocks."""
    prior = {"type": "ridge", "lambda2": 1e12, "theta": 0, "sigma2": 1, "own_lag": 1}
    return {"model": {"type": "var", "lags": 2, "errors": "constant"}, "prior": prior, "mcmc": MCMC}


def test_a_chain_shrinks_the_levels_to_their_prior_means():
    rng = np.random.default_rng(1)
    x, y, mean = rng.normal(size=(12, 3)), rng.normal(size=12), np.array([2.0, 0.0, -1.0])
    theta = spec.FixedTheta((0.0, 1e-12, 0.0))  # so that the sweep reorders the columns
    prior = spec.Prior(spec.Ridge(20.0), theta, 1.0, spec.FixedVariance(1.0), beta_mean=tuple(mean))
    chain = Chain(y, x, prior, seed=np.random.SeedSequence(1), burnin=10)
    draws = chain.sample(4000, filtered=True)
    covariance = np.linalg.inv(x.T @ x + 10 * np.eye(3))
    expected, error = covariance @ (x.T @ y + 10 * mean), np.sqrt(covariance.diagonal() / 4000)
    for name in ("beta", "final_state", "filtered_mean"):
        assert (np.abs(draws[name].mean(axis=0) - expected) < 4.5 * error).all(), name
    assert chain.paths()[0][-1] == pytest.approx(draws["final_state"][-1])


def test_the_stored_fit_its_responses_and_its_forecasts_are_a_random_walks(
    walks, random_walk, tmp_path
):
    path = tmp_path / "walk.h5"
    tvpshrink.fit(random_walk, path, data=walks, **QUIETLY).close()
    table = tvpshrink.summarize(path, units="original", parameters="beta")["parameters"]
    is_own = table["coefficient"] == table["equation"] + "_l1"
    assert table["mean"].to_numpy() == pytest.approx(is_own.astype(float), abs=1e-3)
    name = "impulse_responses"
    responses = tvpshrink.summarize(path, table=name, steps=5, equations="a", shocks="a")[name]
    assert responses["mean"].to_numpy() == pytest.approx(1, abs=1e-3)
    last = tvpshrink.forecast(path, steps=4, draws=4000, seed=1).frame.iloc[-1]
    assert abs(last["mean"] - walks["b"].iloc[-1]) < 4.5 * 2 / 4000**0.5


@pytest.mark.parametrize("method", ["refit", "reweight"])
def test_its_scores_are_a_random_walks(walks, random_walk, method):
    overrides = {"lpds": {"last": 4, "method": method}}
    result = tvpshrink.lpds(random_walk, data=walks, overrides=overrides, **QUIETLY)
    expected = stats.norm.logpdf(walks.diff().tail(4)).sum()
    assert tvpshrink.summarize(result)["ranking"]["lpds"].item() == pytest.approx(
        expected, abs=0.01
    )


def test_a_study_recovers_a_persistent_var_under_the_preset():
    truth = {"a:a_l1": 0.97, "b:b_l1": 0.2, "b:a": 0.5, "b:a_l1": -0.5}
    study = {"rows": 200, "beta": truth, "theta": 0, "replications": 2}
    model = {"type": "var", "response": ["a", "b"]}
    config = {"preset": "robust", "model": model, "simulate": study, "mcmc": MCMC}
    summary = tvpshrink.summarize(tvpshrink.simulate(config, **QUIETLY))
    accuracy = summary["accuracy"].query("parameter == 'beta'").set_index("coefficient")
    assert accuracy.loc["a:a_l1", "av_bias2"] < 0.05**2


def test_the_preset_finds_a_plain_drift_and_leaves_the_other_coefficients_constant():
    found = recovered(*next(data_sets(DESIGNS["steady"], stable=True, first=3)), ["preset=robust"])
    assert found["where it is plain to it"] == (3, 3)
    assert found["false drift"][0] <= 2
