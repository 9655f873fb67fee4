"""Draws from each component's prior, written plainly and apart from the sampler.

Each function returns unknowns under their names in a snapshot. A new component registers its own,
in its own test file; test_prototype.py shows how.
"""

from functools import singledispatch

import numpy as np

from tvpshrink.sampler import spec


def log_gamma(rng, shape, size=None):
    return np.log(rng.gamma(shape + 1, size=size)) + np.log(rng.random(size)) / shape


def hyperparameter(rng, given):
    match given:
        case spec.Gamma(shape, rate):
            return rng.gamma(shape) / rate
        case spec.HalfBeta(alpha, beta):
            return rng.beta(alpha, beta) / 2
    return given


def normal_mixture(rng, log_variance, a=1, kappa2=1, c=1, others=()):
    """A group whose coefficients are normal with these variances."""
    return {
        "hyper": np.log([a, kappa2, c, *others]),
        "log_prior_variance": log_variance,
        "log_square": log_variance + np.log(rng.chisquare(1, len(log_variance))),
    }


@singledispatch
def draw_group(prior, rng, count):
    """`hyper`, and `log_prior_variance` and `log_square` of `count` coefficients of factor 1."""
    raise NotImplementedError(prior)


@draw_group.register
def _(prior: spec.DoubleGamma, rng, count):
    a, kappa2 = hyperparameter(rng, prior.a), hyperparameter(rng, prior.kappa2)
    return normal_mixture(rng, log_gamma(rng, a, count) - np.log(a * kappa2 / 2), a, kappa2)


@draw_group.register
def _(prior: spec.TripleGamma, rng, count):
    a, c = hyperparameter(rng, prior.a), hyperparameter(rng, prior.c)
    kappa2 = prior.kappa2 or 2 * rng.f(2 * a, 2 * c)
    log_ratio = log_gamma(rng, a, count) - log_gamma(rng, c, count)
    return normal_mixture(rng, log_ratio + np.log(2 * c / (a * kappa2)), a, kappa2, c)


@draw_group.register
def _(prior: spec.Ridge, rng, count):
    kappa2 = hyperparameter(rng, prior.kappa2)
    return normal_mixture(rng, np.full(count, np.log(2 / kappa2)), kappa2=kappa2)


@draw_group.register
def _(prior: spec.InverseGamma, rng, count):
    log_theta = np.log(prior.scale) - log_gamma(rng, prior.shape, count)
    return {"hyper": np.zeros(3), "log_prior_variance": np.zeros(count), "log_square": log_theta}


@draw_group.register
def _(prior: spec.FixedTheta, rng, count):
    log_theta = np.log(prior.theta[:count])
    return {"hyper": np.zeros(3), "log_prior_variance": np.zeros(count), "log_square": log_theta}


@singledispatch
def draw_errors(prior, rng, periods):
    """`h`, and the error model's other unknowns."""
    raise NotImplementedError(prior)


def constant(sigma2, periods):
    return {"log_sigma2": np.log([sigma2]), "h": np.full(periods, np.log(sigma2))}


@draw_errors.register
def _(prior: spec.FixedVariance, rng, periods):
    return constant(prior.sigma2, periods)


@draw_errors.register
def _(prior: spec.ConstantVariance, rng, periods):
    scale = rng.gamma(prior.g0) / (prior.g0 / (prior.guess * (prior.c0 - 1)))
    return constant(scale / rng.gamma(prior.c0), periods)


@draw_errors.register
def _(prior: spec.StochasticVolatility, rng, periods):
    mu = rng.normal(prior.b_mu, prior.B_mu**0.5) if prior.mu is None else prior.mu
    phi = 2 * rng.beta(prior.a0, prior.b0) - 1 if prior.phi is None else prior.phi
    sigma2 = prior.sigma2 or prior.B_sigma * rng.chisquare(1)
    h = rng.normal(size=periods) * sigma2**0.5
    h[0] /= (1 - phi**2) ** 0.5
    for t in range(1, periods):
        h[t] += phi * h[t - 1]
    return {"sv": np.array([mu, phi, sigma2]), "h": mu + h}
