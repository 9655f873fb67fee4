"""What release 0.1.0 stored opens whole, and gives the tables that it gave then.

Tables, columns, facts and rows may be added.
"""

import json

import numpy as np
import pytest

import tvpshrink
from tests.release.specimens import command_lines, describe_equations, run
from tests.store.later_versions import break_models

# These depend on the machine or on a random stream, so only their names are held.
UNREPEATABLE = ("check", "forecast")


@pytest.fixture(scope="module")
def printed(released):
    return json.loads((released / "printed.json").read_text())


def agrees(now, then):
    if isinstance(then, dict):
        return all(key in now and agrees(now[key], value) for key, value in then.items())
    if isinstance(then, list):
        # Each is sought after the place of the one before it, so that their order is held.
        rest = iter(now)
        return all(any(agrees(each, item) for each in rest) for item in then)
    return now == (pytest.approx(then, rel=1e-5, abs=1e-12) if isinstance(then, float) else then)


@pytest.mark.parametrize("line", list(command_lines()))
def test_a_command_prints_what_it_printed(line, released, printed, monkeypatch):
    monkeypatch.chdir(released)
    now, then = run(line), printed[line]
    assert set(then["facts"]) <= set(now["facts"])
    for name, rows in then["tables"].items():
        assert name in now["tables"]
        for row in rows[:1]:
            assert list(now["tables"][name][0])[: len(row)] == list(row), "add columns at the end"
    if not line.startswith(UNREPEATABLE):
        for name, fact in then["facts"].items():
            assert agrees(now["facts"][name], fact), (name, now["facts"][name], fact)
        for name, rows in then["tables"].items():
            assert not [row for row in rows if not agrees(now["tables"][name], [row])], name
            assert agrees(now["tables"][name], rows), f"the order of {name}"


def test_a_fit_has_the_attributes_that_the_docs_showed(released):
    with tvpshrink.open_result(released / "var-sv.h5") as result:
        assert (result.chains, result.draws, result.path_draws) == (2, 20, 8)
        assert (result.complete, result.progress, result.config.mcmc.seed) == (True, "", 1)
        assert (result.path.name, result.file.attrs["format_version"]) == ("var-sv.h5", 1)
        assert {"beta", "sqrt_theta", "sv_mu", "final_state"} <= set(result.names)
        assert list(result.equation_draws) == [20, 20]
        assert result.read("beta").shape == (2, 20, len(result.model.coefficient_names))
        assert result.read_equation(0, "beta").shape == (2, 20, 3)
        assert result.read_paths("beta").shape == (2, 4, 27, 7)
        forecast = tvpshrink.forecast(result, steps=2, draws=50)
        assert (forecast.draws.shape, len(forecast.frame)) == ((50, 2, 2), 4)
        summary = tvpshrink.summarize(result)
        assert summary.warnings
        assert summary.only("verdicts").names == ["verdicts"]
        assert tvpshrink.plot(result, kinds=["paths"]).figures["paths"].axes


def test_simulated_data_keep_their_truth_and_their_config(released):
    truth = tvpshrink.read_truth(released / "simulated")
    assert (truth.beta.tolist(), truth.theta.tolist()) == ([1.5, -0.3, 0], [0.02, 0, 0])
    assert (truth.paths.shape, truth.log_variance.shape) == ((24, 3), (24, 1))
    assert truth.errors["sv_phi"].tolist() == [0.95]
    assert tvpshrink.check(released / "simulated" / "config.yaml").names


@pytest.mark.parametrize("number", range(1, 9))
def test_a_fit_has_the_equations_that_it_was_fitted_to(released, number, monkeypatch):
    break_models(monkeypatch)
    name = f"design-{number}.h5"
    then = json.loads((released / "designs.json").read_text())[name]
    with tvpshrink.open_result(released / name) as result:
        now = describe_equations(result.model)
    assert list(now) == list(then)
    for equation, parts in then.items():
        for part, expected in parts.items():
            if part in ("names", "dates", "intercept"):
                assert now[equation][part] == expected
            else:
                np.testing.assert_allclose(now[equation][part], expected, 1e-10, 1e-12)
