"""The files in downloads/ hold the made-up numbers of clean.csv in the layouts of publishers."""

from pathlib import Path

import numpy as np
import pytest

import tvpshrink
from tvpshrink.models import load_model

FOLDER = Path(__file__).with_name("downloads")
KEYS = {
    "ecb_portal.csv": ("DEMO.M.Y", "DEMO.M.X"),
    "sdmx_long.csv": ("DEMO.M.Y", "DEMO.M.X"),
    "eurostat.tsv": ("M,Y,EA", "M,X,EA"),
}
NAMES = sorted(path.name for path in FOLDER.glob("*sv") if path.name != "clean.csv")


def config_for(name, *, name_predictor=True):
    response, predictor = KEYS.get(name, ("y", "x"))
    model = {"response": response, "predictors": [predictor] if name_predictor else None}
    mcmc = {"chains": 1, "burnin": 10, "draws": 20, "seed": 1}
    return tvpshrink.load_config({"data": {"path": FOLDER / name}, "model": model, "mcmc": mcmc})


@pytest.mark.parametrize("name", NAMES)
def test_a_download_gives_the_draws_of_the_clean_file(name):
    clean, other = (tvpshrink.fit(config_for(n), jobs=1, quiet=True) for n in ("clean.csv", name))
    assert other.model.dates() == clean.model.dates()
    assert np.array_equal(other.file["posterior/beta"], clean.file["posterior/beta"])


@pytest.mark.parametrize("name", NAMES)
def test_no_date_row_number_or_flag_becomes_a_predictor(name):
    model = load_model(config_for(name, name_predictor=False))
    assert np.array_equal(model.values, load_model(config_for("clean.csv")).values)


@pytest.mark.parametrize("name", NAMES)
def test_init_writes_a_config_that_finds_both_series(name, tmp_path):
    tvpshrink.init(FOLDER / name, tmp_path / "run.yaml")
    model = load_model(tvpshrink.load_config(tmp_path / "run.yaml"))
    assert np.array_equal(model.values, load_model(config_for("clean.csv")).values)


def test_fred_md_gives_its_codes(read):
    assert read(FOLDER / "fred_md.csv").codes == {"y": 1, "x": 1}


def test_other_prices_are_there_on_request(values):
    assert values(FOLDER / "yfinance.csv", "Volume x")["Volume x"][:2] == [2000, 2003]


def test_the_header_chooses_the_second_table(read):
    table = read(FOLDER / "factor_library.csv", header=56)
    assert table.timeline.labels == ("2001", "2002", "2003", "2004")
