"""The joint law of parameters and data, written plainly, and Geweke's (2004) test of a sweep.

Many short, independent runs start from the prior, and alternate drawing y with a sweep. A correct
sweep leaves the mean of every statistic unchanged, and the runs give that change an exact error.

To test a new component, register a draw from its prior with laws.py, and call `geweke`. If it
changes more than a group's prior or h, also subclass `Joint` and pass that as the `law`.
"""

from dataclasses import dataclass, replace

import numpy as np

from tests.sampler import laws
from tvpshrink.sampler import Chain, spec

SWEEPS = 4  # in a run
LIMIT = 4.5  # standard errors; a correct sweep passes 100 statistics 999 times in 1,000
DESCRIBED = {"y", "h", "paths", "origins"} | {
    f"{role}.{name}"
    for role in ("level", "root")
    for name in ("log_square", "log_prior_variance", "sign")
}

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


def draw_block(rng, prior, role, count, columns):
    """The levels or the roots, which belong to the first `count` of the columns."""
    block = {name: np.zeros(count) for name in ("log_prior_variance", "log_square")}
    for group in spec.groups(prior, columns):
        members = np.array(group.columns, int)
        log_factors = np.log(group.factors or np.ones(len(members)))[members < count]
        drawn = laws.draw_group(group.prior, rng, len(log_factors))
        block[spec.labelled("hyper", group.name)] = drawn.pop("hyper")
        for name, each in drawn.items():
            block[name][members[members < count]] = each + log_factors
    block["sign"] = rng.choice([-1.0, 1.0], count)
    return {f"{role}.{name}": each for name, each in block.items()}


def values(unknowns, role):
    return unknowns[f"{role}.sign"] * np.exp(unknowns[f"{role}.log_square"] / 2)


def coefficients(unknowns):
    """beta_jt as (..., level, period)."""
    paths = unknowns["paths"]
    beta = np.repeat(values(unknowns, "level")[..., None], paths.shape[-1], axis=-1)
    beta[..., : paths.shape[-2], :] += values(unknowns, "root")[..., None] * paths
    return beta


def fit(unknowns, x):
    return (coefficients(unknowns) * x.T).sum(axis=-2)


