"""Every worked output in the manual is what its command prints.

A page needs nothing but its blocks. They are followed in order, from the root of a clone:

    ```yaml title="a.yaml"   a block with a title is saved under that name
    ```console               each `$ command` is run, and any lines below it are an excerpt of its
                             output: whole lines of text, or a table's header with some of its rows

Other blocks are illustrations. The default run shortens the chains, and `-m slow` does not.
"""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from tests.docs.outputs import mismatches
from tests.docs.pages import ROOT, blocks

COMMAND = re.compile(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)
PAGES = [
    str(path.relative_to(ROOT))
    for path in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
    if any(language == "console" for language, _, _ in blocks(path))
]
# Even on short chains these take more than a few seconds.
COSTLY = ("docs/scores.md",)
SHORT = ["mcmc.chains=2", "mcmc.burnin=300", "mcmc.draws=600", "mcmc.target_ess=null"]
# What the difference of two runs is worth in independent draws, for an ordinary parameter.
SHORT_ESS, FULL_ESS = 200, 400
WITHOUT_DRAWS = ("init", "check")


def run(command, cli, monkeypatch, settings):
    """What a command prints, and whether that depends on draws."""
    program, *arguments = shlex.split(command.replace("\\\n", " "), comments=True)
    if program == "cd":
        monkeypatch.chdir(*arguments)
        return "", False
    if program == "tvpshrink" and not {">", "|"} & set(arguments):
        if arguments[0] in ("fit", "lpds"):
            arguments += ["--jobs=1", *(f"--set={each}" for each in settings)]
        outcome = cli(*arguments)
        assert outcome.code == 0, outcome.err
        return f"{outcome.out}\n{outcome.err}", arguments[0] not in WITHOUT_DRAWS
    python = shlex.quote(sys.executable)
    prelude = f'python() {{ {python} "$@"; }}; tvpshrink() {{ python -m tvpshrink "$@"; }}; '
    done = subprocess.run(prelude + command, shell=True, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout, program == "tvpshrink"


@pytest.mark.parametrize(
    ("page", "is_short"),
    [
        *((page, True) for page in PAGES if page not in COSTLY),
        *(pytest.param(page, False, marks=pytest.mark.slow) for page in PAGES),
    ],
)
def test_a_page_shows_what_its_commands_print(page, is_short, clone, cli, monkeypatch):
    monkeypatch.setenv("COLUMNS", "100")
    faults = []
    for language, title, text in blocks(page):
        if title:
            Path(title).write_text(text, encoding="utf-8")
        for command, shown in COMMAND.findall(text) if language == "console" else ():
            printed, is_drawn = run(command, cli, monkeypatch, SHORT if is_short else [])
            ess = (SHORT_ESS if is_short else FULL_ESS) if is_drawn else None
            if wrong := mismatches(shown, printed, ess):
                faults += [f"$ {command}", printed, f"{page} has instead:", *wrong, ""]
    if faults:
        pytest.fail(os.linesep.join(faults), pytrace=False)


PRINTED = """\
The sample has 200 periods, and the least ESS is 3,698.
It ends in 2009.
coefficient  verdict       varying  constant  zero  at end     sd
-----------  ------------  -------  --------  ----  ------  -----
market       time-varying     0.52      0.48  0.00    1.25  0.100
size         constant         0.10      0.90  0.00   -0.30  0.050
"""


@pytest.mark.parametrize(
    ("old", "new", "passes"),
    [
        ("3,698", "412", True),
        ("1.25", "1.27", True),
        ("time-varying     0.52      0.48", "constant         0.47      0.53", True),
        ("2009", "2008", False),
        ("sample", "model", False),
        ("1.25", "1.32", False),
        ("-0.30", " 0.30", False),
        ("0.10      0.90", "0.30      0.70", False),
        ("size         constant", "size         zero    ", False),
        ("at end", "  mean", False),
    ],
)
def test_monte_carlo_error_passes_and_another_answer_does_not(old, new, passes):
    assert (not mismatches(PRINTED.replace(old, new), PRINTED, SHORT_ESS)) == passes
    assert not mismatches(PRINTED, PRINTED)
