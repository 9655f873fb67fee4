"""Whether VARs converge, find drift and forecast well: `python -m tests.evidence.var --help`.

Every config is run under `preset: robust`, unless `--set` says otherwise.
"""

import argparse
import time
from itertools import islice
from pathlib import Path
from resource import RUSAGE_SELF, getrusage
from tempfile import TemporaryDirectory

import tvpshrink
from tests.evidence.var_recovery import DESIGNS, data_sets, recovery


def everyday(path):
    """Configs of common VARs in levels, on all of a FRED-QD file."""

    def var(lags, logs=(), plain=()):
        terms = [{"column": each, "transform": "log", "multiply": 100} for each in logs]
        model = {"type": "var", "lags": lags, "response": [*terms, *plain]}
        return {"data": {"path": path}, "model": model}

    return {
        "monetary": var(4, ["GDPC1", "GDPCTPI"], ["FEDFUNDS"]),
        "labour": var(2, ["PAYEMS", "CPIAUCSL"], ["UNRATE", "GS10"]),
        "spending": var(2, ["GDPC1", "PCECC96", "GPDIC1"]),
        "money": var(4, ["INDPRO", "CPIAUCSL", "OILPRICEx", "M2REAL"], ["UNRATE", "TB3MS"]),
        "unlogged": var(2, plain=["GDPC1", "CPIAUCSL", "FEDFUNDS"]),
    }


def convergence(config, settings):
    """What `fit` reports of each equation, and what it costs."""
    started = time.process_time()
    with TemporaryDirectory() as folder:
        config, path = tvpshrink.load_config(config, settings), Path(folder, "fit.h5")
        with tvpshrink.fit(config, path, jobs=1, quiet=True) as result:
            equations = tvpshrink.summarize(result)["equations"]
    seconds, peak = time.process_time() - started, getrusage(RUSAGE_SELF).ru_maxrss / 1024
    return f"{equations.to_string()}\n{seconds:.0f} CPU s; the peak so far is {peak:.0f} MB"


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
    parser.add_argument("--fred", help="a FRED-QD file; the cases are then those of `everyday`")
    parser.add_argument("--set", action="append", default=[], help="such as mcmc.seed=2")
    parser.add_argument("--sets", type=int, default=40, help="data sets of each design")
    parser.add_argument("--first", type=int, default=0, help="the seed of the first data set")
    parser.add_argument("--stable", action="store_true", help="skip explosive data sets")
    given = parser.parse_intermixed_args()
    settings = ["preset=robust", *given.set]
    for case in given.cases:
        config = everyday(given.fred)[case] if given.fred else case
        print(case, *given.set)
        if given.what == "convergence":
            print(convergence(config, ["mcmc.seed=1", *settings]), flush=True)
        elif given.what == "scores":
            print(scores(config, settings), flush=True)
        else:
            sets = islice(data_sets(DESIGNS[case], given.stable, given.first), given.sets)
            print(recovery(sets, settings).to_string(), flush=True)


if __name__ == "__main__":
    main()
