import json

import numpy as np
import pytest
from scipy import stats

import tvpshrink
from tests.predict.cases import KNOWN, monthly, score
from tvpshrink.report import FORMATS

VARIANTS = {
    "<b> & none": {"model": {"predictors": []}},
    "both": {},
    "sv": {"model": {"errors": "sv"}},
}
LAST = {"last": 8}


@pytest.fixture(scope="module")
def result(tmp_path_factory):
    return score(
        monthly(), tmp_path_factory.mktemp("scores") / "s.h5", lpds=LAST, variants=VARIANTS
    )


def test_the_ranking_has_sums_differences_errors_and_tests(result):
    ranking = tvpshrink.summarize(result)["ranking"]
    order = np.argsort(-result.total().sum(axis=1))
    scores, variances = result.total()[order], (result.total("mcse")[order] ** 2).sum(axis=1)
    test = stats.ttest_rel(scores[1:], scores[:1].repeat(2, axis=0), axis=1)
    assert ranking.model.tolist() == [result.variants[variant] for variant in order]
    assert ranking.lpds.tolist() == pytest.approx(scores.sum(axis=1))
    assert ranking.mcse.tolist() == pytest.approx(np.sqrt(variances))
    assert ranking.difference.tolist() == pytest.approx((scores - scores[0]).sum(axis=1))
    assert ranking.difference_mcse[1:].tolist() == pytest.approx(
        np.sqrt(variances[1:] + variances[0])
    )
    assert ranking.p_value[1:].tolist() == pytest.approx(test.pvalue)


def test_accuracy_follows_from_the_forecasts_by_date(result):
    summary = tvpshrink.summarize(result)
    rows, accuracy = summary["forecasts"].query("model == 'sv'"), summary["accuracy"].iloc[2]
    assert rows.observed.tolist() == monthly().y[-8:].tolist()
    assert accuracy.rmse == pytest.approx(np.sqrt(((rows["mean"] - rows.observed) ** 2).mean()))
    assert accuracy.crps == pytest.approx(rows.crps.mean())
    assert accuracy.coverage_50 == rows.observed.between(rows.q25, rows.q75).mean()
    by_date = summary["scores"].query("model == 'sv'")
    assert by_date.cumulative.tolist() == pytest.approx(rows.lpds.cumsum())


@pytest.mark.parametrize("format", FORMATS)
def test_every_format_prints_the_ranking(cli, result, format):
    outcome = cli("summarize", result.path, "--detail", "--format", format)
    assert outcome.code == 0
    assert all(name in outcome.out for name in ("none", "both", "sv"))


def test_files_are_ranked_together_under_their_names(result, tmp_path):
    model = {"response": {"column": "y", "scale": True, "name": "renamed"}}
    other = score(monthly(), tmp_path / "scaled.h5", model=model, lpds=LAST)
    names = set(tvpshrink.summarize(result, other)["ranking"].model)
    assert names == {"s: <b> & none", "s: both", "s: sv", "scaled"}


@pytest.mark.parametrize(
    ("sections", "reason"),
    [
        ({"lpds": {"last": 7}}, "8 dates in 2002-09 to 2003-04 against 7 dates"),
        ({"model": {"response": {"column": "y", "multiply": 2}}}, "'y' at 2002-09 is"),
        ({"model": {"type": "cholesky"}}, "different series: y against y, x, z"),
        ({"lpds": LAST | {"steps_ahead": 2}}, "1 and 2 periods ahead"),
        ({"lpds": LAST | {"scaling": "full_sample"}}, "different scalings"),
    ],
)
def test_scores_that_cannot_be_compared_are_refused(cli, result, tmp_path, sections, reason):
    other = score(monthly(), tmp_path / "other.h5", **{"lpds": LAST} | sections)
    outcome = cli("summarize", result.path, other.path)
    assert outcome.code == 2
    assert reason in " ".join(outcome.err.split())


def test_another_order_of_the_series_is_compared_by_its_joint_score(tmp_path):
    results = [
        score(monthly(), tmp_path / f"{order}.h5", model=model, lpds={"last": 2})
        for order in ("yz", "zy")
        for model in [{"type": "cholesky", "response": list(order)}]
    ]
    summary = tvpshrink.summarize(*results)
    sums = summary["accuracy"].groupby("model").lpds.sum().to_dict()
    assert sums == pytest.approx(summary["ranking"].set_index("model").lpds.to_dict())


def test_an_unfinished_run_is_summarised_on_the_dates_that_are_done(cli, tmp_path):
    whole = score(monthly(), lpds=LAST)
    score(monthly(), tmp_path / "part.h5", lpds=LAST, shard="1/2")
    summary = tvpshrink.summarize(tmp_path / "part.h5")
    done = [whole.timeline.labels.index(date) for date in summary["scores"].date]
    assert 0 < len(done) < 8
    assert summary["ranking"].lpds[0] == pytest.approx(whole.total()[0, done].sum())
    assert "not finished" in summary.warnings[0]
    assert json.loads(cli("summarize", tmp_path / "part.h5", "--format", "json").out)["warnings"]


def test_a_score_that_rests_on_a_few_draws_is_named():
    data = monthly()
    data.loc[39, "y"] += 25
    warnings = tvpshrink.summarize(score(data, lpds={"last": 1})).warnings
    assert "At 2003-04, a score rests on a few draws" in warnings[0]


def test_chains_that_disagree_are_warned_of_and_those_that_agree_are_not():
    hasty = score(monthly(), lpds={"last": 4}, mcmc={"sampler": "gibbs", "chains": 4, "draws": 10})
    assert "of 4 fits the chains disagree" in tvpshrink.summarize(hasty).warnings[-1]
    for prior in (None, KNOWN):
        patient = score(
            monthly(), prior=prior, lpds={"last": 4}, mcmc={"burnin": 500, "draws": 500}
        )
        assert not tvpshrink.summarize(patient).warnings


def test_too_few_draws_give_no_error_rather_than_an_error_of_zero():
    summary = tvpshrink.summarize(score(monthly(), lpds={"last": 2, "draws": 2}))
    assert summary["ranking"].mcse.isna().all()
    assert summary["ranking"].lpds.notna().all()


def test_a_series_with_a_gap_leaves_the_others_scored_at_that_date():
    data = monthly()
    data.loc[38, "z"] = np.nan
    result = score(data, model={"type": "cholesky", "response": ["y", "z"]}, lpds={"last": 3})
    summary = tvpshrink.summarize(result)
    assert summary["accuracy"].observations.tolist() == [3, 2]
    assert summary["scores"].lpds[1] == result.read("lpds")[0, 1, 0] == result.total()[0, 1]
