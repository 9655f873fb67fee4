"""Finding the table in a file, and its series by their names."""

import pytest

from tvpshrink.config import DataConfig
from tvpshrink.data import read_table

EXPECTED = {"y": [1.5, 2.5, 0.5], "x": [7, 4, 9]}
ROWS = "2001-01,1.5,7\n2001-02,2.5,4\n2001-03,0.5,9\n"
DATED = f"date,y,x\n{ROWS}"
UNDATED = "y,x\n1.5,7\n2.5,4\n0.5,9\n"
LAYOUTS = {
    "title with a date": f"2024-01-31\n{DATED}",
    "metadata": f"Source,ECB,2024\nUnit,%,EUR\n\n{DATED}",
    "units": f"date,y,x\n,percent,euro\n{ROWS}",
    "column numbers": f"date,y,x\n,(1),(2)\n{ROWS}",
    "group names": f",Prices,Prices\n{DATED}",
    "factors and codes": f"sasdate,y,x\nfactors,0,1\ntransform,5,2\n{ROWS}",
    "totals": f"{DATED}Total 2001,4.5,20\n",
    "undated totals": "label,y,x\na,1.5,7\nb,2.5,4\nc,0.5,9\nTotal,4.5,20",
    "undated footer": f"{UNDATED}\nSource: ECB, 2024\n",
    "comments": DATED.replace("2001-02", "# 2001-02,9,9\n2001-02"),
    "subheading": DATED.replace("2001-02", "After the break\n2001-02"),
    "names repeated": DATED.replace("2001-02", "date,y,x\n2001-02"),
    "second table": f"{DATED}\nEqual weights\ndate,y,x\n2001-01,8,8\n2001-02,8,8\n",
    "separator line": "sep=;\n" + DATED.replace(",", ";"),
    "trailing separators": "date,y,x\n" + ROWS.replace("\n", ",\n"),
    "note without a name": DATED.replace("7\n", "7,revised\n"),
    "name of two lines": f'"the\ndate",y,x\n{ROWS}',
    "pandas index": ",y,x\n0,1.5,7\n1,2.5,4\n2,0.5,9",
    "pandas index twice": ",Unnamed: 0,y,x\n0,0,1.5,7\n1,1,2.5,4\n2,2,0.5,9",
    "R row names": '"y" "x"\n"1" 1.5 7\n"2" 2.5 4\n"3" 0.5 9',
    "R time series": "           y x\nJan 2001 1.5 7\nFeb 2001 2.5 4\nMar 2001 0.5 9",
    "prose above spaces": "This file was made from a database.\n\n   y  x\n"
    + ROWS.replace(",", " "),
    "NumPy": "# y x\n1.5e+00 7e+00\n2.5e+00 4e+00\n5e-01 9e+00",
    "runs of tabs": "date\t\ty\tx\n" + ROWS.replace(",", "\t"),
    "Markdown": "| t | y | x |\n|---|---|---|\n| 1 | 1.5 | 7 |\n| 2 | 2.5 | 4 |\n| 3 | .5 | 9 |",
    "date last": "y,x,\n1.5,7,200101\n2.5,4,200102\n0.5,9,200103",
    "more columns of time": "date,year,month,n,y,x,x_flag\n2001-01,2001,1,1,1.5,7,0\n"
    "2001-02,2001,2,2,2.5,4,1\n2001-03,2001,3,3,0.5,9,0",
    "years across": "Name,2001 [YR2001],2002 [YR2002],2003 [YR2003]\ny,1.5,2.5,.5\nx,7,4,9\nEnd",
    "blank label column": "Name,,2001,2002,2003\ny,,1.5,2.5,.5\nx,,7,4,9",
    "stacked": "date,variable,value\n2001,y,1.5\n2001,x,7\n2002,y,2.5\n2002,x,4\n"
    "2003,y,0.5\n2003,x,9",
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_series_are_found_and_nothing_else(values, layout):
    assert values(LAYOUTS[layout]) == EXPECTED


def test_every_line_that_is_left_out_is_named(read):
    assert read(f"A title\n{DATED}Total,4.5,20").dropped == (
        "Left out line 1 ('A title'): above the names.",
        "Left out line 6 ('Total'): not part of the table.",
    )


@pytest.mark.parametrize("row", [0, 1, 2])
def test_text_among_undated_numbers_is_no_title_or_footer(refusal, row):
    assert f"line {row + 2}: 'y' is 'ca. " in refusal(
        UNDATED.replace(f"{EXPECTED['y'][row]}", f"ca. {EXPECTED['y'][row]}")
    )


def test_a_line_can_be_skipped(values):
    assert values(DATED.replace("2001-02", "Subtotal,1,1\n2001-02"), skip=3) == EXPECTED


def test_a_single_column_keeps_blank_rows_and_decimal_commas(values):
    assert values("y\n1,5\n\n2,5\n3\n") == {"y": [1.5, None, 2.5, 3]}


def test_spaces_show_which_value_is_blank(values):
    text = "date      real gdp      x\n2001-01        1.5      7\n2001-02                 4\n"
    text += "2001-03        0.5      9\n2001-04        2.5      1"
    assert values(text) == {"real gdp": [1.5, None, 0.5, 2.5], "x": [7, 4, 9, 1]}


def test_a_short_line_with_single_spaces_is_refused(refusal):
    assert "line 3: There are 2 fields" in refusal("t y x\n1 5 7\n2 4\n3 5 9\n4 2 1")


@pytest.mark.parametrize("text", [DATED.replace("2.5", "2,5"), DATED.replace(".", ",")])
def test_a_separator_inside_a_number_is_refused(refusal, text):
    assert "has 4 fields, but line 1 has 3 names" in refusal(text)


def test_an_open_quote_does_not_swallow_rows(refusal):
    assert "line 3: A field does not end" in refusal(DATED.replace(",4\n", ',4,"see\n'))


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("y,2020,2021\n1.5,7,1\n2.5,4,0", ("y", "2020", "2021")),
        (",0,1\n0,1.5,7\n1,2.5,4\n2,0.5,9", ("0", "1")),
        (ROWS, ("column_2", "column_3")),
        (f",DE,,FR,\ndate,gdp,cpi,gdp,cpi\n{ROWS.replace(chr(10), ',3,3' + chr(10))}", None),
    ],
)
def test_names_may_be_numbers_absent_or_in_two_rows(read, text, names):
    assert read(text).names == (names or ("DE gdp", "DE cpi", "FR gdp", "FR cpi"))


