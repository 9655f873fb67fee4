"""The figures of scores, studies and the prior show the numbers that the tables hold."""

import numpy as np
from scipy import stats

import tvpshrink


def lines(axes):
    return {each.get_label(): each.get_ydata() for each in axes.lines}


def test_the_cumulative_scores_end_at_the_ranking(panels, scores):
    ranking = tvpshrink.summarize(scores)["ranking"].set_index("model")
    sums, gaps = map(lines, panels("cumulative", scores))
    ends = [[sums[name][-1], gaps[name][-1]] for name in ranking.index]
    np.testing.assert_allclose(ends, ranking[["lpds", "difference"]], atol=1e-12)


def test_variants_and_dates_are_picked_and_relabelled(panels, scores):
    table = tvpshrink.summarize(scores)["scores"].query("model == 'sparse' and date >= '2009Q2'")
    options = {"variants": ["sparse", "dense"], "labels": ["S", "D"], "start": "2009Q2"}
    [axes] = panels("scores", scores, **options)
    np.testing.assert_allclose(lines(axes)["S"], table["lpds"])


def test_the_approximations_add_up_to_their_table(panels, scores):
    table = tvpshrink.summarize(scores)["approximations"].query("model == 'dense'")
    [axes] = panels("approximations", scores, variants="dense")
    np.testing.assert_allclose([each.sum() for each in lines(axes).values()], table["lpds"])


def test_forecasts_and_their_transforms_are_those_of_the_table(panels, scores):
    table = tvpshrink.summarize(scores)["forecasts"].query("model == 'sparse'")
    [fan], [bars] = (panels(kind, scores, variants="sparse") for kind in ("predictions", "pit"))
    np.testing.assert_allclose(lines(fan)["median"], table["q50"])
    heights = [bar.get_height() for bar in bars.containers[0]]
    np.testing.assert_allclose(heights, np.histogram(table["pit"], 5, (0, 1), density=True)[0])


def test_the_components_are_those_stored_for_the_date(panels, scores):
    _, naive = panels("components", scores, variants="sparse", at="2009Q1")
    with tvpshrink.open_result(scores) as result:
        mean, sd = (result.read(f"component_{name}")[1, 1, 0, 1, 7] for name in ("mean", "sd"))
        assert naive.lines[-1].get_xdata()[0] == result.targets.observed[1, 0]
    x, y = naive.lines[7].get_data()
    np.testing.assert_allclose(y, stats.norm.pdf(x, mean, sd))


def test_a_study_shows_its_errors_and_how_often_each_verdict_was_given(panels, study):
    summary = tvpshrink.summarize(study)
    levels, _ = panels("accuracy", study)
    errors = summary["accuracy"].query("parameter == 'beta'")["av_mse"]
    np.testing.assert_allclose(levels.lines[0].get_xdata().astype(float), errors)
    [calls] = panels("verdicts", study)
    widths = [bar.get_width() for bar in calls.containers[2]]
    np.testing.assert_allclose(widths, summary["verdicts"]["called_zero"])


def test_the_prior_is_drawn_for_the_hyperparameters_given(panels):
    [axes] = panels("prior_density", a_xi=[1], kappa2=[4])
    x, y = axes.lines[0].get_data()
    np.testing.assert_allclose(y, stats.laplace.logpdf(x, scale=0.5), atol=1e-6)
    lasso, sparse = (each.lines[0].get_xdata() for each in panels("prior_draws", kappa2=[2]))
    assert np.median(abs(sparse)) < 0.1 < np.median(abs(lasso))
