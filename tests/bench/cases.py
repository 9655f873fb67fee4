"""The regressions that are measured."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd
import yaml

from tvpshrink import Config, load_config
from tvpshrink.models import load_model

ROOT = Path(__file__).parents[2]
DATA = ROOT / "data"

# shrinkTVP's defaults, so that both programs sample one posterior.
PEER_PRIOR = {
    "a_xi": {"shape": 5, "rate": 50},
    "a_tau": {"shape": 5, "rate": 50},
    "p0": 1,
    "sigma2": {"guess": 1},
}


@dataclass(frozen=True)
class Case:
    name: str
    path: Path

    @cached_property
    def config(self) -> Config:
        return load_config(self.path)

    @cached_property
    def equation(self):
        """The regression, or the last and longest row of several."""
        return load_model(self.config).equations[-1]

    @property
    def design(self):
        """The equation as it is sampled: y, then the regressors."""
        frame = pd.DataFrame(self.equation.x).add_prefix("x")
        frame.insert(0, "y", self.equation.y)
        return frame

    @property
    def size(self):
        rows, regressors = self.equation.x.shape
        return {"case": self.name, "T": rows, "d": regressors}


def given_cases(paths):
    return [Case(path.stem, path) for path in paths]


def shipped_cases(*names):
    return given_cases(ROOT / "configs" / f"{name}.yaml" for name in names)


def portable(name, folder):
    """A shipped config without its `output`, whose keys an earlier commit may not know."""
    settings = yaml.safe_load((ROOT / "configs" / f"{name}.yaml").read_text(encoding="utf-8"))
    settings["data"]["path"] = str(ROOT / "configs" / settings["data"]["path"])
    settings.pop("output", None)
    (path := folder / f"{name}.yaml").write_text(yaml.safe_dump(settings), encoding="utf-8")
    return Case(name, path)


def lengthened(case, folder, times):
    """The case's regression on its rows `times` over."""
    name, settings = f"{case.name}_long", case.config.dump()
    pd.concat([case.design] * times).to_csv(folder / f"{name}.csv", index=False)
    model = {"intercept": False, "standardize": False, "errors": settings["model"]["errors"]}
    return _case(folder, name, folder / f"{name}.csv", model, settings["mcmc"], settings["prior"])


def speed_cases(folder):
    """Regressions of the sizes of the paper's simulation, Phillips curve and tenth stock."""
    return [_simulated(folder, "sim3", 200, 3, draws=50_000), _macro(folder), _rates(folder)]


def small_case(folder):
    """The level of the Nile over 100 years, with every default: a fit that is mostly start-up."""
    model = {"response": "flow", "predictors": []}
    return _case(folder, "nile", DATA / "nile.csv", model, mcmc={}, prior={})


def hard_cases(folder):
    """Many predictors, more predictors than rows, and predictors that nearly coincide."""
    return [
        _simulated(folder, "wide100", 400, 100),
        _simulated(folder, "wider_than_long", 80, 100),
        _simulated(folder, "collinear20", 200, 20, correlation=0.99),
    ]


def slow_cases(folder, fred_md):
    """100 regressors on 716 rows, of FRED-MD if its file is given; and 37 under the Lasso."""
    wide = _fred_md(folder, fred_md) if fred_md else _simulated(folder, "wide", 716, 100, 2000)
    lasso = {"type": "lasso", "p0": 1, "sigma2": {"guess": 1}}
    return [wide, _macro(folder, "macro37_lasso", lasso, draws=5000)]


def preset_cases(folder):
    """The speed cases and the example, with only the keys that leave the rest to a preset."""
    cases = []
    for case in [*shipped_cases("us_inflation"), *speed_cases(folder)]:
        settings, path = case.config.dump(), folder / f"{case.name}_presets.yaml"
        terms = ("response", "predictors", "horizon", "intercept")
        kept = {"data": settings["data"], "model": {key: settings["model"][key] for key in terms}}
        path.write_text(yaml.safe_dump(kept | {"mcmc": {"burnin": 500, "draws": 2000}}))
        cases.append(Case(case.name, path))
    return cases


def _simulated(folder, name, rows, regressors, draws=5000, correlation=0.0):
    """The paper's design: a drifting intercept, one constant slope, and the rest zero."""
    generator = np.random.default_rng(1)
    own, common = generator.normal(size=(rows, regressors - 1)), generator.normal(size=(rows, 1))
    x = np.sqrt(1 - correlation) * own + np.sqrt(correlation) * common
    intercept = 1.5 + np.sqrt(0.02) * generator.normal(size=rows).cumsum()
    frame = pd.DataFrame(x).add_prefix("x")
    frame["y"] = intercept - 0.3 * x[:, 0] + generator.normal(size=rows)
    path = folder / f"{name}.csv"
    frame.to_csv(path, index=False)
    return _case(folder, name, path, {"standardize": False}, {"burnin": 1000, "draws": draws})


def _fred_md(folder, path):
    """Next month's CPI inflation, 1960 to 2019, on the first 99 other series that have no gaps."""
    frame = pd.read_csv(path, skiprows=[1], index_col=0, parse_dates=True).dropna(how="all")
    frame = frame.loc["1960-05":"2019-12"]
    others = frame.drop(columns="CPIAUCSL").dropna(axis=1).columns[:99]
    model = {
        "response": {"column": "CPIAUCSL", "transform": "log_diff"},
        "horizon": 1,
        "predictors": [{"column": column, "transform": "fred_md"} for column in others],
    }
    dates = {"start": "1960-05", "end": "2019-12"}
    return _case(folder, "fred_md", path.resolve(), model, {"burnin": 1000, "draws": 2000}, **dates)


def _macro(folder, name="macro37", prior=PEER_PRIOR, draws=20_000):
    """US inflation over the next year on 37 regressors."""
    growth = {"transform": "log_diff", "multiply": 100}
    levels = ["realgdp", "realcons", "realinv", "realgovt", "realdpi", "m1"]
    model = {
        "response": {"column": "cpi", **growth, "periods": 4, "scale": True, "name": "inflation"},
        "horizon": 4,
        "predictors": [
            {"column": "cpi", **growth, "lags": "0..11"},
            *({"column": column, **growth, "lags": "0..2"} for column in levels),
            *({"column": column, "lags": "0..2"} for column in ["tbilrate", "unemp"]),
        ],
    }
    return _case(
        folder, name, DATA / "us_macro.csv", model, {"burnin": 1000, "draws": draws}, prior
    )


def _rates(folder):
    """The daily return of one currency on those of nine others, with stochastic volatility."""
    currencies = ["USD", "AUD", "BRL", "CAD", "GBP", "JPY", "KRW", "MXN", "NOK", "SEK"]
    terms = [{"column": currency, "transform": "log_diff"} for currency in currencies]
    model = {
        "response": terms[-1],
        "predictors": terms[:-1],
        "intercept": False,
        "standardize": False,
        "errors": "sv",
    }
    return _case(folder, "rates9_sv", DATA / "ecb_rates.csv", model, {"burnin": 500, "draws": 2000})


def _case(folder, name, data, model, mcmc, prior=PEER_PRIOR, **dates):
    """Its config has only the keys that are given, so that an earlier commit can read it."""
    settings = {
        "data": {"path": str(data), **dates},
        "model": {"response": "y"} | model,
        "prior": prior,
        "mcmc": mcmc | {"seed": 1},
    }
    path = folder / f"{name}.yaml"
    path.write_text(yaml.safe_dump(settings), encoding="utf-8")
    return Case(name, path)
