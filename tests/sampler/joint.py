"""The joint law of parameters and data, written plainly, and Geweke's (2004) test of a sweep.

Many short, independent runs start from the prior, and alternate drawing y with a sweep. A correct
sweep leaves the mean of every statistic unchanged, and the runs give that change an exact error.
"""

from dataclasses import dataclass, replace

import numpy as np

from tvpshrink.sampler import Chain, spec

ROUNDS = 4
LIMIT = 4.5  # standard errors; a correct sweep passes 100 statistics 999 times in 1,000

CONSTANT = spec.ConstantVariance(c0=3.0, g0=5.0, guess=0.5)
SV = spec.StochasticVolatility(b_mu=-1.0, B_mu=1.0, a0=8.0, b0=1.5, B_sigma=0.3)
BASE = spec.Prior(
    beta=spec.DoubleGamma(spec.Gamma(4, 12), spec.Gamma(3, 2)),
    theta=spec.DoubleGamma(spec.Gamma(4, 10), spec.Gamma(3, 0.3)),
    p0=spec.InverseGamma(5, 4),
    errors=CONSTANT,
)
VOLATILE = replace(BASE, errors=SV)


@dataclass(frozen=True)
class Design:
    periods: int = 14
    levels: int = 4
    roots: int = 3
    missing: tuple[int, ...] = ()

    def regressors(self, rng):
        """An intercept and correlated predictors, so that coefficients compete."""
        x = rng.normal(size=(self.periods, self.levels)) + rng.normal(size=(self.periods, 1))
        x[:, :1] = 1
        return x


def log_gamma(rng, shape, size=None):
    return np.log(rng.gamma(shape + 1, size=size)) + np.log(rng.random(size)) / shape


def hyperparameter(rng, given):
    match given:
        case spec.Gamma(shape, rate):
            return rng.gamma(shape) / rate
        case spec.HalfBeta(alpha, beta):
            return rng.beta(alpha, beta) / 2
    return given


def draw_block(rng, prior, count):
    a = c = kappa2 = 1
    match prior:
        case spec.DoubleGamma():
            a, kappa2 = hyperparameter(rng, prior.a), hyperparameter(rng, prior.kappa2)
            log_variance = log_gamma(rng, a, count) - np.log(a * kappa2 / 2)
        case spec.TripleGamma():
            a, c = hyperparameter(rng, prior.a), hyperparameter(rng, prior.c)
            kappa2 = prior.kappa2 or 2 * rng.f(2 * a, 2 * c)
            log_ratio = log_gamma(rng, a, count) - log_gamma(rng, c, count)
            log_variance = log_ratio + np.log(2 * c / (a * kappa2))
        case spec.Ridge():
            kappa2 = hyperparameter(rng, prior.kappa2)
            log_variance = np.full(count, np.log(2 / kappa2))
        case _:
            log_variance = np.zeros(count)
    log_square = log_variance + np.log(rng.chisquare(1, count))
    if isinstance(prior, spec.InverseGamma):
        log_square = np.log(prior.scale) - log_gamma(rng, prior.shape, count)
    if isinstance(prior, spec.FixedTheta):
        log_square = np.log(prior.theta[:count])
    return {
        "hyper": np.log([a, kappa2, c]),
        "log_variance": log_variance,
        "log_square": log_square,
        "sign": rng.choice([-1.0, 1.0], count),
    }


def draw_errors(rng, prior, periods):
    if not isinstance(prior, spec.StochasticVolatility):
        if isinstance(prior, spec.FixedVariance):
            sigma2 = prior.sigma2
        else:
            scale = rng.gamma(prior.g0) / (prior.g0 / (prior.guess * (prior.c0 - 1)))
            sigma2 = scale / rng.gamma(prior.c0)
        return {"log_sigma2": np.log([sigma2]), "log_variance": np.full(periods, np.log(sigma2))}
    mu = rng.normal(prior.b_mu, prior.B_mu**0.5) if prior.mu is None else prior.mu
    phi = 2 * rng.beta(prior.a0, prior.b0) - 1 if prior.phi is None else prior.phi
    sigma2 = prior.sigma2 or prior.B_sigma * rng.chisquare(1)
    h = rng.normal(size=periods) * sigma2**0.5
    h[0] /= (1 - phi**2) ** 0.5
    for t in range(1, periods):
        h[t] += phi * h[t - 1]
    return {"sv": np.array([mu, phi, sigma2]), "log_variance": mu + h}


def draw_unknowns(rng, prior, design):
    """Every unknown, from its prior, under its name in a snapshot."""
    roots, p0 = design.roots, prior.p0
    p0 = np.full(roots, p0) if isinstance(p0, float) else p0.scale / rng.gamma(p0.shape, size=roots)
    origins = rng.normal(size=roots) * np.sqrt(p0)
    paths = origins[:, None] + rng.normal(size=(roots, design.periods)).cumsum(axis=1)
    unknowns = {"p0": p0, "origins": origins, "paths": paths}
    for role, given, count in (("level", prior.beta, design.levels), ("root", prior.theta, roots)):
        unknowns |= {f"{role}.{k}": v for k, v in draw_block(rng, given, count).items()}
    return unknowns | draw_errors(rng, prior.errors, design.periods)


