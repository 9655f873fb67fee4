"""Defaults, rules between keys, and the messages for breaking them."""

import datetime
import pickle

import pytest

from tvpshrink import InputError, load_config
from tvpshrink.config.prior import PRIOR_TYPES, BetaPrior, GammaPrior

FULL = {
    "data": {"path": "macro.csv", "start": "2000.10"},
    "model": {
        "type": "multivariate",
        "response": ["NO", {"column": "p", "transform": "log_diff", "periods": 12, "scale": True}],
        "predictors": ["null", {"column": "x", "transform": 5, "lags": "0..2", "varying": False}],
        "restrictions": {"NO": {"x": 0}},
    },
    "lpds": {"window": 40},
    "variants": {"ridge": {"prior": {"type": "ridge"}}, "same": None},
}


def test_the_defaults_are_the_papers():
    prior = load_config({}).prior
    assert prior.type == "double_gamma"
    assert prior.a_xi == prior.a_tau == GammaPrior(shape=1, rate=10)
    assert prior.kappa2 == prior.lambda2 == GammaPrior(shape=0.001, rate=0.001)
    assert (prior.p0.nu, prior.p0.c, prior.sigma2.c0, prior.sigma2.g0) == (20, 1, 2.5, 5)
    assert (prior.sv.B_mu, prior.sv.a0, prior.sv.b0, prior.sv.B_sigma) == (100, 20, 1.5, 1)


def test_defaults_follow_the_type_of_prior(load):
    assert load("prior: {type: ridge}").prior.kappa2 == 20
    assert load("prior: {type: horseshoe}").prior.kappa2 is None
    assert load("prior: {type: triple_gamma}").prior.c_xi == BetaPrior(alpha=5, beta=2)


@pytest.mark.parametrize(
    ("kind", "errors", "intercept"),
    [("multivariate", "constant", True), ("cholesky", "sv", False), ("var", "sv", True)],
)
def test_defaults_follow_the_type_of_model(load, kind, errors, intercept):
    model = load(f"model: {{type: {kind}, response: [a, b]}}").model
    assert (model.errors, model.intercept) == (errors, intercept)


def test_an_empty_section_has_its_defaults(load):
    assert load("data:\nmodel:\nprior:\nmcmc:\nvariants:\n") == load_config({})


@pytest.mark.parametrize(
    ("written", "lags"),
    [("2", (2,)), ("0..3", (0, 1, 2, 3)), ("[1..2, 12]", (1, 2, 12)), ("1, 4", (1, 4))],
)
def test_lags_are_numbers_ranges_or_lists(load, written, lags):
    config = load(f"model:\n  predictors:\n  - column: x\n    lags: {written}")
    assert config.model.predictors[0].lags == lags


def test_python_values_are_taken_for_text():
    config = load_config({"data": {"start": datetime.date(2001, 2, 3)}, "model": {"response": 20}})
    assert (config.data.start, config.model.response[0].column) == ("2001-02-03", "20")


@pytest.mark.parametrize("kind", PRIOR_TYPES)
def test_a_config_survives_dumping_and_pickling(load, kind):
    config = load_config({**FULL, "prior": {"type": kind, "p0": 1e-7}})
    for copy in (
        load_config(config.dump()),
        load(config.to_yaml()),
        pickle.loads(pickle.dumps(config)),
    ):
        assert copy == config
        assert copy.variant("ridge") == config.variant("ridge")
        assert copy.variant("ridge").prior.kappa2 == 20


@pytest.mark.parametrize(
    ("section", "setting", "expected"),
    [
        ("mcmc", "drwas: 5", "mcmc.drwas: There is no such key. Did you mean 'draws'?"),
        ("mcmc", "Draws: 5", "Did you mean 'draws'?"),
        ("mcmc", "horizon: 5", "It belongs, indented, under model"),
        ("mcmc", "draws: 0", "mcmc.draws: Expected at least 1"),
        ("mcmc", "draws: 2.5", "Expected a whole number"),
        ("mcmc", "draws: 5,000", "without commas"),
        ("mcmc", "draws: 5.000", "Write 5 or 5000"),
        ("mcmc", "draws: 1e999999999", "Expected a whole number"),
        ("mcmc", "draws:", "found no value"),
        ("mcmc", "sampler: assis", "Did you mean 'asis'?"),
        ("mcmc", "states: awol", "mcmc.states: The collapsed sampler cannot"),
        ("prior", "type: laso", "prior.type: Expected double_gamma | lasso"),
        ("prior", "s0: 1", "applies to prior.type inverse_gamma, not double_gamma"),
        ("prior", "a_xi: 0", "prior.a_xi: Expected a number above 0"),
        ("prior", "a_xi: inf", "Expected a finite number"),
        ("prior", "a_xi: {shape: -1}", "prior.a_xi.shape: Expected a number above 0"),
        ("model", "response: {name: y}", "model.response[0].column: This key is required"),
        ("prior", "sv: {B_mo: 1}", "Did you mean 'B_mu'?"),
        ("prior", "sv: {phi: 1}", "prior.sv.phi: Expected a number below 1"),
        ("lpds", "window: rolling", "Expected 'expanding' or a number"),
        ("model", "standardize: maybe", "Expected true or false"),
        ("model", "frozen_run: 1", "Expected at least 2"),
        ("model", "response: [a, b]", "set type: multivariate"),
        ("model", "response: {column: y, lags: 1}", "Use model.horizon"),
        ("model", "lags: 4", "applies to model.type var"),
        ("model", "predictors: [a, {column: b, lag: 1}]", "[1].lag: There is no such key. Did"),
        ("model", "predictors: [{column: b, lags: -1}]", "'-1' is not a lag"),
        ("model", "predictors: [{column: b, lags: 3..1}]", "Write 1..3"),
        ("model", "predictors: [{column: b, lags: [1, 0..2]}]", "Lag 1 is listed twice"),
        ("model", "predictors: [{column: b, lags: 0..99999999}]", "past the limit"),
        ("model", "predictors: [{column: b, periods: 4}]", "[0].periods: This needs transform"),
    ],
)
def test_a_bad_setting_gives_its_line_and_cause(refusal, section, setting, expected):
    message = refusal(f"# A comment\n{section}:\n  {setting}\n")
    assert "run.yaml, line 3: " in message
    assert expected in message


def test_all_faults_are_reported_at_once(refusal):
    lines = refusal("model:\n  horizon: x\nmcmc:\n  thin: 0\n  chain: 2").splitlines()
    assert [line.split("line ")[1][0] for line in lines] == ["2", "4", "5"]


def test_a_boolean_is_no_number():
    with pytest.raises(InputError, match=r"^mcmc\.draws: Expected a number, but found true"):
        load_config({"mcmc": {"draws": True}})


def test_later_layers_can_blame_a_line(load):
    config = load("model:\n  predictors:\n  - a\n  - b\n")
    assert config.where("model.predictors", 1).endswith("run.yaml, line 4: model.predictors[1]")
    assert str(config.error("mcmc.seed", "Why.")).endswith("run.yaml: mcmc.seed: Why.")


def test_an_intercept_is_true_false_or_constant(load, refusal):
    assert load("model: {intercept: no}").model.intercept is False
    assert load("model: {intercept: constant}").model.intercept == "constant"
    assert refusal("model: {intercept: fixed}").endswith(
        "line 1: model.intercept: Expected true, false or constant, but found 'fixed'."
    )
