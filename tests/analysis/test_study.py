from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from tvpshrink.analysis.study import summarize_study
from tvpshrink.config import load_config
from tvpshrink.report import FORMATS, render
from tvpshrink.store.study import VariantOutcomes


def study(count=2, path="study.h5"):
    """A drifting coefficient and a constant one, which the second data set calls zero."""
    true = np.array([[1, 0.5], [2, 0]])
    errors = np.array([1.0, 3.0])[:, None, None] * np.ones((2, 2))
    probability = np.array([[[0.9, 0.1, 0], [0, 0.8, 0.2]], [[0.7, 0.3, 0], [0, 0.4, 0.6]]])
    measures = true + errors, 2 * errors, 150 / errors, np.ones((2, 2, 2)), probability
    outcomes = VariantOutcomes(("a", "b"), true, *(each[:count] for each in measures))
    state = {"progress": "Not finished." if count < 2 else ""}
    return SimpleNamespace(
        path=Path(path), config=load_config({}), variants={"v": outcomes}, **state
    )


def test_the_measures_are_averages_over_data_sets_with_standard_errors():
    row = summarize_study([study()])["accuracy"].iloc[2]
    assert row[:4].tolist() == ["v", "sqrt_theta", "a", 0.5]
    expected = {"av_var": 4, "av_var_se": 2, "av_bias2": 5, "av_bias2_se": 4}
    assert row[4:].to_dict() == pytest.approx({"av_mse": 9, "av_mse_se": 6, **expected})


def test_verdicts_are_counted_against_the_truth():
    summary = summarize_study([study()])
    assert summary["verdicts"]["right"].tolist() == [1, 0.5]
    assert summary["verdicts"]["called_zero"].tolist() == [0, 0.5]
    assert summary["reliability"]["right"].tolist() == [1, 1, 0]
    assert summary["reliability"]["probability"].tolist() == pytest.approx([0.8, 0.8, 0.6])


def test_a_variant_with_a_free_start_gets_a_note_on_beta():
    free = study()
    free.config = load_config({"variants": {"v": {"preset": "robust"}}})
    assert "free start" in summarize_study([free]).notes[-1]
    assert "free start" not in summarize_study([study()]).notes[-1]


def test_fits_that_did_not_converge_are_counted():
    (warning,) = summarize_study([study()]).warnings
    assert "1 of 2 fits" in warning


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("count", [0, 1])
def test_a_study_that_has_barely_begun_is_summarised(count, format):
    summary = summarize_study([study(count), study(count, "other.h5")])
    assert summary.warnings[0] == "study.h5: Not finished."
    assert len(summary["accuracy"]) == 8 * count
    assert "coefficient" in render(summary, format) or (format, count) == ("json", 0)
