"""Numbers as they are written, and the refusal of those with two meanings."""

import pytest


def column(*cells, separator=";"):
    return f"year{separator}y\n" + "".join(
        f'{2001 + n}{separator}"{cell}"\n' for n, cell in enumerate(cells)
    )


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("1,234.5", 1234.5),
        ("1.234,5", 1234.5),
        ("1 234,5", 1234.5),
        ("1\u202f234,5", 1234.5),
        ("1'234.5", 1234.5),
        ("1,234,567", 1234567),
        ("1.234.567", 1234567),
        ("12,34,567.5", 1234567.5),
        ("0,123", 0.123),
        (",5", 0.5),
        ("1,5E-03", 0.0015),
        ("1.5D+02", 150),
        ("\u22121.5", -1.5),
        ("(1.5)", -1.5),
        ("1.5-", -1.5),
        ("+1.5", 1.5),
        ("-$1,200.50", -1200.5),
        ("1,5 €", 1.5),
        ("1,5 %", 1.5),
        ("1.5 ep", 1.5),
        ("1.5 (p)", 1.5),
        ("1.5*", 1.5),
        ("1.5²", 1.5),
        ("\uff11.\uff15", 1.5),
    ],
)
def test_a_number_is_read_as_shown(values, cell, value):
    assert values(column("7", cell, "9"))["y"] == [7, value, 9]


@pytest.mark.parametrize("mark", ["", ".", "..", ":", ": c", "NA", "n/a", "#N/A", "NaN", "-", ".a"])
def test_common_marks_are_missing(values, mark):
    assert values(column("7", mark, "9"))["y"] == [7, None, 9]


@pytest.mark.parametrize("cell", ["1.2M", "3 bn", "<0.5", "1_0", "1.2.3", "12,34,5", "(-1)", "abc"])
def test_what_is_no_plain_number_is_refused_with_its_line(refusal, cell):
    message = refusal(column("7", cell, "9", "4"))
    assert f"line 3: 'y' is {cell!r}, which is not a number" in message


def test_a_flaw_in_a_column_that_is_not_used_does_no_harm(values):
    assert values("t,y,x\n1,7,1\n2,4,oops\n3,9,3", "y") == {"y": [7, 4, 9]}


def test_an_unknown_mark_that_fills_most_of_a_column_is_refused_and_can_be_listed(refusal, values):
    text = column("1.5", "xx", "xx", "xx", "2.5")
    assert "data.missing" in refusal(text)
    assert values(text, missing="XX")["y"] == [1.5, None, None, None, 2.5]


@pytest.mark.parametrize(
    ("text", "point", "comma"),
    [
        (column("1,234", "5,678", separator=","), 1234, 1.234),
        (column("1.234", "5.678"), 1.234, 1234),
        (column("1.234", "987", separator="\t"), 1.234, 1234),
    ],
)
def test_three_digits_after_a_mark_need_the_key(refusal, values, text, point, comma):
    message = refusal(text)
    assert "line 2" in message
    assert "data.decimal" in message
    assert values(text, decimal=".")["y"][0] == values(text, thousands=",")["y"][0] == point
    assert values(text, decimal=",")["y"][0] == comma


@pytest.mark.parametrize(("other", "value"), [("0.5", 1234), ("0,5", 1.234)])
def test_another_column_settles_the_mark(values, other, value):
    assert values(f"t;y;x\n1;1,234;{other}\n2;5,678;2", "y")["y"][0] == value


def test_points_are_decimal_in_a_file_of_commas(values):
    assert values(column("1.234", "5.678", separator=","))["y"] == [1.234, 5.678]


def test_two_marks_in_one_column_are_refused(refusal):
    assert "line 3: 'y' is '2,5', but the decimal mark is '.'" in refusal(column("1.5", "2,5"))


def test_nines_are_missing_only_far_below_the_rest(values):
    assert values(column("1", "-999", "5"))["y"] == [1, None, 5]
    assert values(column("1", "-999", "-800"))["y"] == [1, -999, -800]


def test_a_list_of_marks_replaces_the_guess(values):
    text = column("1", "-999", "0.0", "5")
    assert values(text, missing=[])["y"] == [1, -999, 0, 5]
    assert values(text, missing=[0])["y"] == [1, -999, None, 5]


def test_true_and_false_are_a_dummy_on_request(values):
    text = "year,y,war\n2001,1.5,TRUE\n2002,2.5,FALSE"
    assert list(values(text)) == ["y"]
    assert values(text, "war") == {"war": [1, 0]}
