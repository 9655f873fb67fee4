import re

import pytest

from tvpshrink.cli.app import VERBS


def test_the_list_of_commands_cuts_no_description_short(cli):
    commands = cli("--help").out.partition("Commands:")[2]
    assert "..." not in commands
    assert "estimate time and disk." in " ".join(commands.split())


@pytest.mark.parametrize("verb", VERBS)
def test_a_help_page_shows_no_python_types(cli, verb):
    page = cli(verb, "--help").out
    assert re.search(r"Arguments:\n  [A-Z]", page)
    assert not re.findall(r"<[\w\[\]| ]+>|[{}]|x>=|\b(?:INTEGER|FLOAT|None)\b", page)
