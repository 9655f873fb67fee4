"""Whether VARs converge, find drift and forecast well: `python -m tests.evidence.var --help`.

Every config is run under `preset: robust`, unless `--set` says otherwise.
"""

import argparse
import time
from itertools import count, islice

import numpy as np

import tvpshrink
from tvpshrink.models import build_model, load_model
from tvpshrink.models.layout import lay_out
from tvpshrink.models.recombine import assemble, recombine
from tvpshrink.models.verdicts import verdict_probabilities
from tvpshrink.runs.tasks.chain import start_chain
from tvpshrink.runs.tasks.replication import draw_data_set
from tvpshrink.stats import diagnose

_DRAWS, _DATES = 250, [20, 100, 180]
_FIXED_RUN = ["mcmc.seed=1", "mcmc.burnin=2000"]
_THREE = {"type": "var", "response": ["a", "b", "c"], "lags": 2}
_MIXED = {"a:a_l1": 0.5, "b:b_l1": 0.9, "b:a_l1": -0.2, "c:c_l1": 0.5, "c:a": 0.5, "c:b_l1": 0.2}
_SV = {"mu": 0, "phi": 0.95, "sigma2": 0.03}
DESIGNS = {
    "none": {},
    "few": {"a:a_l1": 0.001, "c:a": 0.004, "b:intercept": 0.01},
    "all": {"intercept": 0.002, "a": 0.001, "b": 0.0005}
    | {f"{series}_l1": 0.0001 for series in "abc"},
}
"""The true theta of each simulated VAR, by coefficient or regressor."""


def everyday(path):
    """Configs of common VARs in levels, on all of a FRED-QD file."""

    def var(lags, logs=(), rates=()):
        terms = [{"column": each, "transform": "log", "multiply": 100} for each in logs]
        model = {"type": "var", "lags": lags, "response": [*terms, *rates]}
        return {"data": {"path": path}, "model": model}

    return {
        "monetary": var(4, ["GDPC1", "GDPCTPI"], ["FEDFUNDS"]),
        "labour": var(2, ["PAYEMS", "CPIAUCSL"], ["UNRATE", "GS10"]),
    }


def convergence(config, settings, equations):
    """Each equation's least ESS and largest R-hat, from the chains that `fit` would run."""
    config = tvpshrink.load_config(config, settings)
    for equation in load_model(config).equations:
        if equations and equation.name not in equations:
            continue
        started, runs = time.process_time(), []
        for number in range(config.mcmc.chains):
            chain = start_chain(equation, config.mcmc, "fit", equation.index, number)
            chain.advance(config.mcmc.burnin)
            runs.append(chain.sample(config.mcmc.fixed_draws, config.mcmc.thin))
        seconds = time.process_time() - started
        found = {
            each.name: diagnose(np.atleast_3d([each.identified(run[each.name]) for run in runs]))
            for each in equation.components.diagnosed
        }
        ess, name = min((np.fmin.reduce(d.ess, initial=np.inf), n) for n, d in found.items())
        rhat = max(np.fmax.reduce(each.rhat, initial=1) for each in found.values())
        yield f"{equation.name:16} ESS {ess:6.0f} {name:22} R-hat {rhat:.3f} {seconds:5.0f} CPU s"


def data_sets(theta, stable):
    """Configs and their data. If `stable`, only those whose true VAR is at no date explosive."""
    design = {"rows": 200, "beta": _MIXED, "theta": theta or 0, "sv": _SV}
    for seed in count():
        config = tvpshrink.load_config(
            {"model": _THREE, "simulate": design, "mcmc": {"seed": seed}}
        )
        data = draw_data_set(config)
        system = assemble(lay_out(config, data.table), data.truth.paths, data.truth.log_variance)
        if not stable or system.largest_root().max() < 1:
            yield config, data, system


def recovery(config, data, system, settings):
    """The shares of true responses in their 80% bands, and of the drifting and the constant
    coefficients that are called time-varying."""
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
    low, high = np.quantile(
        recombine(model, beta, log_variance).impulse_responses(8), [0.1, 0.9], 0
    )
    true, drifts = system.impulse_responses(8)[_DATES], data.truth.theta > 0
    # The order of the series makes some responses exactly zero on impact.
    is_inside = ((low < true) & (true < high))[high > low]
    called = [
        np.mean(is_called, where=some) if some.any() else np.nan for some in (drifts, ~drifts)
    ]
    return is_inside.mean(), *called


def scores(config, settings):
    """The summed log scores from 1990, beside those of the same VAR without drift."""
    variants = {"variants": {"drift": {}, "constant": {"prior": {"theta": 0}}}}
    config = tvpshrink.load_config(tvpshrink.load_config(config, variants), settings)
    result = tvpshrink.lpds(config, overrides={"lpds.start": "1990Q1"}, jobs=1, quiet=True)
    return tvpshrink.summarize(result)["ranking"].to_string()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=["convergence", "recovery", "scores"])
    parser.add_argument("cases", nargs="*", help=f"configs, or for recovery {', '.join(DESIGNS)}")
    parser.add_argument("--fred", help="a FRED-QD file; the cases are then `monetary` or `labour`")
    parser.add_argument("--set", action="append", default=[], help="such as mcmc.seed=2")
    parser.add_argument("--equation", action="append", help="only these, for convergence")
    parser.add_argument("--sets", type=int, default=40, help="data sets of each design")
    parser.add_argument("--stable", action="store_true", help="skip explosive data sets")
    given = parser.parse_intermixed_args()
    settings = ["preset=robust", *given.set]
    for case in given.cases:
        config = everyday(given.fred)[case] if given.fred else case
        print(case, *given.set)
        if given.what == "convergence":
            for line in convergence(config, [*_FIXED_RUN, *settings], given.equation):
                print(" ", line, flush=True)
        elif given.what == "scores":
            print(scores(config, settings), flush=True)
        else:
            sets = islice(data_sets(DESIGNS[case], given.stable), given.sets)
            found = np.array([recovery(*each, settings) for each in sets])
            means, errors = found.mean(axis=0), found.std(axis=0, ddof=1) / np.sqrt(given.sets)
            for row in zip(("covered", "drift found", "false drift"), means, errors, strict=True):
                print("  {:12} {:.2f} ({:.2f})".format(*row), flush=True)


if __name__ == "__main__":
    main()