def values(unknowns, role):
    return unknowns[f"{role}.sign"] * np.exp(unknowns[f"{role}.log_square"] / 2)


def coefficients(unknowns):
    """beta_jt as (..., level, period)."""
    paths = unknowns["paths"]
    beta = np.repeat(values(unknowns, "level")[..., None], paths.shape[-1], axis=-1)
    beta[..., : paths.shape[-2], :] += values(unknowns, "root")[..., None] * paths
    return beta


def draw_response(rng, unknowns, x, design):
    noise = np.exp(unknowns["log_variance"] / 2) * rng.normal(size=design.periods)
    y = (coefficients(unknowns) * x.T).sum(axis=0) + noise
    y[list(design.missing)] = np.nan
    return y


def live_unknowns(chain, design):
    """Views of the chain's own memory, shaped as `draw_unknowns` gives them."""
    arrays = {**chain.sweep.parameters, **chain.sweep.series}
    stride = len(arrays["log_variance"])
    arrays["paths"] = arrays["paths"].reshape(design.roots, stride)[:, : design.periods]
    arrays["log_variance"] = arrays["log_variance"][: design.periods]
    return arrays


def statistics(runs, x):
    """Bounded or light-tailed functions of unknowns and data, each shaped (run, ...)."""
    h, paths = runs["log_variance"], runs["paths"]
    errors = (runs["y"] - (coefficients(runs) * x.T).sum(axis=1)) * np.exp(-h / 2)
    errors = np.nan_to_num(errors)
    steps = np.diff(paths, axis=-1)
    found = {name: runs[name] for name in ("level.hyper", "root.hyper", "sv", "p0") if name in runs}
    found |= {
        "h": h[:, [0, h.shape[1] // 2, -1]],
        "h steps": np.log(np.mean(np.diff(h) ** 2, axis=1) + 1e-9),
        "errors": np.mean(errors**2, axis=1),
        "error lags": np.mean(errors[:, 1:] * errors[:, :-1], axis=1),
        "errors by x": errors @ x / np.linalg.norm(x, axis=0),
        "origins": runs["origins"] / np.sqrt(runs["p0"]),
        "first steps": paths[..., 0] - runs["origins"],
        "steps": np.mean(steps**2, axis=-1),
        "ends": paths[..., -1] / np.sqrt(paths.shape[-1]),
    }
    for role in ("level", "root"):
        size, variance = runs[f"{role}.log_square"], runs[f"{role}.log_variance"]
        log_a = runs[f"{role}.hyper"][:, :1]
        found |= {
            f"{role} variance by a": (log_a - log_a.mean()) * np.tanh(variance / 4 + 1),
            f"{role} size": np.tanh(size / 4 + 0.5),
            f"{role} depth": np.arcsinh(size),
            f"{role} variance": np.arcsinh(variance),
            f"{role} score": np.tanh((size - variance) / 2),
            f"{role} total": np.tanh(size / 4 + 0.5).sum(axis=1) / max(size.shape[1], 1),
        }
    count = paths.shape[1]
    found["level by origin"] = np.tanh(values(runs, "level")[:, :count]) * np.tanh(
        values(runs, "root") * runs["origins"]
    )
    return found | {f"{name} squared": each**2 for name, each in found.items()}


def tuned_chain(rng, prior, design, x, **options):
    """A chain tuned on data of its own, so that its tuning is independent of each run."""
    y = draw_response(rng, draw_unknowns(rng, prior, design), x, design)
    varying = np.arange(design.levels) < design.roots
    seed = np.random.SeedSequence(rng.integers(2**32))
    chain = Chain(y, x, prior, seed=seed, burnin=100, varying=varying, **options)
    chain.advance(100)
    return chain


def geweke(prior, design, runs, *, seed=1, tamper=None, **options):
    """The worst change of a statistic, in standard errors, and its name."""
    rng = np.random.default_rng(seed)
    x = design.regressors(rng)
    chain = tuned_chain(rng, prior, design, x, **options)
    if tamper:
        tamper(chain)
    live = live_unknowns(chain, design)
    before, after = [], []
    for _ in range(runs):
        start = draw_unknowns(rng, prior, design)
        now = {name: live.get(name, start[name]) for name in start}
        for name in start:
            now[name][...] = start[name]
        chain.sweep.refresh()
        for turn in range(ROUNDS):
            y = draw_response(rng, now, x, design)
            if turn == 0:
                before.append(start | {"y": y})
            chain.sweep.observe(y)
            chain.advance(1)
        after.append({name: each.copy() for name, each in now.items()} | {"y": y})

    first, last = (
        statistics({name: np.array([run[name] for run in side]) for name in side[0]}, x)
        for side in (before, after)
    )
    changes = {name: (last[name] - first[name]).reshape(runs, -1) for name in first}
    return max(
        (np.max(np.abs(change.mean(0)) / (change.std(0) / runs**0.5 + 1e-12), initial=0), name)
        for name, change in changes.items()
    )
