import numpy as np
import pytest

from tests.predict.cases import monthly
from tvpshrink import InputError, load_config
from tvpshrink.config import LpdsConfig
from tvpshrink.config.variants import variant_configs
from tvpshrink.models import read_columns
from tvpshrink.predict.comparison import build_comparison
from tvpshrink.predict.origins import blocks, caveats


def comparison_of(data=None, **sections):
    config = load_config({"lpds": {"last": 5}, **sections})
    data = monthly() if data is None else data
    return build_comparison(config, read_columns(variant_configs(config).values(), data))


def predictors(*terms, **keys):
    return {"model": {"predictors": list(terms), **keys}}


def test_variants_with_other_samples_are_scored_on_the_dates_that_all_have():
    data = monthly()
    data.loc[36, "z"] = np.nan
    variants = {
        "now": predictors("x"),
        "ahead": predictors({"column": "x", "lags": "0..3"}, horizon=1),
        "gappy": predictors("z", missing_predictors="unobserved"),
    }
    comparison = comparison_of(data, **predictors(), variants=variants)
    assert comparison.timeline.labels == ("2002-11", "2002-12", "2003-02", "2003-03", "2003-04")
    for name, model in comparison.models.items():
        rows = comparison.rows(name, 0)
        assert tuple(model.target_dates()[row] for row in rows) == comparison.timeline.labels
        assert model.equations[0].y[rows].tolist() == comparison.observed[:, 0].tolist()


def test_variants_may_order_their_series_differently():
    orders = {"a": {"model": {"response": ["y", "z"]}}, "b": {"model": {"response": ["z", "y"]}}}
    comparison = comparison_of(model={"type": "cholesky"}, variants=orders)
    assert comparison.responses == ("y", "z")
    assert [comparison.equation("b", column) for column in (0, 1)] == [1, 0]


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"model": {"response": {"column": "y", "multiply": 100}}}, "scaling of the response"),
        ({"model": {"type": "cholesky", "response": ["y", "z"]}}, "different series"),
        ({"model": {"horizon": 3}}, "forecast 1 and 3 periods ahead"),
        ({"lpds": {"scaling": "full_sample"}}, "different scalings"),
        ({"lpds": {"last": 4}}, "Set lpds.last or lpds.start once"),
    ],
)
def test_variants_that_could_not_be_compared_are_refused(change, reason):
    with pytest.raises(InputError, match=reason):
        comparison_of(variants={"a": {}, "b": change})


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"last": 100}, r"lpds.last.*2000-01 would be trained on 0 rows.*has 40 rows"),
        ({"start": "2000-04"}, r"lpds.start.*trained on 3 rows"),
        ({"start": "2010"}, r"lpds.start.*after the data"),
        ({"last": 5, "window": 4}, r"lpds.window"),
        ({"last": 5, "steps_ahead": 50}, "trained on 0 rows"),
    ],
)
def test_too_little_to_train_on_or_to_score_is_refused(settings, message):
    with pytest.raises(InputError, match=message):
        comparison_of(lpds=settings)


@pytest.mark.parametrize(("value", "fault"), [(np.nan, "usable"), (1.0, "does not vary")])
def test_a_rolling_window_that_cannot_be_fitted_is_named_before_sampling(value, fault):
    data = monthly()
    data.loc[25:33, "y"] = value
    with pytest.raises(InputError, match=fault):
        comparison_of(data, lpds={"start": "2001-09", "window": 8})


@pytest.mark.parametrize(
    ("sections", "caveat"),
    [
        ({"model": {"horizon": 3}, "lpds": {"steps_ahead": 1}}, "at a horizon of 3"),
        ({"lpds": {"scaling": "full_sample"}}, "use the full sample"),
        (
            {"model": {"predictors": [{"column": "y", "lags": 1}]}, "lpds": {"steps_ahead": 2}},
            "y_l1 as given",
        ),
        ({"lpds": {"window": 50}}, "has 35 rows, not 50"),
    ],
)
def test_settings_that_look_ahead_or_fall_short_have_a_caveat(sections, caveat):
    comparison = comparison_of(**sections | {"lpds": sections["lpds"] | {"last": 5}})
    (found,) = caveats(comparison.models["model"], comparison.first_row("model"))
    assert caveat in found


def test_lags_of_the_response_at_a_horizon_have_no_caveat():
    comparison = comparison_of(**predictors({"column": "y", "lags": "0..2"}, horizon=4))
    assert caveats(comparison.models["model"], comparison.first_row("model")) == []


@pytest.mark.parametrize("settings", [{}, {"method": "reweight"}, {"warm_start": False}])
def test_blocks_cover_the_origins_and_do_not_depend_on_how_many_follow(settings):
    longest = blocks(500, LpdsConfig(**settings))
    for count in range(1, 130):
        found, origins = blocks(count, LpdsConfig(**settings)), list(range(count))
        assert [origin for block in found for origin in origins[block]] == origins
        assert all(origins[block] for block in found)
        assert found == longest[: len(found)]
