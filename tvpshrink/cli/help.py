"""Help pages in the user's words, without the Python types that Typer adds."""

import re
from typing import Any

from typer.core import TyperCommand

# Such as " <list[Path]>" after an argument, and the range "x>=1" after an option's text.
_TYPE = re.compile(r" <[^>]*>$")
_LEAST = re.compile(r"\bx>=(\d+)")


class Verb(TyperCommand):
    """A command whose arguments are shown by their own names alone."""

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        """What follows the command's name in the line of usage."""
        names = [
            str(each.metavar) if each.required else f"[{each.metavar}]"
            for each in self.get_params(ctx)
            if each.param_type_name == "argument"
        ]
        return ["[OPTIONS]", *names]

    def format_options(self, ctx: Any, formatter: Any) -> None:
        """The lists of arguments and of options."""
        for kind in ("argument", "option"):
            own = [each for each in self.get_params(ctx) if each.param_type_name == kind]
            records = filter(None, (each.get_help_record(ctx) for each in own))
            rows = [
                (_TYPE.sub("", name), _LEAST.sub(r"\1 or more", text)) for name, text in records
            ]
            with formatter.section(f"{kind.title()}s"):
                formatter.write_dl(rows)
