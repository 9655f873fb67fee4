"""Fit a system again with its series in reverse order, and say how far its results move."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import cast

from tvpshrink.analysis.request import Request
from tvpshrink.analysis.tables import Summary
from tvpshrink.analysis.var.ordering import compare_orders, spread_dates
from tvpshrink.api.execute import execute
from tvpshrink.api.sources import Source, opened, texts
from tvpshrink.config import Config, load_config
from tvpshrink.errors import InputError
from tvpshrink.keywords import naming_keywords
from tvpshrink.models import Model, build_model
from tvpshrink.plans.fit import FitPlan
from tvpshrink.store import FitResult


@naming_keywords
def reverse(
    run: Source,
    output: str | os.PathLike[str] | None = None,
    *,
    at: Sequence[str] = (),
    steps: int = Request.steps,
    jobs: int | None = None,
    restart: bool = False,
    quiet: bool = False,
) -> Summary:
    """Compare a fit with the same model in reverse order. `summary["ordering"]` is a DataFrame.

    The second fit takes the config and data from `run`, and goes to `output` as with `fit`: a
    finished one is used again, and without an `output` it is temporary. The results are compared
    `at` some dates, by default nine, and over `steps` periods.
    """
    with opened([run]) as [first]:
        _check_reversible(first, output)
        request = spread_dates(first, Request(dates=texts(at), steps=steps))
        config, table = _reversed_config(first.model), first.model.table
        second = execute(FitPlan, config, table, output, jobs=jobs, restart=restart, quiet=quiet)
        with cast(FitResult, second) as other:
            return compare_orders(first, other, request)


def _check_reversible(result: object, output: str | os.PathLike[str] | None) -> None:
    if not isinstance(result, FitResult):
        raise InputError("Only a fit can be reversed. Name a file that `tvpshrink fit` wrote.")
    if not result.model.triangular:
        raise InputError(
            f"{result.path} does not have several responses with Cholesky errors, so no order of "
            "the series changes its results."
        )
    if not result.complete:
        raise InputError(f"{result.path} is not finished. {result.progress}")
    if output is not None and Path(output).exists() and Path(output).samefile(result.path):
        raise InputError(f"The reversed fit would replace {result.path}. Name another output.")


def _reversed_config(model: Model) -> Config:
    terms = model.config.dump()["model"]["response"] or list(model.responses)
    try:
        config = load_config(model.config, {"model.response": terms[::-1]})
        build_model(config, model.table)
    except InputError as error:
        raise InputError(
            f"This model cannot be reversed, since a setting depends on its order. {error}"
        ) from None
    return config
