import io
import json

import arviz as az
import numpy as np
import pandas as pd
import pytest

from tvpshrink.analysis import draws as draws_module
from tvpshrink.analysis.fit import summarize_fit
from tvpshrink.analysis.fit.convergence import rhat_text
from tvpshrink.analysis.request import Request
from tvpshrink.errors import InputError
from tvpshrink.report import FORMATS, render

SCALED = {"model.response": {"column": "y", "demean": True, "scale": True}}
CHOLESKY = {"model.type": "cholesky"}


def rows_of(summary, parameter):
    return summary["parameters"].query("parameter == @parameter")


def test_estimates_are_those_of_the_size_of_sqrt_theta(made_up_fit):
    fit = made_up_fit()
    row = rows_of(summarize_fit(fit, Request(interval=0.8)), "sqrt_theta").iloc[1]
    size = np.abs(fit.arrays["sqrt_theta"][..., 1])
    ess = min(az.ess(size, method="bulk"), az.ess(size, method="mean"))
    assert row["coefficient"] == "x"
    assert row["mean":"sd"].tolist() == pytest.approx([size.mean(), size.std(ddof=1)])
    assert row["lower":"upper"].tolist() == pytest.approx(np.quantile(size, [0.1, 0.5, 0.9]))
    assert row["ess":"rhat"].tolist() == pytest.approx([ess, size.size / ess, az.rhat(size)])


@pytest.mark.parametrize("block", [1, 2400, 10**6])
def test_original_units_give_the_same_regression_line(made_up_fit, macro, monkeypatch, block):
    monkeypatch.setattr(draws_module, "_COLUMN_VALUES", block)
    fit = made_up_fit(SCALED)
    (equation,) = fit.model.equations
    sampled, original = summarize_fit(fit), summarize_fit(fit, Request(units="original"))
    raw = np.column_stack([np.ones(24), macro[["x", "z"]]])
    for pick in (lambda s: rows_of(s, "beta")["mean"], lambda s: s["verdicts"]["final_mean"]):
        expected = equation.original_response(equation.x @ pick(sampled))
        np.testing.assert_allclose(raw @ pick(original), expected)
    ratio = rows_of(original, "sigma2")["mean"] / rows_of(sampled, "sigma2")["mean"]
    assert ratio.item() == pytest.approx(equation.scaling.y_scale**2)
    assert original["verdicts"]["p_zero"][1:].equals(sampled["verdicts"]["p_zero"][1:])


def test_verdicts_come_first_and_the_page_fits_80_columns(made_up_fit, macro):
    fit = made_up_fit(data=macro.rename(columns={"x": "unemployment"}))
    fit.arrays["beta"][..., 1] = -(np.abs(fit.arrays["beta"][..., 1]) ** 200)
    fit.arrays["kappa2"] = np.exp(1000 * fit.arrays["final_log_variance"])
    lines = render(summarize_fit(fit)).splitlines()
    assert max(map(len, lines)) <= 80
    headers = [line.split() for line in lines if line.startswith(("coefficient ", "parameter "))]
    assert [(header[1], header[-1]) for header in headers] == [("verdict", "sd"), ("mean", "R-hat")]


def test_csv_has_a_row_a_parameter_with_its_verdict(made_up_fit):
    summary = summarize_fit(made_up_fit())
    frame = pd.read_csv(io.StringIO(render(summary, "csv")))
    assert frame["parameter"].tolist() == [
        *["beta"] * 3,
        *["sqrt_theta"] * 3,
        *["sigma2", "a_xi", "a_tau", "kappa2", "lambda2"],
    ]
    assert frame["verdict"][:3].tolist() == summary["verdicts"]["verdict"].tolist()


def test_acceptance_gives_the_range_over_chains_of_the_moves_made(made_up_fit):
    summary = summarize_fit(made_up_fit())
    assert "Acceptance rates" not in render(summary)
    assert "Acceptance rates" in render(summary.in_detail())
    (row,) = summary["acceptance"].to_numpy()
    assert row.tolist() == ["y", "a_xi", pytest.approx(0.3), 0.2, 0.4]


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize(
    ("settings", "sizes"),
    [
        ({"model.predictors": [], "model.intercept": False}, {}),
        ({"model.type": "var"}, {"chains": 1, "draws": 1, "path_draws": 0}),
        (CHOLESKY, {"chains": 1, "draws": 5}),
    ],
)
def test_degenerate_fits_are_summarised(made_up_fit, settings, sizes, format):
    summary = summarize_fit(made_up_fit(settings, **sizes), Request(units="original"))
    assert "sigma2" in render(summary.in_detail(), format)


