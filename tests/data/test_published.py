"""The files in published/ hold made-up numbers in awkward layouts that publishers use."""

from pathlib import Path

import numpy as np
import pytest

import tvpshrink

FOLDER = Path(__file__).with_name("published")
SHORT = ("--set", "mcmc={chains: 1, burnin: 5, draws: 10}", "--jobs", 1)


def ends(table, name):
    labels = table.timeline.labels
    return labels[0], table[name][0], labels[-1], table[name][-1]


def test_a_name_is_taken_from_the_last_row_of_a_wrapped_heading(read):
    assert ends(read(FOLDER / "stacked_header.csv", "RATIO"), "RATIO")[:2] == ("2001-01", 20.93)
    assert read(FOLDER / "stacked_header.csv").names == (
        *("S", "P", "Real Level", "Scaled Level", "RATIO", "Yield"),
        *("Gilt Gain (column 8)", "Gilt Gain (column 9)"),
    )


def test_a_falling_predictor_called_t_does_not_turn_the_rows_round(read):
    for wanted in (("y", "x", "T"), ("y", "x"), ()):
        assert read(FOLDER / "falling_t.csv", *wanted)["y"][0] == 0.2899
    assert read(FOLDER / "falling_t.csv").names == ("y", "x", "T")


def test_a_dash_is_named_and_can_be_declared_zero(read):
    path, name = FOLDER / "dash_zero.csv", "Monthly change"
    said = " ".join(read(path, name).dropped)
    assert "Took '-' in Monthly change as missing" in said
    assert "data.zero: '-'" in said
    changes = read(path, name, zero="-")[name]
    assert (np.isfinite(changes).sum(), changes[2]) == (24, 0)


def test_a_sentence_in_the_comments_gives_no_names(read):
    table = read(FOLDER / "comment_names.txt")
    assert table.names == ("level",)
    assert ends(table, "level") == ("2001-01", 32.04, "2002-12", 31.30)


def test_weeks_that_moved_to_another_day_are_said(read):
    assert read(FOLDER / "weekly_shift.csv").dropped == (
        "Weeks are dated by their Thursday, so 8 dates moved: 2001-01-05 became 2001-01-04.",
    )


def test_stars_are_missing(read):
    assert ends(read(FOLDER / "stars.csv"), "value") == ("2001-01", -0.07, "2004-03", -0.15)


def test_bears_days_are_working_days(read):
    table = read(FOLDER / "bear_days.csv")
    assert ends(table, "alpha") == ("2012-03-06", 0.19, "2012-04-02", -0.22)
    assert (len(table), table.timeline.frequency) == (20, "weekdaily")


def test_chinese_dates_reveal_their_encoding(read):
    table = read(FOLDER / "gbk.csv")
    assert ends(table, table.names[0]) == ("2001-01", 98.6, "2002-12", 100.0)
    assert table.names[0] in (FOLDER / "gbk.csv").read_text("gbk")


def test_a_history_of_changes_is_called_irregular_and_can_be_carried_forward(read, refusal):
    message = refusal(FOLDER / "rate_changes.csv")
    assert "The dates are irregular" in message
    assert "data.carry_forward" in message
    table = read(FOLDER / "rate_changes.csv", carry_forward=True, frequency="monthly")
    assert ends(table, "Rate") == ("2001-01", 3.0, "2005-09", 3.25)
    assert table["Rate"][:7].tolist() == [3, 4.5, 4.5, 4.5, 3.75, 2, 2]


def test_a_constant_series_of_a_var_is_blamed_on_the_response():
    config = {"data": {"path": FOLDER / "var_constant.csv"}, "model": {"type": "var"}}
    with pytest.raises(tvpshrink.InputError, match=r"^model\.response: The series 'b' is constant"):
        tvpshrink.check(config)


@pytest.mark.parametrize("name", sorted(path.name for path in FOLDER.iterdir()))
def test_init_writes_a_config_that_runs_or_else_none(cli, tmp_path, name):
    config = tmp_path / "run.yaml"
    outcome = cli("init", FOLDER / name, "-o", config)
    if name == "rate_changes.csv":
        assert (outcome.code, config.exists()) == (2, False)
    else:
        assert cli("check", config, *SHORT).code == 0


def test_fit_says_what_was_reordered_redated_or_blanked(cli, write):
    days = np.datetime64("2001-01-05") + 7 * np.arange(12) - (np.arange(12) == 3)
    rows = [f"{day},{'-' if n == 5 else n * n % 7}" for n, day in enumerate(days) if n != 8]
    write("\n".join(["date,y", *rows[::-1]]))
    config = write("data: {path: data.csv}", "run.yaml")
    said = " ".join(cli("fit", config, "-o", config.with_suffix(".h5"), *SHORT).err.split())
    for change in ("turned round", "1 date moved", "Took '-' in y", "No values for 2 periods"):
        assert change in said
