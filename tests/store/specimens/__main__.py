"""Write a small result of each kind in the current format: `python -m tests.store.specimens`.

Run this once when the format changes. The folders of earlier formats stay as they are.
"""

from pathlib import Path

import numpy as np
import pandas as pd

import tvpshrink
from tvpshrink.store.provenance import FORMAT_VERSION

folder = Path(__file__).parent / f"format-{FORMAT_VERSION}"
folder.mkdir()
values = np.random.default_rng(1).standard_normal((24, 2)).round(2)
data = pd.DataFrame(values, pd.period_range("2000Q1", periods=24, freq="Q"), ["y", "x"])
mcmc = {"chains": 2, "burnin": 100, "draws": 20, "seed": 1}
variants = {"double gamma": None, "lasso": {"prior": {"type": "lasso"}}}

var = {"type": "var", "response": ["y", "x"]}
tvpshrink.fit(
    {"model": var, "mcmc": mcmc, "output": {"path_draws": 4}}, folder / "fit.h5", data=data
)
tvpshrink.lpds(
    {"model": {"response": "y"}, "mcmc": mcmc, "lpds": {"last": 3}, "variants": variants},
    folder / "scores.h5",
    data=data,
)
tvpshrink.simulate(
    {"mcmc": mcmc, "simulate": {"rows": 24, "replications": 3}, "variants": variants},
    folder / "study.h5",
)
