"""The prior of a VAR gives each regressor its group, scale and mean, from the fitted rows alone."""

import numpy as np
import pytest

from tvpshrink import InputError, load_config
from tvpshrink.config.idle import idle_key_warnings
from tvpshrink.config.prior import PRIOR_TYPES
from tvpshrink.models import build_model
from tvpshrink.sampler import spec

ROWS = 160


@pytest.fixture
def columns():
    """A log level, a growth rate and an exogenous series."""
    steps, growth, oil = np.random.default_rng(3).standard_normal((3, ROWS))
    return {"level": 9 + (0.005 + 0.01 * steps).cumsum(), "growth": 2 + 4 * growth, "oil": oil}


@pytest.fixture
def var(columns, monthly):
    def var(prior=None, preset="robust", data=None, **model):
        model = {"type": "var", "response": ["level", "growth"], "lags": 2, **model}
        config = load_config({"preset": preset, "model": model, "prior": prior})
        return build_model(config, monthly(columns | (data or {})))

    return var


def members(equation, groups):
    return {group.name: [equation.names[j] for j in group.columns] for group in groups}


def factors(equation, groups):
    found = {}
    for group in spec.groups(groups, len(equation.names)):
        own = group.factors or [1.0] * len(group.columns)
        found |= {equation.names[j]: each for j, each in zip(group.columns, own, strict=True)}
    return found


def original_means(equation):
    means = np.array(equation.prior.beta_mean or np.zeros(len(equation.names)))
    return dict(zip(equation.names, equation.original_coefficients(means), strict=True))


def test_each_role_has_its_own_group_and_hyperparameters(var):
    equation = var(exogenous=["oil"]).equations[1]
    expected = {
        "intercept": ["intercept"],
        "own_lags": ["growth_l1", "growth_l2"],
        "other_lags": ["level_l1", "level_l2"],
        "contemporaneous": ["level"],
        "exogenous": ["oil"],
    }
    assert members(equation, equation.prior.beta) == expected
    assert members(equation, equation.prior.theta) == expected
    names = {each.name for each in equation.components.parameters}
    assert {"lambda2_own_lags", "lambda2_other_lags", "kappa2_intercept"} <= names


@pytest.mark.parametrize("preset", ["paper", "robust"])
def test_a_persistent_series_is_centred_on_a_random_walk_and_a_growth_rate_is_not(var, preset):
    model = var({"own_lag": "auto"}, preset)
    means = original_means(model.equations[0])
    assert means == pytest.approx(dict.fromkeys(means, 0.0) | {"level_l1": 1.0}, abs=1e-9)
    assert model.equations[1].prior.beta_mean is None
    assert model.notes[-1].endswith("persistent series: level.")


def test_own_lags_can_be_centred_by_name(var):
    first, second = var({"own_lag": {"growth": 0.4}}).equations
    assert first.prior.beta_mean is None
    assert original_means(second)["growth_l1"] == pytest.approx(0.4)
    with pytest.raises(InputError, match=r"prior\.own_lag.*'growht'.*growth"):
        var({"own_lag": {"growht": 1}})


def test_an_own_lag_that_is_restricted_gets_no_mean(var):
    model = var(restrictions={"level": {"level_l1": 1}})
    assert model.equations[0].prior.beta_mean is None


def test_the_decay_alone_tightens_distant_lags_and_makes_no_groups(var):
    equation = var({"lag_decay": 2}, "paper", lags=3).equations[0]
    for groups in (equation.prior.beta, equation.prior.theta):
        found = factors(equation, groups)
        assert [group.name for group in groups] == [""]
        assert [found[f"growth_l{lag}"] for lag in (1, 2, 3)] == pytest.approx([1, 1 / 4, 1 / 9])


def test_the_minnesota_scale_is_the_ratio_of_the_usual_changes(var):
    equation = var({"minnesota_scale": True}, "paper", standardize=False).equations[0]
    found = factors(equation, equation.prior.beta)
    assert found["level_l1"] == pytest.approx(1)
    assert found["growth_l1"] ** 0.5 == pytest.approx(0.5 * 0.01 / 4, rel=0.2)


def test_more_lags_share_the_same_drift_and_many_have_less(var):
    for lags, total in (1, 0.01), (4, 0.01), (8, 0.005):
        equation = var({"drift_scale": 0.1}, "paper", lags=lags).equations[0]
        found = factors(equation, equation.prior.theta)
        assert sum(found[f"growth_l{lag + 1}"] for lag in range(lags)) == pytest.approx(total)


@pytest.mark.parametrize("lags", [2, 30])  # with 30 there are too few rows for least squares
def test_the_sampler_gets_the_same_problem_in_any_units(var, columns, lags):
    moved = {"level": 100 * columns["level"] - 50, "growth": columns["growth"] / 400}
    pairs = zip(var(lags=lags).equations, var(data=moved, lags=lags).equations, strict=True)
    for one, other in pairs:
        assert other.y == pytest.approx(one.y, abs=1e-6)
        assert other.prior.beta_mean == pytest.approx(one.prior.beta_mean, abs=1e-6)
        assert factors(other, other.prior.beta) == pytest.approx(factors(one, one.prior.beta))
    assert var(lags=lags).equations[0].scaling.y_scale == pytest.approx(0.01, rel=0.25)


def test_a_training_window_knows_nothing_of_later_rows(var, columns):
    later = np.arange(ROWS) > 110
    changed = {name: np.where(later, 30 * values[::-1], values) for name, values in columns.items()}
    for index in range(2):
        assert var().train(index, 0, 100).prior == var(data=changed).train(index, 0, 100).prior


def test_a_missing_value_leaves_the_prior_nearly_as_it_is(var, columns):
    gap = {"level": np.where(np.arange(ROWS) == 50, np.nan, columns["level"])}
    whole, gapped = var().equations[1], var(data=gap, missing_predictors="unobserved").equations[1]
    expected = pytest.approx(factors(whole, whole.prior.beta), rel=0.1)
    assert factors(gapped, gapped.prior.beta) == expected


@pytest.mark.parametrize("kind", PRIOR_TYPES)
def test_the_preset_arranges_every_type_of_prior(var, kind):
    equation = var({"type": kind}).equations[0]
    assert set(members(equation, equation.prior.theta)) == {"intercept", "own_lags", "other_lags"}


def test_the_keys_are_called_idle_outside_a_var():
    (warning,) = idle_key_warnings(load_config({"prior": {"lag_decay": 2}}))
    assert warning.startswith("prior.lag_decay has no effect unless model.type is var")


def test_the_periods_after_a_crash_in_a_level_are_wild_though_it_stays_in_its_range(var, columns):
    crash = {"level": columns["level"] - 0.15 * (np.arange(ROWS) >= 100)}
    model = var(data=crash)
    for equation, rows in zip(model.equations, [[101], [100, 101]], strict=True):
        wild = equation.prior.tails.wild_rows(equation.x, equation.observed)
        assert (model.first + np.flatnonzero(wild)).tolist() == rows


def test_the_lags_of_a_trend_leave_the_drift_to_the_intercept(var):
    equation = var().equations[0]
    found = factors(equation, equation.prior.theta)
    assert found["level_l1"] == pytest.approx(0.01 * found["growth_l1"])
