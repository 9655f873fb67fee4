"""A prior may differ by coefficient. test_geweke.py shows that the samplers are then right."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from tests.sampler import dense
from tests.sampler.joint import BASE
from tests.sampler.test_chain import KNOWN, METHODS, THETA, chain, data
from tvpshrink.sampler.spec import Group, InverseGamma, Ridge

ALL = tuple(range(6))


@pytest.mark.parametrize("method", METHODS)
def test_one_group_with_no_name_gives_the_draws_of_the_plain_prior(method):
    beta, theta = Group(BASE.beta, ALL[::-1]), Group(BASE.theta, ALL, factors=(1.0,) * 6)
    grouped = chain(replace(BASE, beta=(beta,), theta=(theta,)), method=method).sample(40)
    plain = chain(method=method).sample(40)
    assert grouped.keys() == plain.keys()
    for name in plain:
        assert_array_equal(grouped[name], plain[name])


def test_groups_and_factors_follow_their_columns_when_some_do_not_drift():
    beta = (
        Group(Ridge(1.0), (4, 0, 1), "a", (0.1, 3.0, 7.0)),
        Group(Ridge(0.04), (2, 3, 5), "b"),
    )
    tau2, (y, x) = np.array([6, 14, 50, 50, 0.2, 50]), data()
    mean, _ = dense.state_posterior(y, x, THETA, tau2 + 2 * THETA, np.full(len(y), 0.5))
    draws = chain(replace(KNOWN, beta=beta)).sample(1, filtered=True)
    assert_allclose(draws["filtered_mean"][0], mean[:, -1], atol=1e-10)


@pytest.mark.parametrize("method", METHODS)
def test_a_named_group_has_draws_of_its_own_unless_none_of_its_columns_drifts(method):
    theta = (
        Group(BASE.theta, (0, 1), "own_lags"),
        Group(BASE.theta, (2, 3)),
        Group(BASE.theta, (4, 5), "constant"),
    )
    draws = chain(replace(BASE, theta=theta), varying=np.arange(6) < 4, method=method).sample(30)
    names = {name for name in draws if name.startswith(("a_xi", "kappa2"))}
    assert names == {"a_xi", "kappa2", "a_xi_own_lags", "kappa2_own_lags"}
    assert (draws["kappa2"] != draws["kappa2_own_lags"]).all()


@pytest.mark.parametrize(
    ("beta", "message"),
    [
        ((Group(BASE.beta, ALL[:-1]),), "Column 5 of x is in 0 groups of beta"),
        ((Group(BASE.beta, ALL), Group(BASE.beta, (2,), "b")), "Column 2 of x is in 2 groups"),
        ((Group(BASE.beta, ALL[:3]), Group(BASE.beta, ALL[3:])), "have one name"),
        ((Group(BASE.beta, ALL, factors=(1.0,)),), "factor for each of its 6 columns"),
        ((Group(BASE.beta, ALL, factors=(0.0,) * 6),), "positive, finite factor"),
        ((Group(InverseGamma(1, 1), ALL),), "a prior of theta"),
    ],
)
def test_groups_that_make_no_prior_are_refused(beta, message):
    with pytest.raises(ValueError, match=message):
        chain(replace(BASE, beta=beta))
