"""Forecasts of US series against an AR(4): `python -m tests.evidence.race FRED_QD.csv`.

A target is the mean over the next h quarters of a series' growth, or of a rate's change. Its
predictors are four own lags and the eight others below. The rival is a direct AR(4), by least
squares. The file is McCracken and Ng's FRED-QD.
"""

import argparse
import time

import numpy as np

import tvpshrink

TARGETS = ("GDPC1", "GDPCTPI", "CPIAUCSL", "UNRATE", "INDPRO", "GS10")
_CHANGING = ("PAYEMS", "HOUST", "OILPRICEx", "M2REAL", "UNRATE", "FEDFUNDS")
_SPREADS = ("BAA10YM", "GS10TB3Mx")
_RATES = ("UNRATE", "FEDFUNDS", "GS10", "TB3MS")
_BEFORE_2020 = 100  # of the scored quarters


def change(column, periods=1, **keys):
    """The mean change a quarter over so many periods, annualised if it is a growth rate."""
    transform, factor = ("diff", 1) if column in _RATES else ("log_diff", 400)
    term = {"transform": transform, "periods": periods, "multiply": factor / periods}
    return {"column": column, **term, **keys}


def case(path, target, horizon):
    others = [change(column) for column in _CHANGING if column != target]
    return {
        "preset": "robust",
        "data": {"path": path},
        "model": {
            "response": change(target, horizon, name="target"),
            "horizon": horizon,
            "predictors": [change(target, lags="0..3", name="own"), *others, *_SPREADS],
        },
        "mcmc": {"chains": 1, "burnin": 200, "seed": 1},
        "lpds": {
            "start": "1995Q1",
            "draws": 100,
            "warm_burnin": 10,
            "benchmarks": ["ar4"],
            "adaptive": False,
        },
    }


def figures(result, dates):
    """The RMSE over the rival's, the coverage of the 90% interval, and the mean gain in score."""
    mean, pit, score = (result.read(name)[:, dates, 0] for name in ("mean", "pit", "lpds"))
    errors = np.linalg.norm(mean - result.targets.observed[dates, 0], axis=1)
    return errors[0] / errors[1], np.mean(abs(pit[0] - 0.5) < 0.45), np.mean(score[0] - score[1])


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("path")
    parser.add_argument("targets", nargs="*", default=TARGETS)
    parser.add_argument("--set", action="append", default=[], help="such as prior.type=lasso")
    given = parser.parse_args()
    for horizon in (1, 4):
        started, rows = time.process_time(), []
        for target in given.targets:
            config = case(given.path, target, horizon)
            with tvpshrink.lpds(config, overrides=given.set, jobs=1, quiet=True) as result:
                rows.append([figures(result, slice(stop)) for stop in (_BEFORE_2020, None)])
        print(f"h = {horizon}, {time.process_time() - started:.0f} CPU s:", *given.targets)
        spans = np.array(rows).transpose(1, 2, 0)
        for span, (ratio, covered, gain) in zip(("to 2019", "all"), spans, strict=True):
            print(f"  {span}: RMSE ratio", ratio.round(2), f"{np.exp(np.log(ratio).mean()):.3f}")
            print("    90% cover", covered.round(2), f"{covered.mean():.3f}")
            print("    score gain", gain.round(2), f"{gain.mean():.3f}", flush=True)


if __name__ == "__main__":
    main()
