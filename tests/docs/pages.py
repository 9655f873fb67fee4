"""The blocks of code on the manual's pages."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[2]
BLOCK = re.compile(r'^```(\w+)(?: title="(.+?)")?\n(.*?)^```$', re.MULTILINE | re.DOTALL)


def blocks(page):
    """The language, any title and the text of each."""
    return BLOCK.findall((ROOT / page).read_text(encoding="utf-8"))
