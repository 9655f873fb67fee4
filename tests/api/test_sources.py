"""What Python callers hand to the verbs on result files."""

import pandas as pd
import pytest

import tvpshrink
from tests.runs.projects import write_project


@pytest.fixture
def result(tmp_path):
    return tvpshrink.fit(write_project(tmp_path), jobs=1)


@pytest.mark.parametrize(
    "at", ["2003Q2", pd.Period("2003Q2"), pd.Timestamp("2003-04-01"), pd.Index(["2003Q2"])]
)
def test_a_date_may_be_given_alone_and_as_pandas_has_it(result, at):
    table = tvpshrink.summarize(result, table="fitted", at=at, equations=None)["fitted"]
    assert table["date"].tolist() == ["2003Q2"]


def test_a_closed_result_is_named(result):
    result.close()
    with pytest.raises(tvpshrink.InputError, match="is closed"):
        tvpshrink.summarize(result)
