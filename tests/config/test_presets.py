"""A preset only sets the defaults of other keys."""

import pytest

from tvpshrink import InputError, load_config
from tvpshrink.config.presets import preset_defaults

ROBUST = {"preset": "robust"}


def test_the_default_preset_is_the_papers():
    assert load_config({}) == load_config({"preset": "paper"})
    assert load_config({}).model.errors == "constant"


@pytest.mark.parametrize("model", ["regression", "multivariate", "cholesky", "var"])
@pytest.mark.parametrize("prior", ["double_gamma", "lasso", "horseshoe", "inverse_gamma"])
def test_a_preset_is_the_same_as_its_keys_set_alone(model, prior):
    types = {"model": {"type": model}, "prior": {"type": prior}}
    keys = {".".join(key): value for key, value in preset_defaults("robust", model, prior).items()}
    assert load_config(types | ROBUST).dump() == load_config(types, keys).dump() | ROBUST


def test_a_key_that_is_set_wins_over_the_preset():
    assert load_config(ROBUST | {"model": {"errors": "constant"}}).model.errors == "constant"


def test_a_dump_keeps_the_values_and_not_just_the_name():
    dump = load_config(ROBUST).dump()
    assert load_config(dump | {"preset": "paper"}).model == load_config(ROBUST).model


@pytest.mark.parametrize(("base", "other"), [("paper", "robust"), ("robust", "paper")])
def test_a_variant_or_an_override_can_change_the_preset(base, other):
    wanted, variants = load_config({"preset": other}), {"other": {"preset": other}}
    config = load_config({"preset": base, "variants": variants})
    for found in (
        config.variant("other"),
        load_config(config.dump()).variant("other"),
        load_config(load_config({"preset": base}), {"preset": other}),
        load_config(load_config({"preset": base}), {"variants": variants}).variant("other"),
    ):
        assert (found.preset, found.model, found.prior) == (other, wanted.model, wanted.prior)


def test_a_new_preset_leaves_a_loaded_config_the_keys_that_it_set():
    config = load_config({"model": {"errors": "constant"}})
    assert load_config(config, ROBUST).model.errors == "constant"


def test_an_unknown_preset_is_refused():
    with pytest.raises(InputError, match="robust"):
        load_config({"preset": "robst"})
