import numpy as np
import pandas as pd
import pytest

import tvpshrink

SHORT = {"chains": 2, "burnin": 30, "draws": 60, "seed": 1}


@pytest.fixture(scope="session")
def fit(tmp_path_factory):
    """Fit noise in some columns, quarterly from 2000: `fit("name", ["y", "x"], prior=...)`."""

    def run(name, columns=("y", "x", "z"), *, index=None, verb=tvpshrink.fit, **config):
        index = pd.period_range("2000Q1", periods=40, freq="Q") if index is None else index
        values = 3 + np.random.default_rng(0).standard_normal((len(index), len(columns)))
        path = tmp_path_factory.mktemp("fit") / f"{name}.h5"
        data = pd.DataFrame(values, index, list(columns))
        verb({"mcmc": SHORT, **config}, path, data=data, jobs=1, quiet=True).close()
        return path

    return run


@pytest.fixture(scope="session")
def regression(fit):
    return fit("plain", model={"horizon": 1})


@pytest.fixture(scope="session")
def lasso(fit):
    return fit("lasso", model={"horizon": 1}, prior={"type": "lasso"})


@pytest.fixture(scope="session")
def var(fit):
    return fit("var", model={"type": "var"})


@pytest.fixture(scope="session")
def scores(fit):
    variants = {"dense": {"prior": {"type": "ridge"}}, "sparse": {}}
    lpds = {"last": 5, "draws": 60}
    return fit("scores", verb=tvpshrink.lpds, lpds=lpds, variants=variants)


@pytest.fixture(scope="session")
def study(tmp_path_factory):
    config = {"mcmc": SHORT, "simulate": {"rows": 30, "replications": 3}}
    path = tmp_path_factory.mktemp("study") / "study.h5"
    tvpshrink.simulate(config, path, jobs=1, quiet=True).close()
    return path


@pytest.fixture
def panels():
    """The axes of every page of one kind, in order."""

    def draw(kind, *files, **options):
        figures = tvpshrink.plot(*files, kinds=kind, **options).figures.values()
        return [axes for figure in figures for axes in figure.axes]

    return draw
