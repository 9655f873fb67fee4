import re

import arviz
import numpy as np
import pytest
import xarray

from tests.runs.projects import CHOLESKY, cut_short, differences, write_project
from tvpshrink import fit, open_result
from tvpshrink.plans.fit import FitPlan
from tvpshrink.store import fit_extension, fit_layout


def test_arviz_opens_a_fit_with_the_names_and_shapes_of_the_contract(tmp_path):
    terms = ["x", {"column": "z", "name": "Öl/€"}]
    result = fit(write_project(tmp_path, model={"predictors": terms}), tmp_path / "run.h5")
    data = arviz.from_netcdf(result.path)
    scalars = dict.fromkeys(["sigma2", "a_xi", "a_tau", "kappa2", "lambda2"], ("chain", "draw"))
    vectors = dict.fromkeys(["beta", "sqrt_theta"], ("chain", "draw", "coef"))
    assert {name: each.dims for name, each in data.posterior.items()} == vectors | scalars
    assert data.posterior.coef.values.tolist() == ["intercept", "x", "Öl/€"]
    assert np.array_equal(data.posterior.beta, result.read("beta"))
    assert "beta[Öl/€]" in arviz.summary(data, kind="stats").index


def test_xarray_finds_paths_by_date_that_belong_to_the_numbered_draws(tmp_path):
    result = fit(write_project(tmp_path, model=CHOLESKY))
    with xarray.open_datatree(result.path) as tree:
        assert not tree.coords
        last = tree["paths"].to_dataset().sel(time="2009Q4")
        states = tree["states"].to_dataset().sel(draw=last.draw)
        assert last.beta.shape == (2, 10, 3)
        np.testing.assert_allclose(last.beta, states.final_state, rtol=1e-6, atol=1e-7)
        np.testing.assert_allclose(last.log_variance, states.final_log_variance, atol=1e-5)
        unlearned = tree["posterior"].a_xi.isnull().all(["chain", "draw"])
        assert unlearned.to_series().to_dict() == {"y": True, "x": False, "z": False}


def test_a_file_needs_none_of_the_files_that_it_was_made_from(tmp_path):
    config = write_project(tmp_path, model={"predictors": [{"column": "x", "lags": "0..2"}]})
    made = fit(config, tmp_path / "run.h5").model.equations[0]
    config.unlink()
    (tmp_path / "data.csv").unlink()
    result = open_result(tmp_path / "run.h5")
    assert np.array_equal(result.model.equations[0].x, made.x)
    assert (result.model.dates()[0], result.config.mcmc.seed) == ("2000Q3", 7)


@pytest.mark.parametrize(
    ("setting", "kept"),
    [("path_draws=0", 0), ("path_draws=7", 6), ("path_draws=1000", 120), ("path_budget=3kB", 4)],
)
def test_paths_are_thinned_to_their_number_and_their_budget(cli, tmp_path, setting, kept):
    result = fit(write_project(tmp_path), tmp_path / "run.h5", overrides=[f"output.{setting}"])
    assert result.read_paths("beta").shape == (2, kept // 2, 40, 3)
    assert cli("summarize", result.path).code == 0
    assert arviz.from_netcdf(result.path).paths.beta.size == kept * 120


def test_the_size_of_the_blocks_does_not_change_a_file(tmp_path, monkeypatch):
    config = write_project(tmp_path, model=CHOLESKY)
    whole = fit(config)
    for module in (fit_layout, fit_extension):
        monkeypatch.setattr(module, "SEGMENT_BYTES", 3000)
    fit(config, tmp_path / "run.h5", overrides=["mcmc.draws=45"], jobs=1).close()
    pieced = fit(config, tmp_path / "run.h5", overrides=["output.checkpoint_seconds=1e-4"], jobs=1)
    assert not differences(whole.path, pieced.path)


def test_a_coefficient_is_read_without_its_neighbours(tmp_path):
    result = fit(write_project(tmp_path))
    assert result.file["posterior/beta"].chunks == (1, 60, 1)
    for columns in (slice(1, 2), slice(None, None, 2), slice(0), slice(-2, None)):
        expected = result.file["posterior/beta"][...][..., columns]
        assert np.array_equal(result.read("beta", columns), expected)


def test_the_estimate_of_a_large_file_is_close(tmp_path):
    result = fit(write_project(tmp_path, mcmc={"draws": 3000}, output={"path_draws": 2000}))
    estimate = FitPlan(result.config, result.table).file_bytes
    assert estimate == pytest.approx(result.path.stat().st_size, rel=0.2)


@pytest.mark.parametrize(
    ("segments", "draws", "words"),
    [
        (20, 0, "done 10% .* No chain has left"),
        (120, 20, "done 60% .* first 20 draws of 2 of its 2"),
    ],
)
def test_an_unfinished_fit_has_the_first_draws_and_says_how_far_it_got(
    tmp_path, monkeypatch, segments, draws, words
):
    config, output = write_project(tmp_path), tmp_path / "run.h5"
    cut_short(monkeypatch, config, output, segments)
    partial, whole = open_result(output), fit(config)
    assert (partial.complete, partial.draws) == (False, draws)
    assert re.search(words, partial.progress)
    if draws:
        assert np.array_equal(partial.read("beta"), whole.read("beta")[:, :draws])
        assert np.array_equal(partial.read_paths("beta"), whole.read_paths("beta")[:, :5])


def test_one_shard_alone_gives_the_chains_that_it_ran(tmp_path):
    config = write_project(tmp_path)
    fit(config, tmp_path / "run.h5", shard="2/2")
    assert np.array_equal(
        open_result(tmp_path / "run.h5").read("beta"), fit(config).read("beta")[1:]
    )
