"""Fits whose draws are made up, so that every table has a known answer."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tvpshrink.config import load_config
from tvpshrink.models import load_model


class MadeUpFit:
    """Independent draws in memory, behind the interface of a fit file."""

    complete, progress, cpu_seconds = True, "", 1.5

    def __init__(self, model, chains, draws, path_draws, name):
        generator = np.random.default_rng(0)
        self.model, self.config, self.path = model, model.config, Path(name)
        self.chains, self.draws, self.path_draws = chains, draws, chains * path_draws
        self.equation_draws = [draws] * len(model.responses)
        widths = {"beta": len(model.coefficient_names), "log_variance": len(model.responses)}
        self.paths = {
            name: generator.normal(0.2, 0.2, (chains, path_draws, model.size, width))
            for name, width in widths.items()
        }
        by_coefficient = generator.normal(0.3, 0.2, (3, chains, draws, widths["beta"]))
        log_variance = generator.normal(0, 0.1, (chains, draws, widths["log_variance"]))
        self.arrays = {
            "beta": by_coefficient[0],
            "sqrt_theta": (by_coefficient[1] - 0.3) / 5,
            "final_state": by_coefficient[2],
            "sigma2": np.exp(log_variance),
            "mean_log_variance": log_variance,
            "final_log_variance": log_variance,
        }
        # Any other parameter is as if fixed, and so has no diagnostics.
        for parameter in model.parameters:
            self.arrays.setdefault(parameter.name, np.ones_like(log_variance))
        self.arrays = {each.name: self.arrays[each.name] for each in model.parameters}

    @property
    def names(self):
        return list(self.arrays)

    def read(self, name, columns):
        return self.arrays[name][..., columns]

    def read_equation(self, equation, name, columns):
        by_coefficient = name in ("beta", "sqrt_theta", "final_state")
        own = self.model.slices[equation] if by_coefficient else slice(equation, equation + 1)
        return self.arrays[name][..., own][..., columns]

    def read_paths(self, name, rows, columns):
        return self.paths[name][:, :, rows, columns]

    def acceptance(self, equation):
        return {"a_xi": np.linspace(0.2, 0.4, self.chains), "unused": np.full(self.chains, np.nan)}


@pytest.fixture
def macro():
    """24 quarters of three series that are far from mean 0 and variance 1."""
    values = np.random.default_rng(1).standard_normal((24, 3)) * [3, 20, 0.1] + [10, 100, -2]
    dates = [f"{2000 + row // 4}Q{row % 4 + 1}" for row in range(24)]
    return pd.DataFrame({"date": dates, **dict(zip("yxz", values.T, strict=True))})


@pytest.fixture
def made_up_fit(macro):
    def make(settings=None, *, data=macro, chains=2, draws=600, path_draws=60, name="run.h5"):
        model = load_model(load_config({}, settings), data)
        return MadeUpFit(model, chains, draws, path_draws, name)

    return make
