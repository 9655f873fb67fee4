"""Overrides, `extends` and variants."""

import pytest

from tvpshrink import InputError, load_config
from tvpshrink.config.limits import MAX_EXTENDS
from tvpshrink.config.prior import GammaPrior


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InputError, match=r"absent\.yaml: No such file"):
        load_config(tmp_path / "absent.yaml")


def test_overrides_change_only_their_key_and_the_last_wins(load):
    mcmc = load("mcmc: {draws: 9, thin: 2}", "mcmc.draws=1", "mcmc.draws=5e2").mcmc
    assert (mcmc.draws, mcmc.thin) == (500, 2)


@pytest.mark.parametrize("value", [",", "|", "%d/%m/%Y", "a: b #2", "x=1"])
def test_a_single_value_needs_no_quotes(load, value):
    assert load("mcmc:", f"model.response={value}").model.response[0].column == value


def test_a_list_or_mapping_in_an_override_is_yaml(load):
    config = load("mcmc: {seed: 1}", "model.predictors=[NO, {column: x}]", "mcmc.seed=null")
    assert [term.column for term in config.model.predictors] == ["NO", "x"]
    assert config.mcmc.seed is None


@pytest.mark.parametrize(
    ("override", "expected"),
    [
        ("mcmc.draws=x", "overrides='mcmc.draws=x': mcmc.draws: Expected 'auto' or a number"),
        ("mcmc.draws", "Expected KEY=VALUE"),
        ("model.predictors[0].lags=1", "A list is replaced whole"),
        ("model.predictors.0.lags=1", "A list is replaced whole"),
        ("mcmc..draws=1", "is not a key"),
        ("mcnc.draws=1", "'mcnc.draws=1': mcnc: There is no such key. Did you mean 'mcmc'?"),
        ("mcmc.draws=5 000", "overrides='mcmc.draws=5 000': mcmc.draws: Expected a whole number"),
        ("model.predictors=[a", "overrides='model.predictors=[a': This is not valid YAML"),
    ],
)
def test_a_bad_override_is_blamed_rather_than_the_file(refusal, override, expected):
    assert expected in refusal("mcmc: {draws: 9}", override)


def test_a_config_object_takes_overrides_and_passes_them_to_variants(load):
    config = load("variants:\n  sv: {model: {errors: sv}}")
    changed = load_config(config, {"mcmc.draws": 7, "prior.type": "ridge"}).variant("sv")
    assert (changed.mcmc.draws, changed.prior.kappa2, changed.model.errors) == (7, 20, "sv")


def test_a_callers_mapping_is_not_changed(write):
    source = {"extends": write("mcmc: {thin: 3}"), "data": {"path": "a.csv"}}
    assert load_config(source, ["data.start=2001"]).mcmc.thin == 3
    assert source["data"] == {"path": "a.csv"}
    assert "extends" in source


def test_paths_are_relative_to_where_they_are_written(write, tmp_path, monkeypatch):
    write("data: {path: a.csv}", "base/base.yaml")
    child = write("extends: base/base.yaml")
    monkeypatch.chdir(tmp_path.parent)
    for overrides, path in [((), tmp_path / "base"), (["data.path=a.csv"], tmp_path.parent)]:
        assert load_config(child, overrides) == load_config({"data": {"path": path / "a.csv"}})


def test_extending_merges_mappings_and_replaces_lists(write, load):
    write("model: {predictors: [a, b], horizon: 2}\nmcmc: {thin: 3}", "base.yaml")
    config = load("extends: base.yaml\nmodel: {predictors: [c]}\nmcmc:")
    assert [term.column for term in config.model.predictors] == ["c"]
    assert (config.model.horizon, config.mcmc.thin) == (2, 3)


def test_a_fault_is_placed_in_the_file_that_has_it(write, refusal):
    write("model:\n  predictors: [{column: a}]\nmcmc:\n  thin: 0", "base.yaml")
    first, second = refusal("extends: base.yaml\n\nmodel: {predictors: [{}]}").splitlines()
    assert "run.yaml, line 3: model.predictors[0].column" in first
    assert "base.yaml, line 4: mcmc.thin" in second


def test_extending_stops_at_a_cycle_an_absent_file_and_the_limit(write, refusal):
    write("extends: run.yaml", "other.yaml")
    assert "would extend itself" in refusal("extends: other.yaml")
    assert "run.yaml, line 1: extends: Cannot read" in refusal("extends: absent.yaml")
    for number in range(MAX_EXTENDS):
        write(f"extends: {number + 1}.yaml", f"{number}.yaml")
    assert "At most 20 configs" in refusal("extends: 0.yaml")


def test_a_new_type_of_prior_inherits_only_what_it_can_take(load):
    prior = load("prior: {a_xi: 0.1, kappa2: 5, p0: 1}", "prior.type=lasso").prior
    assert (prior.kappa2, prior.p0) == (5, 1)


def test_a_new_type_of_prior_hides_no_mistake(refusal):
    assert "Did you mean 'kappa2'?" in refusal("prior: {kapa2: 5}", "prior.type=lasso")


def test_one_parameter_of_a_default_hyperprior_can_be_changed(load):
    assert load("prior: {a_xi: {rate: 5}}").prior.a_xi == GammaPrior(shape=1, rate=5)


def test_variants_keep_their_order_and_inherit_the_rest(load):
    config = load(
        "prior: {a_xi: 0.1, p0: 1}\n"
        "variants:\n  z:\n  2020: {prior: {type: lasso}, model: {errors: sv}}"
    )
    assert list(config.variants) == ["z", "2020"]
    assert config.variant("z").prior == config.prior
    lasso = config.variant("2020")
    assert (lasso.prior.type, lasso.prior.p0, lasso.model.errors) == ("lasso", 1, "sv")
    assert not lasso.variants


def test_a_variant_that_names_a_mapping_replaces_a_number(load):
    config = load("prior: {p0: 1}\nvariants: {learned: {prior: {p0: {nu: 5}}}}")
    assert load_config(config.dump()).variant("learned").prior.p0.nu == 5


@pytest.mark.parametrize(
    ("change", "expected"),
    [("mcmc: {thin: 0}", "line 3: mcmc.thin"), ("data: {start: 2001}", "line 3: variants.a.data")],
)
def test_a_bad_variant_is_refused_on_loading(refusal, change, expected):
    assert expected in refusal(f"variants:\n  a:\n    {change}")


def test_a_later_last_replaces_an_earlier_start_of_the_scores(load):
    assert load("lpds: {start: 2003}", "lpds.last=5").lpds.start is None
    assert load("lpds: {last: 5}", "lpds.start=2003").lpds.start == "2003"
