from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tvpshrink.config import load_config
from tvpshrink.errors import InputError
from tvpshrink.models import build_model, load_model, simulate_data

CONFIGS = Path(__file__).parents[2] / "configs"
PANEL = (
    *("hicp", "euribor_3m", "euribor_1y", "sentiment", "eurostoxx_broad", "eurostoxx_50"),
    *("reer_cpi", "ip", "loans", "m3", "new_cars", "oil_brent_fwd", "order_books", "unemployment"),
)


@pytest.mark.parametrize(
    ("name", "rows", "coefficients"),
    [
        ("us_phillips", 201, 4),
        ("us_inflation", 198, 6),
        ("us_inflation_sv", 198, 6),
        ("us_inflation_priors", 198, 6),
        ("us_spending", 201, 7),
        ("us_var", 200, 24),
        ("nile", 100, 1),
        ("fx_cholesky", 2558, 406),
    ],
)
def test_an_example_builds_on_the_shipped_data(name, rows, coefficients):
    model = load_model(load_config(CONFIGS / f"{name}.yaml"))
    assert (model.size, len(model.coefficient_names)) == (rows, coefficients)


@pytest.mark.parametrize(
    "path", sorted(CONFIGS.glob("simulate_*.yaml")), ids=lambda path: path.stem
)
def test_a_simulation_example_builds_on_its_own_data(path):
    config = load_config(path)
    model = build_model(config, simulate_data(config, np.random.SeedSequence(1)).table)
    assert model.size == config.simulate.rows


def test_the_currencies_need_their_setting_for_the_frozen_koruna():
    config = load_config(CONFIGS / "fx_cholesky.yaml", {"model.frozen": "error"})
    with pytest.raises(InputError, match="'CZK' is frozen"):
        load_model(config)


def test_the_phillips_curve_has_the_papers_size_on_a_panel_with_its_dates():
    dates = pd.period_range("1993-01", "2010-11", freq="M")
    levels = np.random.default_rng(1).uniform(90, 110, (len(dates), len(PANEL)))
    config = load_config(CONFIGS / "euro_area_phillips.yaml")
    (equation,) = load_model(config, pd.DataFrame(levels, dates, PANEL)).equations
    assert equation.x.shape == (190, 37)
    inflation = np.log(levels[25:, 0] / levels[13:-12, 0])
    np.testing.assert_allclose(equation.y, inflation / inflation.std(ddof=1))
