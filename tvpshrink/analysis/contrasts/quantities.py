"""Formulas of the coefficients as quantities by date, always in original units."""

from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np

from tvpshrink.analysis.contrasts.formula import Formula, Operand
from tvpshrink.analysis.contrasts.terms import Terms
from tvpshrink.analysis.dated.bands import Quantity, Rows, describe
from tvpshrink.analysis.request import Request
from tvpshrink.analysis.tables import records_of_rows
from tvpshrink.arrays import Floats
from tvpshrink.errors import InputError
from tvpshrink.models import Model
from tvpshrink.wording import quoted

Meanings = Mapping[Operand, tuple[Terms, Operand]]
"""For each operand as it is written, its equation and what it is called there."""


def lag_sums(model: Model, request: Request) -> list[Quantity]:
    """The sum of the coefficients of each term that has several lags."""
    return _of_each(model, request, "sum")


def long_run_effects(model: Model, request: Request) -> list[Quantity]:
    """The long-run effect of each term."""
    return _of_each(model, request, "long_run")


def combinations(model: Model, request: Request) -> list[Quantity]:
    """Each of the request's formulas.

    A name without its `equation:` stands for that coefficient in each chosen equation in turn.
    """
    if not request.combinations:
        raise InputError("Say what to combine with --combination, as in 'x + z - 1'.")
    everyone = [Terms(model, equation) for equation in model.equations]
    chosen = [everyone[equation.index] for equation in request.chosen_equations(model)]
    qualified = {
        operand._replace(name=f"{terms.equation.name}:{operand.name}"): (terms, operand)
        for terms in everyone
        for operand in _operands(terms)
    }
    scopes = [{operand: (terms, operand) for operand in _operands(terms)} for terms in chosen]
    known = [operand for scope in (*scopes, qualified) for operand in scope]
    names = {operand.name: None for operand in known if not operand.function}
    term_names = {operand.name: None for operand in known if operand.function}

    found = []
    for text in dict.fromkeys(request.combinations):
        formula = Formula.parse(text, names, term_names)
        bare = set(formula.operands) - set(qualified)
        fitting = [scope for scope in scopes if bare <= set(scope)] if bare else [{}]
        if not fitting:
            raise InputError(
                f"--combination {quoted(text)}: No chosen equation has all of this. Write "
                "EQUATION:NAME to join equations. A response's own lags have no long_run."
            )
        found += [_quantity(model, "combination", [formula], qualified | s) for s in fitting]
    return found


def coefficients_or_combinations(model: Model, request: Request) -> list[Quantity]:
    """The request's formulas if it has any, and otherwise the chosen coefficients."""
    return combinations(model, request) if request.combinations else _of_each(model, request, None)


def describe_signed(values: Floats, levels: Mapping[str, float]) -> dict[str, Floats]:
    """What `describe` gives and the probability of each sign, among the draws that are finite."""
    defined = np.isfinite(values)
    columns = describe(np.where(defined, values, 0), levels)
    for place in zip(*np.nonzero(~defined.all(axis=0)), strict=True):
        kept = values[:, *place][defined[:, *place], None]
        for name, value in describe(kept if len(kept) else np.full((2, 1), np.nan), levels).items():
            columns[name][place] = value.item()
    with np.errstate(invalid="ignore"):
        return columns | {
            "p_positive": (defined & (values > 0)).sum(axis=0) / defined.sum(axis=0),
            "p_negative": (defined & (values < 0)).sum(axis=0) / defined.sum(axis=0),
            "p_defined": defined.mean(axis=0),
        }


def _operands(terms: Terms) -> list[Operand]:
    """All that a formula can name in an equation."""
    return [
        *(Operand(name) for name in terms.equation.names),
        *(Operand(name, "sum") for name in terms.lags),
        *(Operand(name, "long_run") for name in terms.with_long_run),
    ]


def _of_each(model: Model, request: Request, function: str | None) -> list[Quantity]:
    """For each chosen equation, the `function` of its terms, or without one its coefficients."""
    found = []
    for equation in request.chosen_equations(model):
        terms = Terms(model, equation)
        names = [name for name in equation.names if request.wants(equation.name, name)]
        if function:
            having = terms.with_several_lags if function == "sum" else terms.with_long_run
            wanted = {terms.term_of(name) for name in names} if request.coefficients else having
            names = [name for name in having if name in wanted]
        if operands := [Operand(name, function) for name in names]:
            meanings = {operand: (terms, operand) for operand in operands}
            column = "term" if function else "coefficient"
            found.append(_quantity(model, column, [*map(Formula.of, operands)], meanings))
    return found


def _quantity(
    model: Model, column: str, formulas: Sequence[Formula], meanings: Meanings
) -> Quantity:
    """Some formulas that read the same equations. `column` is where their names go."""
    used = list(dict.fromkeys(meanings[each][0] for f in formulas for each in f.operands))
    only = used[0].equation if len(used) == 1 else None

    def value_of(original: Mapping[Terms, Floats], written: Operand) -> Floats:
        terms, (name, function) = meanings[written]
        if function is None:
            return original[terms][..., terms.equation.names.index(name)]
        return (terms.lag_sum if function == "sum" else terms.long_run)(name, original[terms])

    def compute(beta: Floats, log_variance: Floats, rows: Rows) -> Floats:
        original = {
            terms: terms.equation.original_coefficients(
                beta if only else beta[..., model.slices[terms.equation.index]]
            )
            for terms in used
        }
        return np.stack([f.evaluate(partial(value_of, original)) for f in formulas], axis=-1)

    equations = ", ".join(terms.equation.name for terms in used)
    items = records_of_rows(["equation", column], [(equations, f.text) for f in formulas])
    width = len(only.names if only else model.coefficient_names)
    return Quantity(items, compute, width + len(formulas), only.index if only else None)
