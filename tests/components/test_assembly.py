from dataclasses import replace

import numpy as np
import pytest

import tvpshrink
from tests.predict.cases import SHORT, monthly
from tvpshrink import TvpshrinkError, load_config
from tvpshrink.components import Component, Components, Design, ErrorScale, Shrinkage
from tvpshrink.components.constant_variance import SIGMA2, ConstantVariance
from tvpshrink.components.random_walk import BETA
from tvpshrink.config.prior import PRIOR_TYPES
from tvpshrink.models import load_model
from tvpshrink.runs.tasks.chain import start_chain

DESIGN = Design(np.ones(2, bool), None, 1.0, y=np.arange(5.0), x=np.ones((5, 2)))


@pytest.mark.parametrize("kind", PRIOR_TYPES)
@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"model.errors": "sv", "prior.sv.phi": 0.9},
        {"prior.theta": 0.1, "prior.sigma2": 1},
        {"model.intercept": "constant", "model.predictors": []},
        {"model.intercept": False, "model.predictors": []},
    ],
    ids=["default", "sv", "fixed", "no drift", "no coefficients"],
)
def test_an_equation_declares_just_what_its_chain_records(kind, settings):
    config = load_config({"prior": {"type": kind}, "mcmc": SHORT}, settings)
    equation = load_model(config, monthly()).equations[0]
    shapes = {name: a.shape[1:] for name, a in start_chain(equation, config.mcmc).sample(1).items()}
    assert shapes == {
        parameter.name: (len(equation.names),) if parameter.by_coefficient else ()
        for parameter in equation.components.parameters
    }


def test_a_fixed_hyperparameter_is_not_declared():
    components = Components.of(load_config({"prior": {"a_xi": 0.1, "lambda2": 2}}), DESIGN)
    names = [parameter.name for parameter in components.diagnosed]
    assert names == ["beta", "sqrt_theta", "sigma2", "a_tau", "kappa2"]


@pytest.mark.parametrize(
    ("declared", "message"),
    [
        ((), "records sigma2, which no component declares"),
        ((SIGMA2, replace(SIGMA2, name="nu")), "declares nu, which the sampler does not record"),
        ((SIGMA2, replace(SIGMA2, name=BETA.name)), "Two components declare beta"),
    ],
)
@pytest.mark.parametrize("run", [tvpshrink.fit, tvpshrink.lpds])
def test_a_wrong_declaration_stops_the_run(monkeypatch, declared, message, run):
    monkeypatch.setattr(ConstantVariance, "parameters", declared)
    with pytest.raises(TvpshrinkError, match=message):
        run({"mcmc": SHORT, "lpds": {"last": 1}}, data=monthly(), jobs=1, quiet=True)


@pytest.mark.parametrize(
    ("base", "missing"),
    [(Component, "predict"), (Shrinkage, "laws"), (ErrorScale, "log_variance_ahead")],
)
def test_a_missing_override_fails(base, missing):
    others = dict.fromkeys(base.__abstractmethods__ - {missing})
    with pytest.raises(TypeError, match=missing):
        type("Unfinished", (base,), others)(load_config({}), DESIGN)
