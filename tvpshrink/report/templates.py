"""The HTML templates, which escape all that they are given."""

import base64
from collections.abc import Callable
from pathlib import Path
from typing import Any

import jinja2

from tvpshrink.report.cells import format_columns, subheadings
from tvpshrink.report.escape import terminal_text
from tvpshrink.stats.verdict import VERDICTS


def template(name: str, **filters: Callable[..., Any]) -> jinja2.Template:
    """One of those in this folder, with any `filters` that only it uses."""
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals["verdicts"] = VERDICTS
    environment.filters |= {
        "base64": lambda content: base64.b64encode(content).decode(),
        "columns": lambda table: format_columns(table, terminal_text),
        "subheadings": lambda table: subheadings(table, terminal_text),
        **filters,
    }
    return environment.get_template(name)
