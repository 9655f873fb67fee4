import pytest

import tvpshrink
from tvpshrink.keywords import with_keywords


@pytest.mark.parametrize(
    ("verb", "text", "reworded"),
    [
        ("summarize", "--coefficient: No 'w'.", "coefficients: No 'w'."),
        ("summarize", "Use --at or --equation.", "Use `at` or `equations`."),
        ("summarize", "Add one, as in --table paths.", "Add one, as in table='paths'."),
        ("summarize", "--table prints one.", "`table` prints one."),
        ("summarize", "--combination 'a --at': No.", "combinations='a --at': No."),
        ("plot", "--start 2005 is after --end 2002Q1.", "start=2005 is after end='2002Q1'."),
        (
            "fit",
            "As in --set mcmc.draws=5. Add -o.",
            "As in overrides='mcmc.draws=5'. Add `output`.",
        ),
        ("fit", "Add --restart to discard it.", "Add restart=True to discard it."),
        (
            "fit",
            "Run `tvpshrink merge -o a`, not --steps.",
            "Run `tvpshrink merge -o a`, not --steps.",
        ),
        ("fit", "No file runs/--jobs or my-o.", "No file runs/--jobs or my-o."),
    ],
)
def test_a_flag_becomes_the_keyword_that_the_function_has(verb, text, reworded):
    assert with_keywords(text, getattr(tvpshrink, verb)) == reworded


def test_the_same_mistake_names_a_flag_in_a_command_and_a_keyword_in_python(cli):
    assert "--interval: Expected" in cli("summarize", "run.h5", "--interval", 2).err
    with pytest.raises(tvpshrink.InputError, match=r"^interval: Expected"):
        tvpshrink.summarize("run.h5", interval=2)
