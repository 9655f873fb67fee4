"""What the summary says of a fit under the robust preset."""

import numpy as np
import pytest

from tvpshrink.analysis.fit import summarize_fit
from tvpshrink.analysis.units import coefficient_units, response_units
from tvpshrink.config import load_config
from tvpshrink.models import load_model


@pytest.mark.parametrize("describe", [coefficient_units, response_units])
def test_scale_free_units_are_those_of_the_errors(macro, describe):
    model = load_model(load_config({"model": {"scale_free": True}}), macro)
    assert "over the sd of its errors" in describe(model, original=False)
    assert "errors" not in describe(model, original=True)


def test_an_approximation_in_a_later_equation_is_named(made_up_fit, macro):
    responses = ["y", {"column": "x", "transform": "diff", "periods": 4}, "rate"]
    settings = {"model.type": "multivariate", "model.response": responses}
    settings |= {"model.predictors": [], "model.overlap": "auto", "model.frozen": "rounded"}
    data = macro.assign(rate=np.resize([0, 0.25, 0, -0.5], len(macro)))
    fit = made_up_fit(settings, data=data)
    run = summarize_fit(fit).notes[0]
    assert f"no exact posterior) for {fit.model.responses[1]}, a rounded" in run
    assert "approximately) for rate." in run


@pytest.mark.parametrize(
    ("settings", "is_noted"),
    [({"prior.p0": "free"}, True), ({"prior.p0": "free", "prior.theta": 0}, False), ({}, False)],
)
def test_a_free_start_says_that_beta_is_not_the_path(made_up_fit, settings, is_noted):
    table = next(t for t in summarize_fit(made_up_fit(settings)).tables if t.name == "parameters")
    for shown in (table, table.brief):
        assert any("far from its path" in note for note in shown.notes) == is_noted
