"""Files that were written once, and that every later version has to read."""

from pathlib import Path

import pytest
import xarray

import tvpshrink
from tvpshrink.store.provenance import FORMAT_VERSION

SPECIMENS = Path(__file__).parent / "specimens"
FORMATS = [SPECIMENS / f"format-{number + 1}" for number in range(FORMAT_VERSION)]

pytestmark = pytest.mark.parametrize("folder", FORMATS, ids=lambda folder: folder.name)


def stored(path, name):
    with xarray.open_datatree(path) as tree:
        return tree[name].load()


def test_an_old_fit_gives_its_estimates_paths_and_forecasts(folder):
    path = folder / "fit.h5"
    parameters = tvpshrink.summarize(path)["parameters"]
    means = parameters.loc[parameters["parameter"] == "beta", "mean"]
    assert means.tolist() == pytest.approx(stored(path, "posterior/beta").mean(["chain", "draw"]))
    assert tvpshrink.summarize(path, table="paths")["paths"]["date"].iloc[-1] == "2005Q4"
    assert list(tvpshrink.forecast(path, steps=2).dates) == ["2006Q1", "2006Q2"]


def test_old_scores_give_their_ranking(folder):
    path = folder / "scores.h5"
    ranking = tvpshrink.summarize(path)["ranking"]
    sums = stored(path, "scores/lpds").sum("time").values
    assert ranking["lpds"].tolist() == pytest.approx(sorted(sums, reverse=True))


def test_an_old_study_gives_its_tables(cli, folder):
    outcome = cli("summarize", folder / "study.h5")
    assert (outcome.code, "lasso" in outcome.out, "avMSE" in outcome.out) == (0, True, True)