def test_case_spaces_and_brackets_in_names_do_not_matter(values):
    assert values(f"date, Real  GDP ,X (in %)\n{ROWS}", "real_gdp", "x") == {
        "real_gdp": EXPECTED["y"],
        "x": EXPECTED["x"],
    }


def test_an_exact_name_wins_and_a_near_one_must_be_unique(values, refusal):
    text = f"date,gdp,GDP\n{ROWS}"
    assert values(text, "GDP") == {"GDP": EXPECTED["x"]}
    assert "'Gdp' may be any of 'gdp', 'GDP'" in refusal(text, "Gdp")


def test_duplicate_names_need_the_key(values, refusal):
    text = f"Title\ndate,y,y\n{ROWS}"
    assert "line 2: Columns 2 and 3 are both called 'y'" in refusal(text)
    assert "data.rename: {3: " in refusal(text, "y")
    assert values(text, rename={3: "x"}) == EXPECTED


def test_an_unknown_name_gets_the_nearest(refusal):
    assert "no column 'gpd'. Did you mean 'gdp'?" in refusal(f"date,gdp,x\n{ROWS}", "gpd")


def test_a_counter_is_a_trend_only_on_request(values):
    text = "date,y,trend\n2001,1.5,1\n2002,2.5,2\n2003,0.5,3"
    assert list(values(text)) == ["y"]
    assert values(text, "trend") == {"trend": [1, 2, 3]}


@pytest.mark.parametrize("encoding", ["cp1251", "koi8_r", "cp932", "gb18030"])
def test_the_wanted_names_reveal_the_code_page(values, encoding):
    assert values(f"date,ВВП,x\n{ROWS}".encode(encoding), "ВВП") == {"ВВП": EXPECTED["y"]}


def test_a_panel_gives_a_series_for_each_field_and_unit(values):
    text = "id,year,y,x\n1,2001,1.5,7\n1,2002,2.5,4\n2,2001,0.5,9\n2,2002,3.5,1"
    assert values(text) == {"y 1": [1.5, 2.5], "x 1": [7, 4], "y 2": [0.5, 3.5], "x 2": [9, 1]}


def test_stacked_series_may_have_several_keys_and_their_own_frequency(read):
    rows = [
        f"{item},{geo},{date},{n}.5,2"
        for item, dates in (("gdp", ["2001-Q1", "2001-Q2"]), ("cpi", ["2001-01", "2001-02"]))
        for geo in ("DE", "FR")
        for n, date in enumerate(dates)
    ]
    rows += [row.replace("cpi", "ppi") for row in rows[4:]]
    text = "\n".join(["item,geo,TIME_PERIOD,OBS_VALUE,DECIMALS", *rows])
    assert read(text, "gdp,FR").timeline.labels == ("2001Q1", "2001Q2")
    assert read(text, "cpi.DE").timeline.labels == ("2001-01", "2001-02")


def test_a_single_stacked_series_goes_by_its_key(values):
    text = "KEY,TIME_PERIOD,OBS_VALUE,DECIMALS\nA.B.C,2001,1.5,1\nA.B.C,2002,2.5,1"
    assert values(text) == {"A.B.C": [1.5, 2.5]}


@pytest.mark.parametrize("text", ["x\n7", "date,x\n2001-01,7", "date,x,y\n2001-01-01,7,"])
def test_one_row_is_enough_and_optional_names_may_be_absent(write, text):
    table = read_table(DataConfig(path=write(text)), wanted=["x", "y"], optional=True)
    assert (table.names, table["x"].tolist()) == (("x",), [7])


def test_a_column_under_two_spellings_is_refused(refusal):
    assert "'y' and 'Y' are the same column" in refusal(DATED, "y", "Y")


def test_confidence_is_a_series_and_no_flag(read):
    assert read(f"date,y,consumer conf\n{ROWS}").names == ("y", "consumer conf")


@pytest.mark.parametrize(
    ("parts", "last"),
    [("Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec", "2002-11"), ("Q1 Q2 Q3 Q4", "2002Q3")],
)
def test_a_row_a_year_with_a_column_a_part_is_one_series(read, parts, last):
    names = parts.split()
    cells = [f"{n * n}.5" for n in range(2 * len(names) - 1)]
    text = f"Series Id:,CUUR0000SA0\n\nYear,{','.join(names)},Annual\n"
    text += f"2001,{','.join(cells[: len(names)])},9.5\n2002,{','.join(cells[len(names) :])},,"
    table = read(text, rename={"value": "cpi"})
    assert (table["cpi"].tolist(), table.timeline.labels[-1]) == ([*map(float, cells)], last)
    assert read(text, names[1])[names[1]].tolist() == [1.5, float(cells[len(names) + 1])]
    assert read(text, frequency="yearly").names == (*names, "Annual")
