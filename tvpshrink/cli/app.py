"""Assemble the verbs into one application."""

import importlib
from collections.abc import Sequence
from typing import Annotated

import typer

from tvpshrink import __version__
from tvpshrink.cli.help import Verb

# In the order of the help page. Each is the function `<verb>` of the module `cli.<verb>`.
VERBS = (
    "init",
    "check",
    "fit",
    "summarize",
    "plot",
    "lpds",
    "forecast",
    "reverse",
    "simulate",
    "merge",
)


def build_app(arguments: Sequence[str]) -> typer.Typer:
    """The application, with only the verb that `arguments` name if they name one."""
    app = typer.Typer(
        add_completion=False,
        context_settings={"help_option_names": ["-h", "--help"]},
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    app.callback()(_root)
    for verb in [verb for verb in VERBS if verb in arguments[:1]] or VERBS:
        module = importlib.import_module(f"tvpshrink.cli.{verb}")
        function = getattr(module, verb)
        # Left to itself, the list of commands would cut the sentence to fit one line.
        sentence = function.__doc__.partition("\n\n")[0] if function.__doc__ else None
        app.command(verb, cls=Verb, short_help=sentence)(function)
    return app


def _print_version(is_asked: bool) -> None:
    if is_asked:
        print(f"tvpshrink {__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Bayesian time-varying parameter regressions with shrinkage.

    Start with `tvpshrink init DATA -o CONFIG`, then `check` and `fit` that config.
    """
