"""The `tvpshrink` command. Each verb's module parses its arguments, calls the API and prints."""

from tvpshrink.cli.entry import main

__all__ = ["main"]