class Joint:
    """The law of the unknowns and the response. Its methods take one run, or a stack of runs."""

    def __init__(self, prior, design):
        self.prior, self.design = prior, design

    def draw_unknowns(self, rng):
        """Every unknown, from its prior, under its name in a snapshot."""
        prior, roots, levels = self.prior, self.design.roots, self.design.levels
        if isinstance(prior.p0, float):
            p0 = np.full(roots, prior.p0)
        else:
            p0 = prior.p0.scale / rng.gamma(prior.p0.shape, size=roots)
        origins = rng.normal(size=roots) * np.sqrt(p0)
        paths = origins[:, None] + rng.normal(size=(roots, self.design.periods)).cumsum(axis=1)
        return (
            {"p0": p0, "origins": origins, "paths": paths}
            | draw_block(rng, prior.beta, "level", levels, levels)
            | draw_block(rng, prior.theta, "root", roots, levels)
            | laws.draw_errors(prior.errors, rng, self.design.periods)
        )

    def errors(self, unknowns, normals):
        """The errors that these standard normals make."""
        return np.exp(unknowns["h"] / 2) * normals

    def normals(self, unknowns, errors):
        """The inverse of `errors`."""
        return errors * np.exp(-unknowns["h"] / 2)

    def weights(self, runs):
        """Of each run, if the target tilts the prior by a known function of the unknowns."""
        return np.ones(len(runs["h"]))

    def draw_response(self, rng, unknowns, x):
        y = fit(unknowns, x) + self.errors(unknowns, rng.normal(size=self.design.periods))
        y[list(self.design.missing)] = np.nan
        return y

    def statistics(self, runs, x):
        """Bounded or light-tailed functions of unknowns and data, each shaped (run, ...).

        An unknown that is not `DESCRIBED` here, such as a new component's, is a statistic as it is.
        """
        h, paths = runs["h"], runs["paths"]
        errors = np.nan_to_num(self.normals(runs, runs["y"] - fit(runs, x)))
        found = {name: runs[name] for name in runs if name not in DESCRIBED}
        found |= {
            "h": h[:, [0, h.shape[1] // 2, -1]],
            "h steps": np.log(np.mean(np.diff(h) ** 2, axis=1) + 1e-9),
            "errors": np.mean(errors**2, axis=1),
            "error lags": np.mean(errors[:, 1:] * errors[:, :-1], axis=1),
            "errors by x": errors @ x / np.linalg.norm(x, axis=0),
            "origins": runs["origins"] / np.sqrt(runs["p0"]),
            "first steps": paths[..., 0] - runs["origins"],
            "steps": np.mean(np.diff(paths, axis=-1) ** 2, axis=-1),
            "ends": paths[..., -1] / np.sqrt(paths.shape[-1]),
        }
        starts = np.tanh(values(runs, "root") * runs["origins"])
        found["level by origin"] = np.tanh(values(runs, "level")[:, : paths.shape[1]]) * starts
        return found | block_statistics(runs, "level") | block_statistics(runs, "root")


def block_statistics(runs, role):
    size, variance = runs[f"{role}.log_square"], runs[f"{role}.log_prior_variance"]
    found = {
        f"{role} size": np.tanh(size / 4 + 0.5),
        f"{role} depth": np.arcsinh(size),
        f"{role} variance": np.arcsinh(variance),
        f"{role} z": np.tanh((size - variance) / 2),
        f"{role} total": np.tanh(size / 4 + 0.5).sum(axis=1) / max(size.shape[1], 1),
    }
    for name in runs:
        if name.startswith(f"{role}.hyper"):
            log_a = runs[name][:, :1]
            found[f"variance by a of {name}"] = (log_a - log_a.mean()) * np.tanh(variance / 4 + 1)
    return found


def live_unknowns(chain, like):
    """Views of the chain's own memory, shaped like these unknowns: series lose their padding."""
    arrays = {**chain.sweep.parameters, **chain.sweep.history}
    live = {}
    for name, each in like.items():
        if name in arrays and each.size:
            live[name] = arrays[name].reshape(*each.shape[:-1], -1)[..., : each.shape[-1]]
        else:
            assert ".hyper" in name or not each.size, f"No snapshot holds {name}."
    return live


def tuned_chain(rng, joint, prior, x, **options):
    """A chain tuned on data of its own, so that its tuning is independent of each run."""
    y = joint.draw_response(rng, joint.draw_unknowns(rng), x)
    varying = np.arange(joint.design.levels) < joint.design.roots
    seed = np.random.SeedSequence(rng.integers(2**32))
    chain = Chain(y, x, prior, seed=seed, burnin=100, varying=varying, **options)
    chain.advance(100)
    return chain


def geweke(prior, design, runs, *, seed=1, tamper=None, law=Joint, **options):
    """The worst change of a statistic or of its square, in standard errors, and its name."""
    rng, joint = np.random.default_rng(seed), law(prior, design)
    x = design.regressors(rng)
    chain = tuned_chain(rng, joint, prior, x, **options)
    if tamper:
        tamper(chain)
    before, after, live = [], [], None
    for _ in range(runs):
        start = joint.draw_unknowns(rng)
        live = live or live_unknowns(chain, start)
        now = start | live
        for name in live:
            live[name][...] = start[name]
        chain.sweep.refresh()
        for sweep in range(SWEEPS):
            y = joint.draw_response(rng, now, x)
            if sweep == 0:
                before.append(start | {"y": y})
            chain.sweep.observe(y)
            chain.advance(1)
        after.append({name: each.copy() for name, each in now.items()} | {"y": y})

    before, after = (
        {name: np.array([run[name] for run in side]) for name in side[0]}
        for side in (before, after)
    )
    first, last = joint.statistics(before, x), joint.statistics(after, x)
    changes = {name: last[name] - first[name] for name in first}
    changes |= {f"{name} squared": last[name] ** 2 - first[name] ** 2 for name in first}
    weights = joint.weights(before)
    changes = {name: (change.T * weights / weights.mean()).T for name, change in changes.items()}
    return max(
        (np.max(np.abs(change.mean(0)) / (change.std(0) / runs**0.5 + 1e-12), initial=0), name)
        for name, change in changes.items()
    )
