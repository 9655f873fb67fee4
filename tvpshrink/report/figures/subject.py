"""Turn open results into what their figures and their report are made from."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Any

import numpy as np

from tvpshrink.analysis.fits import same_responses
from tvpshrink.analysis.forecast import Forecast
from tvpshrink.analysis.request import Request, default_units
from tvpshrink.analysis.side_by_side import compare_fits, file_labels
from tvpshrink.analysis.tables import Summary
from tvpshrink.components.registry import COMPONENTS
from tvpshrink.data import read_table
from tvpshrink.errors import InputError
from tvpshrink.models import Truth
from tvpshrink.report.figures.fits import DrawnFit
from tvpshrink.report.figures.marks import pens
from tvpshrink.report.figures.options import PlotOptions, chosen
from tvpshrink.store import FitResult, Result, ScoreResult
from tvpshrink.store.provenance import HOLDINGS
from tvpshrink.store.truth import find_truth

_HOLDINGS = {**HOLDINGS, "prior": "the prior"}
_OPTIONS = {
    "fit": (
        *("equations", "coefficients", "parameters", "labels", "at", "start", "end"),
        *("units", "steps", "unit_shocks", "side_by_side", "combinations", "bands"),
        *("shocks", "cumulative", "identification", "signs", "rotations", "measures"),
    ),
    "scores": ("equations", "variants", "rival", "labels", "at", "start", "end", "bands"),
    "study": ("coefficients", "variants"),
    "prior": ("a_xi", "c_xi", "kappa2"),
}


@dataclass(frozen=True)
class Subject:
    """Results of one `kind`. `material` is what its figures take, or None if there is none yet.

    `warnings` gives those that came up while drawing.
    """

    kind: str
    results: Sequence[Result]
    material: object | None
    summary: Summary
    warnings: Callable[[], list[str]] = list

    @property
    def holding(self) -> str:
        """The kind in a sentence."""
        return _HOLDINGS[self.kind]


def prepare(
    kind: str,
    results: Sequence[Any],
    options: PlotOptions,
    forecast: Callable[[FitResult], Forecast],
) -> Subject:
    """The subject of results of one kind. Refuses an option that means nothing for them."""
    for name, value in vars(options).items():
        if name not in _OPTIONS[kind] and value != getattr(PlotOptions, name):
            option = name.replace("_", "-")
            if getattr(PlotOptions, name) == ():
                # The flag of a list takes one item at a time, and so has a singular name.
                option = option.removesuffix("s")
            raise InputError(f"--{option} does not apply to {_HOLDINGS[kind]}. Leave it out.")
    if kind == "fit":
        return _fits(results, options, forecast)
    if kind == "scores":
        return _scores(results, options)
    if kind == "study":
        from tvpshrink.analysis.study import summarize_study

        summary = summarize_study(results)
        return Subject(kind, results, summary if len(summary["accuracy"]) else None, summary)
    return Subject(kind, results, (), Summary("The prior of √θ", []))


def _fits(
    results: Sequence[FitResult], options: PlotOptions, forecast: Callable[[FitResult], Forecast]
) -> Subject:
    """Fits of any models. Simulated data are shown in the units of their truth by default."""
    labels = _labelled(file_labels([result.path for result in results]), options.labels)
    chosen("--parameter", options.parameters, _parameter_names(results))
    if len({result.model.timeline.dated for result in results}) > 1:
        raise InputError("Some of the fits have dates and some do not. Plot them separately.")
    truths = [_truth(result) for result in results]
    request = Request(
        options.units or ("original" if any(truths) else default_units(r.config for r in results)),
        equations=options.equations,
        coefficients=options.coefficients,
        steps=Request.steps if options.steps is None else options.steps,
        unit_shocks=options.unit_shocks,
        shocks=options.shocks,
        cumulative=options.cumulative,
        identification=options.identification,
        signs=options.signs,
        rotations=options.rotations,
        measures=options.measures,
        combinations=options.combinations,
    )
    fits = [
        DrawnFit(
            result,
            pen,
            request.with_lags_named(result.model),
            truth,
            cache(partial(forecast, result)),
            options.levels,
        )
        for result, pen, truth in zip(results, pens(labels), truths, strict=True)
    ]
    summary = fits[0].summary
    if len(fits) > 1:
        same_data = all(same_responses(fits[0].model, fit.model) for fit in fits)
        summary = compare_fits({fit.pen.name: fit.summary for fit in fits}, same_data=same_data)

    def warnings() -> list[str]:
        return [f"{fit.result.path}: {text}" for fit in fits for text in fit.warnings]

    drawn = [fit for fit in fits if fit.result.draws]
    return Subject("fit", results, drawn or None, summary, warnings)


def _scores(results: Sequence[ScoreResult], options: PlotOptions) -> Subject:
    """The chosen variants, on the chosen dates."""
    from tvpshrink.analysis.scores import summarize_scores
    from tvpshrink.analysis.scores.variants import scored_variants

    by_name = {variant.name: variant for variant in scored_variants(results, options.rival)}
    variants = [by_name[name] for name in chosen("--variant", options.variants, list(by_name))]
    window = np.arange(len(results[0].timeline))[options.window(results[0].timeline)]
    times = np.intersect1d(variants[0].times, window)
    labels = _labelled([variant.name for variant in variants], options.labels)
    variants = [replace(e, name=n, times=times) for e, n in zip(variants, labels, strict=True)]
    summary = summarize_scores(results, options.rival)
    return Subject("scores", results, variants if len(times) else None, summary)


def _parameter_names(results: Sequence[FitResult]) -> list[str]:
    """Those of these fits and of any other model, so that one command serves several priors."""
    own = [parameter for result in results for parameter in result.model.parameters]
    others = [parameter for component in COMPONENTS for parameter in component.parameters]
    return list(dict.fromkeys(each.name for each in (*own, *others) if each.diagnosed))


def _labelled(names: Sequence[str], labels: Sequence[str]) -> Sequence[str]:
    """The user's labels in place of the names, if there are any."""
    if labels and not len(set(labels)) == len(labels) == len(names):
        raise InputError(f"--label: Give a different label for each of: {', '.join(names)}.")
    return labels or names


def _truth(result: FitResult) -> Truth | None:
    """The true values, if the simulated data that they belong to are still those of the fit."""
    assert result.table is not None
    try:
        if (truth := find_truth(result.config)) is None:
            return None
        now = read_table(result.config.data, wanted=result.table.names)
    except InputError:
        return None
    is_same = all(np.array_equal(now[n], result.table[n], equal_nan=True) for n in now.names)
    return truth if is_same and truth.responses == result.model.responses else None
