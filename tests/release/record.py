"""How the folder 0.1.0 was made: `python -m tests.release.record`, with commit 9e7c6ef installed.

The folder is never made again by a later version, since it is what later versions are held to.
"""

import contextlib
import json
import tempfile
import zipfile
from pathlib import Path
from unittest import mock

import numpy as np
import pandas as pd
import yaml

import tvpshrink
from tests.release import interface
from tests.release.specimens import RELEASE, VERBS, command_lines, describe_equations, run
from tvpshrink.runs import Segments

MCMC = {"chains": 2, "burnin": 60, "draws": 20, "seed": 1}
REGRESSION = {"response": "y", "predictors": ["x", {"column": "z", "transform": "log_diff"}]}
CHOLESKY = {"type": "cholesky", "response": ["y", "x", "z"]}
VAR = {"type": "var", "response": ["y", "x"]}
SV, CONSTANT = {"errors": "sv"}, {"errors": "constant"}
VARIANTS = {"double gamma": None, "lasso": {"prior": {"type": "lasso"}}}
SCORES = {"model": REGRESSION, "lpds": {"last": 3}, "variants": VARIANTS}
STUDY = {"data": {}, "simulate": {"rows": 24, "replications": 3}, "variants": VARIANTS}
CONFIGS = {
    "regression": {"model": REGRESSION | CONSTANT},
    "regression-sv": {"model": REGRESSION | SV | {"horizon": 2}, "prior": {"type": "triple_gamma"}},
    "multivariate": {
        "model": {"type": "multivariate", "response": ["y", "x"]},
        "prior": {"type": "ridge"},
    },
    "cholesky": {"model": CHOLESKY | CONSTANT, "prior": {"type": "lasso"}},
    "cholesky-sv": {
        "model": CHOLESKY | SV,
        "mcmc": MCMC | {"target_ess": 20, "max_draws": 400},
    },
    "var": {"model": VAR | CONSTANT, "prior": {"type": "inverse_gamma"}},
    "var-sv": {"model": VAR | SV, "prior": {"type": "horseshoe"}},
    "scores": SCORES,
    "study": STUDY,
    "unfinished-fit": {"model": REGRESSION | CONSTANT},
    "unfinished-scores": SCORES,
    "unfinished-study": STUDY,
}

# Fits whose equations are recorded. Between them they take every way from data to equations.
_TERMS = [
    {"column": "x", "lags": "0..1", "multiply": 3},
    {"column": "z", "transform": 6},
    {"column": "z", "transform": "pct_change", "periods": 2, "varying": False},
    {"column": "z", "transform": "log", "name": "level"},
    "dummy",
    "gappy",
]
_UNOBSERVED = {"missing_predictors": "unobserved", "frozen": "unobserved", "frozen_run": 3}
_OWN = [{"column": "y", "scale": True}, {"column": "x", "demean": True, "scale": True}, "gappy"]
DESIGNS = [
    {"response": "y", "predictors": _TERMS, "seasonal_dummies": True, "horizon": 1} | _UNOBSERVED,
    {"response": "gappy", "intercept": False, "seasonal_dummies": "constant"},
    {"response": {"column": "y", "transform": "diff"}, "predictors": ["x"], "standardize": False},
    {"response": "y", "predictors": ["x", "z"], "restrictions": {"y": {"intercept": 1, "z": 0}}},
    {"type": "multivariate", "response": ["stale", "zeros"], "predictors": ["x"]} | _UNOBSERVED,
    {"type": "cholesky", "response": ["z", "stale"], "returns": "log"} | _UNOBSERVED,
    {"type": "cholesky", "response": ["z", "y"], "returns": "simple", "demean": True},
    {"type": "var", "response": _OWN, "lags": 2, "exogenous": ["z"], "intercept": False}
    | {"restrictions": {"gappy": {"x_l1": 0.5}}}
    | _UNOBSERVED,
]


def write_designs(data):
    data = data.assign(dummy=1.0 * (data["x"] > 3), gappy=data["y"] ** 2, stale=data["z"] ** 2)
    data["zeros"] = np.where(np.arange(len(data)) % 4 < 2, 0, np.sin(data["y"]))
    data.iloc[12, data.columns.get_loc("gappy")] = np.nan
    data.iloc[[6, 7, 8, 9, 11, 12, 13, 14], data.columns.get_loc("stale")] = 1e4
    recorded = {}
    for number, model in enumerate(DESIGNS, 1):
        config = {"model": model, "mcmc": MCMC | {"draws": 1}, "output": {"path_draws": 0}}
        config["data"] = {"start": "2000Q2", "end": "2006Q2"} if number % 2 else {}
        with tvpshrink.fit(config, f"design-{number}.h5", data=data, jobs=1, quiet=True) as result:
            recorded[result.path.name] = describe_equations(result.model)
    Path("designs.json").write_text(json.dumps(recorded))


def write_files():
    noise = np.random.default_rng(1).standard_normal((3, 28))
    x, z = 3 + 2 * noise[0], 100 * np.exp(0.05 * noise[1].cumsum())
    data = pd.DataFrame({"y": 10 + 1.5 * x + noise[2], "x": x, "z": z}).round(2)
    data.index = pd.period_range("2000Q1", periods=28, freq="Q", name="date")
    data.to_csv("data.csv")
    write_designs(data)
    for name, sections in CONFIGS.items():
        base = {"data": {"path": "data.csv"}, "mcmc": MCMC, "output": {"path_draws": 8}}
        Path(f"{name}.yaml").write_text(yaml.safe_dump(base | sections, sort_keys=False))
        with cut_short(name) if name.startswith("unfinished") else contextlib.nullcontext():
            getattr(tvpshrink, VERBS[name])(f"{name}.yaml", f"{name}.h5", jobs=1, quiet=True)
    tvpshrink.simulate({"model": SV, "simulate": {"rows": 24}, "mcmc": MCMC}, "simulated")


@contextlib.contextmanager
def cut_short(name):
    """Take turns of a few steps, and stop when the second task is near its end."""
    from tvpshrink.runs import pools, turn

    add, near_end = Segments.add, set()

    def short_turn(whole, *arguments):
        stop = min(whole.stop, whole.origin.done + whole.task.steps * 9 // 20)
        return turn.take_turn(turn.Turn(whole.task, whole.origin, stop, 10.0), *arguments)

    def add_and_stop(segments, task, segment, **options):
        add(segments, task, segment, **options)
        if segment.end.done >= 0.8 * task.steps:
            near_end.add(task.key)
        if len(near_end) == 2:
            raise KeyboardInterrupt

    with (
        mock.patch.object(pools, "take_turn", short_turn),
        mock.patch.object(Segments, "add", add_and_stop),
        contextlib.suppress(KeyboardInterrupt),
    ):
        yield
    assert not Path(f"{name}.h5").exists()


def main():
    assert tvpshrink.__version__ == RELEASE.name
    RELEASE.mkdir()
    described = {
        "commands": interface.commands(),
        "config_keys": interface.config_keys(),
        "defaults": [[each, tvpshrink.load_config(each).dump()] for each in interface.BARE_CONFIGS],
        "python": interface.python_names(),
    }
    (RELEASE / "interface.json").write_text(json.dumps(described, indent=1) + "\n")
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        write_files()
        Path("printed.json").write_text(json.dumps({line: run(line) for line in command_lines()}))
        with zipfile.ZipFile(RELEASE / "files.zip", "w", zipfile.ZIP_DEFLATED) as archive:
            for path in sorted(path for path in Path().rglob("*") if path.is_file()):
                archive.write(path)


if __name__ == "__main__":
    main()
