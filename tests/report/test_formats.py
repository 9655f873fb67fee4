import csv
import io
import json
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
from markdown_it import MarkdownIt
from rich.cells import cell_len

from tvpshrink.analysis.tables import Column, ResultTable, Summary
from tvpshrink.errors import InputError
from tvpshrink.report import FORMATS, render, show

NAMES = ["<b>", "[red]", "$x_1$", "50% & up", "a|b", "=1+1", "*x*", "_x_", "`x`", "a\\b", "^~{#}"]


def summary_of(frame, **options):
    return Summary("Title", [ResultTable("main", "Main", pd.DataFrame(frame), **options)])


@pytest.fixture
def named():
    return summary_of({"name": NAMES, "=value": np.linspace(-1, 1e-30, len(NAMES))})


def test_names_stay_text_in_a_table(named):
    rows = render(named).splitlines()[-len(NAMES) :]
    assert [row.rsplit(maxsplit=1)[0] for row in rows] == NAMES


def test_names_stay_text_in_json(named):
    rows = json.loads(render(named, "json"))["tables"]["main"]["rows"]
    assert [row["name"] for row in rows] == NAMES


def test_csv_defuses_formulas_and_leaves_numbers(named):
    header, *rows = csv.reader(io.StringIO(render(named, "csv")))
    assert header == ["name", "'=value"]
    assert [row[0] for row in rows] == [name.replace("=1", "'=1") for name in NAMES]
    assert [float(row[1]) for row in rows] == named["main"]["=value"].tolist()
    assert render(summary_of({"date": ["-3", "-A1"]}), "csv") == "date\n-3\n'-A1\n"


def test_names_stay_text_in_markdown(named):
    tokens = MarkdownIt("commonmark").enable("table").parse(render(named, "markdown"))
    cells = [tokens[i + 1].children for i, token in enumerate(tokens) if token.type == "td_open"]
    assert {child.type for cell in cells for child in cell} == {"text"}
    assert ["".join(child.content for child in cell) for cell in cells[::2]] == NAMES


def test_names_stay_text_in_latex(named):
    latex = render(named, "latex")
    for escaped in (r"\textless{}b\textgreater{}", "{[}red{]}", r"\$x\_1\$", r"50\% \& up"):
        assert f"\n{escaped} & " in latex
    assert r"$1 \times 10^{-30}$" in latex


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_latex_compiles(named, tmp_path):
    preamble = r"\documentclass{article}\usepackage{booktabs}\begin{document}"
    (tmp_path / "table.tex").write_text(f"{preamble}\n{render(named, 'latex')}\\end{{document}}")
    command = ["pdflatex", "-halt-on-error", "-interaction=batchmode", "table.tex"]
    assert subprocess.run(command, cwd=tmp_path, capture_output=True).returncode == 0


@pytest.mark.parametrize("format", ["table", "markdown", "latex"])
def test_control_characters_are_spelled_out(format):
    text = render(summary_of({"name": ["a\nb\x1b[31m"]}, notes=["x\ny"]), format)
    assert "\x1b" not in text
    assert "a\nb" not in text
    assert "x\ny" not in text


def test_json_is_strict():
    frame = {"value": [np.nan, np.inf, 0.1], "count": pd.array([1, None, 3], "Int64")}
    summary = Summary("T", summary_of(frame).tables, facts={"ess": np.float64("nan")})
    parsed = json.loads(render(summary, "json"), parse_constant=pytest.fail)
    assert parsed["facts"] == {"ess": None}
    assert parsed["tables"]["main"]["rows"] == [
        {"value": None, "count": 1},
        {"value": None, "count": None},
        {"value": 0.1, "count": 3},
    ]


def test_csv_is_the_flat_table_or_else_the_first():
    first, second, flat = (ResultTable(name, name, pd.DataFrame({name: [1]})) for name in "abc")
    assert render(Summary("T", [first, second]), "csv") == "a\n1\n"
    assert render(Summary("T", [first, second], flat=flat), "csv") == "c\n1\n"
    assert render(Summary("T", [first, second], flat=flat).only("b"), "csv") == "b\n1\n"


def test_long_tables_keep_every_row():
    summary = summary_of({"row": range(25_000)})
    assert pd.read_csv(io.StringIO(render(summary, "csv")))["row"].tolist() == [*range(25_000)]
    assert len(json.loads(render(summary, "json"))["tables"]["main"]["rows"]) == 25_000


def test_a_wide_table_is_split_into_panels_that_fit_and_lose_nothing():
    frame = {"name": ["物価", "b"], **{f"column_{i}": [1000 + i, 2000 + i] for i in range(20)}}
    lines = render(summary_of(frame), width=60).splitlines()
    assert max(map(cell_len, lines)) <= 60
    values = [int(word) for line in lines if line.startswith("物価") for word in line.split()[1:]]
    assert values == list(range(1000, 1020))


def test_prose_in_a_cell_wraps_to_the_screen():
    text = render(summary_of({"key": ["a"], "text": ["word " * 50]}))
    assert max(map(len, text.splitlines())) <= 80
    assert text.count("word") == 50


def test_people_see_the_chosen_columns_under_subheadings():
    frame = {"kind": ["a", "a", "b"], "p": [0.5, np.nan, 1 / 3], "hidden": [7, 8, 9]}
    summary = summary_of(frame, columns={"p": Column("share", ".0%")}, group="kind")
    assert render(summary).splitlines()[3:] == ["share", "-----", "a:", "  50%", "", "b:", "  33%"]
    assert r"$50\%$" in render(summary, "latex")


@pytest.mark.parametrize("format", FORMATS)
def test_an_empty_table_still_renders(format):
    assert "ain" in render(summary_of({"plain": []}), format)


def test_warnings_go_to_standard_error(capsys):
    show(Summary("T", summary_of({"a": [1]}).tables, warnings=["Take care."]), "csv")
    assert capsys.readouterr() == ("a\n1\n", "Warning: Take care.\n")


def test_an_unknown_format_or_table_is_refused_with_the_choices(named):
    with pytest.raises(InputError, match="json, csv"):
        render(named, "xml")
    with pytest.raises(InputError, match="are: main"):
        named.only("other")