def test_fixed_parameters_raise_no_warning(made_up_fit):
    fit = made_up_fit({"prior.theta": 0, "prior.sigma2": 1})
    fit.arrays["sqrt_theta"][:], fit.arrays["sigma2"][:] = 0, 1
    summary = summarize_fit(fit)
    assert not summary.warnings
    assert summary.facts["converged"]
    assert (summary["verdicts"]["p_time_varying"] == 0).all()


def test_chains_that_disagree_are_named_with_a_remedy(made_up_fit):
    fit = made_up_fit({"mcmc.sampler": "gibbs"})
    fit.arrays["beta"][0, :, 2] += 1
    summary = summarize_fit(fit)
    (warning,) = summary.warnings
    assert not summary.facts["converged"]
    for words in ("not converged", "1 of 7", "beta[z]", "mcmc.draws", "mcmc.burnin", "collapsed"):
        assert words in warning


@pytest.mark.parametrize("runaway", [1e4, np.inf, np.nan])
def test_a_collapsed_volatility_is_named(made_up_fit, runaway):
    fit = made_up_fit(CHOLESKY)
    fit.arrays["sv_sigma2"] = np.exp(fit.arrays["mean_log_variance"])
    assert summarize_fit(fit).facts["converged"]
    fit.arrays["sv_sigma2"][0, 500:, 1] = runaway
    warning = summarize_fit(fit).warnings[0]
    assert "volatility of x has collapsed" in warning


def test_slow_hyperparameters_do_not_discredit_the_coefficients(made_up_fit):
    fit = made_up_fit()
    fit.arrays["a_xi"] = fit.arrays["sigma2"].cumsum(axis=1)
    (warning,) = summarize_fit(fit).warnings
    assert warning.startswith("The coefficients and errors have converged")


def test_a_target_missed_at_the_cap_is_said(made_up_fit):
    settings = {"mcmc.target_ess": 5000, "mcmc.draws": 100, "mcmc.max_draws": 600}
    (warning,) = summarize_fit(made_up_fit(settings)).warnings
    assert "mcmc.target_ess is not met" in warning
    assert "mcmc.max_draws" in warning


def test_an_rhat_that_passes_is_not_rounded_up_to_the_limit():
    assert [*map(rhat_text, (1.0046, 1.0098, 1.01, 1.0126))] == ["1.005", "1.009", "1.010", "1.013"]


def test_too_few_draws_are_never_called_converged(made_up_fit):
    summary = summarize_fit(made_up_fit(draws=3))
    assert "too few draws" in summary.warnings[0]
    assert not summary.facts["converged"]


@pytest.mark.parametrize("draws", [0, 600])
def test_an_unfinished_run_says_how_far_it_got(made_up_fit, draws):
    fit = made_up_fit(draws=draws)
    fit.complete, fit.progress = False, "Half done."
    summary = summarize_fit(fit)
    assert "Half done." in summary.warnings[0]
    assert bool(summary.tables) == bool(draws)


def test_406_coefficients_fit_on_a_screen_and_are_all_in_json(made_up_fit):
    data = pd.DataFrame(np.random.default_rng(0).standard_normal((60, 29))).add_prefix("s")
    summary = summarize_fit(made_up_fit(CHOLESKY, data=data, draws=10, path_draws=0))
    lines = render(summary).splitlines()
    assert len(lines) <= 40
    assert max(map(len, lines)) <= 80
    counts = summary["equations"][["time_varying", "constant", "zero"]]
    assert counts.sum(axis=1).tolist() == list(range(29))
    assert len(json.loads(render(summary, "json"))["tables"]["verdicts"]["rows"]) == 406


def test_one_equation_or_coefficient_is_shown_on_request(made_up_fit):
    fit = made_up_fit(CHOLESKY)
    summary = summarize_fit(fit, Request(equations=["z"], coefficients=["z:x"]))
    assert [table.name for table in summary.shown] == ["verdicts", "parameters"]
    assert rows_of(summary, "beta")["mean"].item() == pytest.approx(
        fit.arrays["beta"][..., 2].mean()
    )
    with pytest.raises(InputError, match="--equation: The model has no 'w'"):
        summarize_fit(fit, Request(equations=["w"]))


def test_a_var_reports_its_share_of_explosive_draws(made_up_fit):
    fit = made_up_fit({"model.type": "var", "model.standardize": False})
    fit.arrays["final_state"][:] = 0
    fit.arrays["final_state"][0, :300, fit.model.coefficient_names.index("x:x_l1")] = -1.1
    assert summarize_fit(fit).facts["explosive_share"] == 0.25
