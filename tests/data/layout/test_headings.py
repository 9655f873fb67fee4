"""Headings of years, of several rows, and in comments."""

import pytest

ROWS = "1.5,7,3\n2.5,4,1\n0.5,9,80\n3.5,2,6\n"


@pytest.mark.parametrize("title", ["", "Output by vintage\n"])
@pytest.mark.parametrize("years", ["1990,2000,2010", "2021,2020,2019", "2019,2020,2021p"])
def test_a_row_of_years_gives_names_and_is_no_data(read, title, years):
    table = read(f"{title}{years}\n{ROWS}")
    assert (table.names, table[years[:4]][0], len(table)) == (tuple(years.split(",")), 1.5, 4)
    assert "data.dates_across" in table.dropped[-1]


def test_a_row_of_base_years_below_the_names_is_no_data(values):
    assert values(f"a,b,c\n2015,2010,2015\n{ROWS}")["a"] == [1.5, 2.5, 0.5, 3.5]


@pytest.mark.parametrize(
    "heading",
    [
        "Name,2001,2002,2003p",
        "Name,2001.0,2002.0,2003.0",
        "Name,2001,2002¹,2003 (a)",
        "Table 1\nName,2001,2002*,2003 2/",
    ],
)
def test_years_across_may_have_marks(read, heading):
    table = read(f"{heading}\ny,1.5,2.5,0.5\nx,7,4,9")
    assert (table.timeline.labels, table["x"].tolist()) == (("2001", "2002", "2003"), [7, 4, 9])


def test_years_across_may_have_codes_or_nothing_for_labels(values):
    text = "Code,2001,2002,2003\n111,1.5,2.5,0.5\n134,7,4,9"
    assert values(text) == {"111": [1.5, 2.5, 0.5], "134": [7, 4, 9]}
    assert values("2001,2002,2003\n1.5,2.5,0.5") == {"column_2": [1.5, 2.5, 0.5]}


@pytest.mark.parametrize(
    "text", ["2001,1950\n2002,1200\n2003,1100", "1999,2001\n2003,1987\n1975,2040"]
)
def test_values_that_look_like_years_stay_data(read, text):
    assert len(read(text)) == len(read(f"a,b\n{text}")) == 3


def test_a_name_that_two_rows_give_to_different_columns_is_ambiguous(refusal, values):
    text = ",Price,RATIO\nDate,RATIO,Yield\n2001-01,20.5,0.03\n2001-02,19.5,0.04"
    assert values(text, "RATIO") == {"RATIO": [20.5, 19.5]}
    text = ",Price,RATIO,Gilt\nDate,RATIO,Yield,Yield\n2001-01,20.5,0.03,1\n2001-02,19.5,0.04,3"
    assert "may be any of 'Price', 'RATIO Yield'" in refusal(text, "RATIO")


def test_a_heading_of_merged_cells_over_years_and_months(read):
    text = (
        "SÉRIE HISTÓRICA;;;;;\n;;;VARIAÇÃO;;\nANO;MÊS;ÍNDICE;NO;3;6\n;;;MÊS;MESES;MESES\n"
        "2001;NOV;100,1;0,1;0,4;0,9\n;DEZ;100,4;0,3;0,5;1,1\n2002;JAN;100,9;0,5;0,9;1,3\n"
    )
    table = read(text)
    assert (table.timeline.labels, len(table.names)) == (("2001-11", "2001-12", "2002-01"), 4)


@pytest.mark.parametrize(
    ("comments", "names"),
    [
        ("# Levels of the lake\n", ("column_1", "column_2", "column_3")),
        ("# Lake Erie levels\n#\n# Feet\n", ("column_1", "column_2", "column_3")),
        ("# Lake Erie levels\n#\n# a b c\n# -----\n", ("a", "b", "c")),
        ("# See the notes\n# a b c\n", ("a", "b", "c")),
    ],
)
def test_only_comments_that_look_like_names_give_them(read, comments, names):
    table = read(comments + ROWS.replace(",", " "))
    assert (table.names, len(table)) == (names, 4)


@pytest.mark.parametrize(
    ("dates", "first"),
    [
        ([f"{2001 + n // 12} {n % 12 + 1}" for n in range(9, 16)], "2001-10"),
        ([f"{2001 + n // 4} {n % 4 + 1}" for n in range(9)], "2001Q1"),
        ([f"2001 3 {day}" for day in range(1, 9)], "2001-03-01"),
    ],
)
def test_unnamed_columns_of_years_and_their_parts_are_dates(read, dates, first):
    table = read("".join(f"{date} {n * n % 7}.5\n" for n, date in enumerate(dates)))
    assert (table.timeline.labels[0], len(table), len(table.names)) == (first, len(dates), 1)


def test_names_that_look_garbled_are_said(read, refusal):
    assert "data.encoding" in read(f"ВВП,x,z\n{ROWS}".encode("cp1251")).dropped[0]
    assert not read(f"Größe,à,€\n{ROWS}".encode("cp1252")).dropped
    assert "data.encoding" in refusal("date,y\nиюнь 2001,1.5\nиюль 2001,2.5".encode("cp1251"))


def test_names_in_comments_go_to_the_columns_that_they_stand_above(read):
    text = "#            decimal     monthly   st.dev\n#             date       average   of days\n"
    text += "".join(
        f" 1958 {m:4}   1958.{m:04}      31{m % 5}.70    0.{m % 3}5\n" for m in range(3, 12)
    )
    table = read(text)
    assert (table.names, table.timeline.labels[0]) == (("average", "of days"), "1958-03")
    assert table["average"][0] == 313.7
