"""Arithmetic on names, as users write it: `(x_l1 + x_l2) / 2 - Mkt-RF`."""

import ast
import operator
import re
from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np

from tvpshrink.arrays import Floats
from tvpshrink.config import suggest
from tvpshrink.errors import InputError
from tvpshrink.wording import quoted

FUNCTIONS = ("sum", "long_run")

_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.UAdd: operator.pos,
    ast.USub: operator.neg,
}
_NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?"
_END_OF_NAME = r"(?=$|[\s()*/+-])"
# Python's parser and `evaluate` both recurse once for each operator.
_MOST_TOKENS = 600
_GRAMMAR = (
    "Use names, numbers, + - * / and brackets, and sum(TERM) or long_run(TERM), as in "
    "'(x + 2 * z) / 3 - 1'."
)


class Operand(NamedTuple):
    """A coefficient's name, or with one of the `FUNCTIONS` a term's."""

    name: str
    function: str | None = None


@dataclass(frozen=True, eq=False)
class Formula:
    """A parsed formula. In the `tree`, the name v0 stands for the first of the `operands`."""

    text: str
    tree: ast.expr
    operands: tuple[Operand, ...]

    @classmethod
    def parse(cls, text: str, coefficients: Collection[str], terms: Collection[str]) -> Self:
        """Read a formula. Where two known names fit, such as Mkt and Mkt-RF, the longer is meant.

        Backticks make a name of anything, even of a number.
        """
        text, operands, tokens = text.strip(), list[Operand](), list[str]()
        pattern = re.compile(
            rf"(?P<function>{'|'.join(FUNCTIONS)})\s*\(\s*(?P<term>{_any_of(terms)})\s*\)"
            rf"|(?P<number>{_NUMBER}){_END_OF_NAME}"
            rf"|(?P<name>{_any_of(coefficients)}){_END_OF_NAME}"
            r"|(?P<sign>[-+*/()])|(?P<unknown>[^\s*/+()-]+(?:\([^()]*\))?)"
        )
        for match in pattern.finditer(text):
            if match["unknown"]:
                raise _refusal(text, _unknown(match["unknown"], coefficients, terms))
            if name := match["term"] or match["name"]:
                tokens.append(f"v{len(operands)}")
                is_known = name in coefficients or name in terms
                operands.append(Operand(name if is_known else name[1:-1], match["function"]))
            else:
                tokens.append(match["sign"] or repr(min(float(match["number"]), 1e308)))
        if len(tokens) > _MOST_TOKENS:
            raise _refusal(text, "It is too long. sum(TERM) adds up a term's lags.")
        try:
            tree = ast.parse(" ".join(tokens), mode="eval").body
        except SyntaxError:
            raise _refusal(text, f"It is no formula. {_GRAMMAR}") from None
        allowed = (ast.BinOp, ast.UnaryOp, ast.Constant, ast.Name, ast.Load, *_OPERATORS)
        if not operands or not all(isinstance(node, allowed) for node in ast.walk(tree)):
            raise _refusal(text, f"It is no formula of the coefficients. {_GRAMMAR}")
        return cls(text, tree, tuple(operands))

    @classmethod
    def of(cls, operand: Operand) -> Self:
        """The formula that is just one operand, and is called by its name."""
        return cls(operand.name, ast.Name("v0"), (operand,))

    def evaluate(self, value_of: Callable[[Operand], Floats]) -> Floats:
        """The formula's values, which are not finite where it divides by zero."""

        def value(node: ast.expr) -> Any:
            if isinstance(node, ast.BinOp):
                return _OPERATORS[type(node.op)](value(node.left), value(node.right))
            if isinstance(node, ast.UnaryOp):
                return _OPERATORS[type(node.op)](value(node.operand))
            if isinstance(node, ast.Name):
                return value_of(self.operands[int(node.id[1:])])
            return np.float64(ast.literal_eval(node))

        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            return np.asarray(value(self.tree))


def _any_of(names: Collection[str]) -> str:
    """A pattern for any of the names, bare or in backticks, the longest first."""
    escaped = "|".join(map(re.escape, sorted(names, key=len, reverse=True))) or "(?!)"
    return f"{escaped}|`(?:{escaped})`"


def _unknown(word: str, coefficients: Collection[str], terms: Collection[str]) -> str:
    function, bracket, rest = word.partition("(")
    if bracket and function in FUNCTIONS:
        term = rest.removesuffix(")").strip()
        return f"The model has no term {term!r}. {suggest(term, terms)}"
    if bracket or re.match(_NUMBER, word):
        return f"{word!r} is not understood. {_GRAMMAR}"
    if word in terms:
        return f"{word!r} has lags. Name one of them, or write sum({word})."
    return f"The model has no coefficient {word!r}. {suggest(word, coefficients)}"


def _refusal(text: str, reason: str) -> InputError:
    return InputError(f"--combination {quoted(text)}: {reason}")
