"""Configs as people type and save them."""

import codecs
import random

import pytest

from tvpshrink import InputError, load_config
from tvpshrink.config.limits import MAX_BYTES

TEXT = """\
# Größe
model:
  response: Größe
  predictors:
    - column: x
      lags: 1..2
prior:
  sv:
    a0: 5  # weak
"""


@pytest.mark.parametrize(
    ("written", "value"),
    [("50_000", 50_000), ("1e4", 10_000), ("2.5e3", 2500), ("010", 10), ("'12'", 12), ("+7", 7)],
)
def test_whole_numbers_are_read_in_base_ten(load, written, value):
    assert load(f"mcmc: {{draws: {written}}}").mcmc.draws == value


@pytest.mark.parametrize(("written", "value"), [("1e-3", 0.001), (".5", 0.5), ("1_000.5", 1000.5)])
def test_numbers_need_no_point_or_sign(load, written, value):
    assert load(f"prior: {{a_xi: {written}}}").prior.a_xi == value


@pytest.mark.parametrize(
    "name", ["NO", "on", "2020", "010", "2000.10", "1e3", "2001-01-01", "1:30"]
)
def test_names_and_dates_stay_as_written(load, name):
    config = load(f"data:\n  start: {name}\nmodel:\n  response: {name}\n  predictors:\n  - {name}")
    assert config.data.start == config.model.response[0].column == name
    assert config.model.predictors[0].column == name


def test_only_an_unquoted_null_is_null(load):
    assert load("model: {predictors: null}").model.predictors is None
    assert load("model: {predictors: ['null']}").model.predictors[0].column == "null"


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends_do_not_matter(load, encoding, line_end):
    assert load(TEXT.replace("\n", line_end).encode(encoding)) == load(TEXT)


@pytest.mark.parametrize(
    ("old", "new"), [("  ", "\t"), ("    ", "\t"), (": ", ":\t"), (" ", "\u00a0"), ("\n", "\t\n")]
)
def test_tabs_and_no_break_spaces_are_spaces(load, old, new):
    assert load(TEXT.replace(old, new)) == load(TEXT)


def test_a_stray_byte_leaves_the_rest_as_utf8(load):
    assert load(b"# caf\xe9\n" + TEXT.encode()) == load(TEXT)


def test_a_code_fence_that_was_pasted_along_is_ignored(load):
    assert load(f"```yaml\n{TEXT}```\n") == load(TEXT)


@pytest.mark.parametrize("value", [",", "-", ":", "%d/%m/%Y", "% change"])
def test_marks_and_date_formats_need_no_quotes(load, value):
    assert load(f"model:\n  response: {value}  # note").model.response[0].column == value


def test_a_quoted_tab_is_kept(load):
    assert load("model:\n\tresponse: 'a\tb'").model.response[0].column == "a\tb"


def test_aliases_and_merge_keys_work(load):
    prior = load("prior:\n  a_xi: &a {shape: 2, rate: 3}\n  a_tau: {<<: *a, rate: 4}").prior
    assert (prior.a_tau.shape, prior.a_tau.rate, prior.a_xi.rate) == (2, 4, 3)


def test_a_duplicate_key_names_both_lines(refusal):
    message = refusal("mcmc:\n  draws: 1\n  thin: 2\n  draws: 3")
    assert "run.yaml, line 4: mcmc.draws: This key is also on line 2" in message


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("mcmc:\n  draws: 1\n   thin: 2", "line 3: This is not valid YAML"),
        ("mcmc:\n  draws: 1\n  thin:2\n  seed: 1", "line 3: This is not valid YAML"),
        ("model:\n  predictors: [a, b\nmcmc: {}", "opens on line 2"),
        ('data:\n  path: "C:\\Users\\me.csv"', "single quotes"),
        ('data: {path: "\\U99999999"}', "single quotes"),
        ("mcmc: {}\n---\nmodel: {}", "line 2: A second document"),
        ("mcmc:\n  seed: \x07", "line 2: The control character"),
        ("mcmc: *missing", "line 1: This is not valid YAML"),
        ("{[a]: 1}", "A key must be a name"),
        ("mcmc: {<<: 3}", "<< needs a mapping"),
        ("date,y\n2001,1\n", "tvpshrink init"),
        ("", "tvpshrink init"),
    ],
)
def test_bad_syntax_is_explained(refusal, text, expected):
    assert expected in refusal(text)


def test_a_tag_runs_no_code(refusal, tmp_path):
    message = refusal(f"mcmc:\n  seed: !!python/object/apply:os.mkdir ['{tmp_path}/made']")
    assert "line 2: A config holds no tags" in message
    assert not (tmp_path / "made").exists()


@pytest.mark.parametrize("form", ["[{}]", "{{<<: [{}]}}"])
def test_aliases_cannot_multiply_without_bound(refusal, form):
    levels = [f"a{i + 1}: &a{i + 1} " + form.format(f"*a{i}, " * 30) for i in range(15)]
    assert "over 100,000 values" in refusal("\n".join(["a0: &a0 {x: 1}", *levels]))


@pytest.mark.parametrize("text", ["a: &a [*a]", "a: &a {<<: *a}", "a: " + "[" * 5000])
def test_nesting_is_limited(refusal, text):
    assert "levels deep" in refusal(text)


def test_ranges_of_lags_cannot_multiply_without_bound(refusal):
    text = "model:\n  predictors:\n  - &a {column: x, lags: 0..10000}\n" + "  - *a\n" * 300
    assert "run.yaml: There are over 100,000 values, counting each lag" in refusal(text)


def test_variants_cannot_multiply_without_bound():
    config = {"model": {"predictors": ["x"] * 5000}, "variants": dict.fromkeys(range(200))}
    with pytest.raises(InputError, match="variants have over 500,000 values"):
        load_config(config)


def test_a_mapping_that_contains_itself_is_refused():
    config = {}
    config["variants"] = {"a": config}
    with pytest.raises(InputError, match="levels deep"):
        load_config(config)


def test_a_long_run_of_spaces_does_not_stall_the_reader(refusal):
    assert "line 2" in refusal("model:\n  response: %" + " " * 200_000 + "'")


def test_size_is_limited(refusal):
    assert "1,000,000 bytes" in refusal("#" * (MAX_BYTES + 1))


def test_a_damaged_file_is_read_or_refused_but_never_crashes(write):
    generator = random.Random(1)
    pieces = [*"{}[]:,&*!|>'\"%@-\t\n\0", "<<", "null", "1e999", "nan", "\\U99999999", "type: "]
    refused = 0
    for _ in range(300):
        text = list(TEXT)
        for _ in range(generator.randint(1, 3)):
            text.insert(generator.randrange(len(text)), generator.choice(pieces))
        try:
            load_config(write(codecs.BOM_UTF8 + "".join(text).encode()))
        except InputError as error:
            refused += "run.yaml, line" in str(error) or pytest.fail(f"No line in: {error}")
    assert refused > 150
