"""Simulated VARs whose coefficients drift, and how much of that a fit and an oracle recover."""

from dataclasses import replace
from itertools import count

import numpy as np
import pandas as pd

import tvpshrink
from tvpshrink.data import Table
from tvpshrink.models import Simulation, build_model
from tvpshrink.models.layout import lay_out
from tvpshrink.models.recombine import assemble, recombine
from tvpshrink.models.verdicts import verdict_probabilities
from tvpshrink.runs.tasks.chain import start_chain
from tvpshrink.runs.tasks.replication import draw_data_set

_ROWS, _DRAWS, _DATES = 200, 250, [20, 100, 180]
_THREE = {"type": "var", "response": ["a", "b", "c"], "lags": 2}
_MIXED = {"a:a_l1": 0.5, "b:b_l1": 0.9, "b:a_l1": -0.2, "c:c_l1": 0.5, "c:a": 0.5, "c:b_l1": 0.2}
_SV = {"mu": 0, "phi": 0.95, "sigma2": 0.03}
DESIGNS = {
    "none": {},
    "few": {"a:a_l1": 0.001, "c:a": 0.004, "b:intercept": 0.01},
    "all": {"intercept": 0.002, "a": 0.001, "b": 0.0005}
    | {f"{series}_l1": 0.0001 for series in "abc"},
    "steady": {"a:a_l1": (0.9, 0.0), "b:a_l1": (-0.5, 0.5), "c:a": (0.0, 1.2)},
}
"""By coefficient or regressor: its true theta, or the two ends of a straight path."""
_SEEN, _PLAIN = 10, 1000  # the oracle's Bayes factors


def data_sets(design, stable, first):
    """Configs and their data. If `stable`, only those whose true VAR is at no date explosive."""
    ends = {name: each for name, each in design.items() if isinstance(each, tuple)}
    theta = {name: each for name, each in design.items() if name not in ends}
    settings = {"rows": _ROWS, "beta": _MIXED, "theta": theta or 0, "sv": _SV}
    for seed in count(first):
        config = tvpshrink.load_config(
            {"model": _THREE, "simulate": settings, "mcmc": {"seed": seed}}
        )
        data = draw_data_set(config)
        data = _with_straight_paths(config, data, ends) if ends else data
        system = assemble(lay_out(config, data.table), data.truth.paths, data.truth.log_variance)
        if not stable or system.largest_root().max() < 1:
            yield config, data, system


def _with_straight_paths(config, data, ends):
    """Draw the series again. A line's theta is that of a random walk with as wide a spread."""
    paths, theta = data.truth.paths.copy(), data.truth.theta.copy()
    for name, (first, last) in ends.items():
        column = data.truth.coefficient_names.index(name)
        paths[:, column] = np.linspace(first, last, _ROWS)
        theta[column] = 6 * paths[:, column].var() / _ROWS
    system = assemble(lay_out(config, data.table), paths, data.truth.log_variance)
    generator, y = np.random.default_rng(config.mcmc.seed), [np.zeros(3), np.zeros(3)]
    for lags, impact in zip(system.lag_matrices(), system.impact(), strict=True):
        y.append(lags @ np.concatenate([y[-1], y[-2]]) + impact @ generator.standard_normal(3))
    table = Table(data.table.timeline, dict(zip("abc", np.transpose(y), strict=True)))
    return Simulation(table, replace(data.truth, paths=paths, theta=theta))


def oracle(config, data):
    """Each coefficient's log Bayes factor for its true theta against 0, given the true volatility
    and every other theta. The levels have a flat prior."""
    model = build_model(tvpshrink.load_config(config, ["model.standardize=false"]), data.table)
    periods, factors = np.arange(_ROWS), []
    for equation, own in zip(model.equations, model.layout.slices, strict=True):
        walks = [
            theta * np.outer(x, x) * np.minimum.outer(periods, periods)
            for theta, x in zip(data.truth.theta[own], equation.x.T, strict=True)
        ]
        covariance = np.diag(np.exp(data.truth.log_variance[:, equation.index])) + sum(walks)
        whole = _log_evidence(equation, covariance)
        factors += [whole - _log_evidence(equation, covariance - walk) for walk in walks]
    return np.array(factors)


def _log_evidence(equation, covariance):
    root = np.linalg.cholesky(covariance)
    whitened = np.linalg.solve(root, np.column_stack([equation.x, equation.y]))
    *levels, residual = np.abs(np.linalg.qr(whitened, mode="r").diagonal())
    return -np.log(root.diagonal()).sum() - np.log(levels).sum() - residual**2 / 2


def recovered(config, data, system, settings):
    """For one data set: (hits, trials) of each share that `recovery` reports."""
    evidence = oracle(config, data)
    config = tvpshrink.load_config(config, ["mcmc.burnin=150", *settings])
    model, paths, is_called = build_model(config, data.table), [], []
    for equation in model.equations:
        chain = start_chain(equation, config.mcmc, "evidence", equation.index)
        chain.advance(config.mcmc.burnin)
        draws, own = zip(*((chain.sample(1), chain.paths()) for _ in range(_DRAWS)), strict=True)
        paths.append([np.array(series)[:, _DATES] for series in zip(*own, strict=True)])
        joined = {name: np.concatenate([each[name] for each in draws]) for name in draws[0]}
        is_called += list(verdict_probabilities(equation, joined).argmax(axis=1) == 0)
    beta, log_variance = map(np.dstack, zip(*paths, strict=True))
    responses = recombine(model, beta, log_variance).impulse_responses(8)
    low, high = np.quantile(responses, [0.1, 0.9], 0)
    true, drifts = system.impulse_responses(8)[_DATES], data.truth.theta > 0
    is_called = np.array(is_called)
    outcomes = {
        # The order of the series makes some responses exactly zero on impact.
        "covered": ((low < true) & (true < high))[high > low],
        "drift found": is_called[drifts],
        "by the oracle": evidence[drifts] > np.log(_SEEN),
        "found where it sees it": is_called[evidence > np.log(_SEEN)],
        "where it is plain to it": is_called[evidence > np.log(_PLAIN)],
        "false drift": is_called[~drifts],
    }
    return {name: (each.sum(), each.size) for name, each in outcomes.items()}


def recovery(sets, settings):
    """Each share over all data sets, with a standard error that allows for their clustering."""
    found, rows = [recovered(*each, settings) for each in sets], {}
    for name in found[0]:
        hits, trials = np.transpose([each[name] for each in found])
        if total := trials.sum():
            share = hits.sum() / total
            rows[name] = share, np.linalg.norm(hits - share * trials) / total, total
    return pd.DataFrame.from_dict(rows, "index", columns=["share", "error", "of"]).round(2)
