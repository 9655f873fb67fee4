"""The verdict on the intercept is about the intercept that is shown."""

import numpy as np
import pytest

from tvpshrink.analysis import draws as draws_module
from tvpshrink.analysis.fit import summarize_fit
from tvpshrink.analysis.request import Request
from tvpshrink.report import render

ORIGINAL = Request(units="original")


@pytest.fixture
def line(made_up_fit):
    """A fit whose constant coefficients, in original units, scatter around `alpha` and `slope`."""

    def make(alpha, slope, response="y"):
        fit = made_up_fit({"model.predictors": ["x"], "model.response": response})
        scaling = fit.model.equations[0].scaling
        noise = np.random.default_rng(2).standard_normal((2, 2, 600))
        alphas, slopes = alpha + 0.08 * noise[0], slope * (1 + 0.01 * noise[1])
        at_means = alphas + slopes * scaling.x_centre[1] - scaling.y_centre
        beta = np.stack([at_means, slopes * scaling.x_scale[1]], axis=-1) / scaling.y_scale
        fit.arrays |= {"beta": beta, "final_state": beta.copy(), "sqrt_theta": 0 * beta}
        return fit

    return make


def intercept(fit, request=None):
    return summarize_fit(fit, request)["verdicts"].iloc[0]


def test_an_intercept_that_is_zero_at_the_means_is_constant_where_it_is_not(line, macro):
    fit = line(0.28, -0.28 / macro["x"].mean())
    assert intercept(fit)["verdict"] == "zero"
    row = intercept(fit, ORIGINAL)
    assert (row["verdict"], row["final_mean"]) == ("constant", pytest.approx(0.28, abs=0.01))


@pytest.mark.parametrize("block", [1, 10**6])
@pytest.mark.parametrize("response", ["y", {"column": "y", "demean": True, "scale": True}])
def test_an_alpha_of_zero_is_called_zero(line, response, block, monkeypatch):
    monkeypatch.setattr(draws_module, "_COLUMN_VALUES", block)
    fit = line(0, 1, response)
    assert intercept(fit)["verdict"] == "constant"
    # P(z^2 < 2) for a standard normal z, with a Monte Carlo error of 0.01.
    assert intercept(fit, ORIGINAL)["p_zero"] == pytest.approx(0.843, abs=0.04)


def test_only_a_slope_that_drifts_makes_the_intercept_drift(line):
    fit = line(0, 1)
    # The bar is near 6 / 24 for the slope, and x's mean lies five of its sds from 0.
    fit.arrays["sqrt_theta"][0, :, 1], fit.arrays["sqrt_theta"][1, :200, 1] = 1, 0.1
    assert intercept(fit, ORIGINAL)["p_time_varying"] == 0.5
    assert intercept(fit)["p_time_varying"] == 0
    assert "drifts because slopes do" in render(summarize_fit(fit, ORIGINAL), width=200)


def test_scripts_can_keep_the_sampled_verdict_while_people_see_the_shown_one(line):
    summary = summarize_fit(line(0, 1), Request("original", sampled_verdicts=True))
    for row in (summary["verdicts"].iloc[0], summary.flat.frame.iloc[0]):
        assert (row["verdict"], row["shown_verdict"]) == ("constant", "zero")
    assert ["intercept", "zero"] in [text.split()[:2] for text in render(summary).splitlines()]
