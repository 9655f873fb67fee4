"""An estimate is shown with enough digits to see its uncertainty."""

import numpy as np
import pandas as pd
import pytest

import tvpshrink
from tvpshrink.analysis.tables import compact_beside, rounded_beside
from tvpshrink.report.cells import format_columns


@pytest.mark.parametrize(
    ("value", "sd", "text"),
    [
        (1_000_000.047, 0.12, "1000000.05"),
        (4441.318, 0.155, "4441.32"),
        (1_234_567.0, 2500.0, "1234567"),
        (1.23456e-7, 2e-10, "1.2346e-7"),
        (0.108, 0.078, "0.108"),
        (4441.318, 0.0, "4441"),
        (4441.318, np.nan, "4441"),
    ],
)
def test_digits_are_added_only_where_the_sd_needs_them(value, sd, text):
    assert compact_beside(value, sd) == text


def test_the_quantiles_of_a_large_level_differ():
    x, noise = np.random.default_rng(1).normal(size=(2, 100))
    config = {"model": {"standardize": False}, "mcmc": {"chains": 1, "burnin": 100, "draws": 100}}
    frame = pd.DataFrame({"y": 1e6 + 4441 * x + noise, "x": x})
    with tvpshrink.fit(config, data=frame, overrides={"mcmc.seed": 1}, jobs=1, quiet=True) as fit:
        table = next(t for t in tvpshrink.summarize(fit).tables if t.name == "parameters")
    shown = {column.header: column.values for column in format_columns(table, str)}
    for row in (0, 1):
        assert float(shown["2.5%"][row]) < float(shown["median"][row]) < float(shown["97.5%"][row])


@pytest.mark.parametrize(
    ("value", "sd", "text"),
    [(-3e-26, 0.5, "0"), (3.2e-4, 0.5, "0.0003"), (2e-8, 1e-8, "2.0e-8"), (2.0, 1e9, "2.00")],
)
def test_only_a_tiny_value_far_below_its_sd_is_rounded_away(value, sd, text):
    assert rounded_beside(value, sd) == text
