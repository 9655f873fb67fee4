import pandas as pd
import pytest

import tvpshrink
from tvpshrink.config import load_config
from tvpshrink.config.idle import idle_key_warnings

IDLE = {
    "prior.sigma2": (0.5, {"model.errors": "sv"}),
    "prior.sv": ({"a0": 5}, {}),
    "prior.sv.B_mu": (1, {"model.errors": "sv", "prior.sv.mu": 0}),
    "prior.sv.a0": (5, {"model.errors": "sv", "prior.sv.phi": 0.9}),
    "prior.sv.B_sigma": (0.1, {"model.errors": "sv", "prior.sv.sigma2": 0.1}),
    "prior.rho": (0.5, {}),
    "prior.nu": (5, {"model.tails": "outliers"}),
    "prior.p_outlier": (0.1, {}),
    "prior.kappa2": (5, {"prior.theta": 0.1}),
    "prior.p0": (3, {"prior.theta": 0}),
    "model.frozen_run": (4, {}),
    "model.returns": ("log", {"model.response": {"column": "y", "transform": "diff"}}),
    "mcmc.max_draws": (9000, {}),
    "lpds.last": (5, {"lpds.start": "2000"}),
    "lpds.warm_burnin": (5, {"lpds.warm_start": False}),
    "output.path_budget": ("1MB", {"output.path_draws": 0}),
    "simulate.sv": ({"phi": 0.5}, {}),
}


@pytest.mark.parametrize("key", IDLE)
def test_a_key_without_effect_is_named(key):
    value, others = IDLE[key]
    assert not idle_key_warnings(load_config({}, others))
    (warning,) = idle_key_warnings(load_config({}, {key: value, **others}))
    assert warning.startswith(f"{key} has no effect")


@pytest.mark.parametrize("preset", ["paper", "robust"])
@pytest.mark.parametrize("model", ["regression", "var", "cholesky"])
def test_defaults_never_warn_even_when_a_file_has_recorded_them(preset, model):
    config = load_config({"preset": preset, "model": {"type": model}, "prior": {"theta": 0}})
    assert not idle_key_warnings(load_config(config.dump()))


def test_a_key_that_one_variant_reads_has_an_effect():
    variants = {"constant": None, "sv": {"model": {"errors": "sv"}}}
    assert not idle_key_warnings(load_config({"prior": {"sv": {"a0": 5}}, "variants": variants}))


def test_check_warns_before_a_run_and_fit_after_it():
    data = pd.DataFrame({"y": [1.0, 3, 2, 5, 4, 7, 1, 2, 6, 3]})
    config = {"model": {"errors": "sv"}, "prior": {"sigma2": 1}, "mcmc": {"draws": 9, "burnin": 9}}
    assert "prior.sigma2 has no effect" in tvpshrink.check(config, data=data).warnings[0]
    with pytest.warns(tvpshrink.FitWarning) as issued:
        tvpshrink.fit(config, data=data, jobs=1).close()
    assert "prior.sigma2 has no effect" in str(issued[-1].message)
