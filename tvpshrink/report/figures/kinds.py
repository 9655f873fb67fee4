"""Every kind of figure, by the kind of result that it is drawn from."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from tvpshrink.analysis.contrasts.tables import TABLES as CONTRASTS
from tvpshrink.analysis.contrasts.tables import ContrastTable
from tvpshrink.analysis.dated import quantities
from tvpshrink.analysis.outliers import has_heavy_tails
from tvpshrink.components.registry import has_volatility
from tvpshrink.models.levels import is_transformed
from tvpshrink.report.figures import (
    connectedness,
    contrasts,
    dated,
    forecast,
    history,
    mixing,
    outliers,
    posterior,
    prior,
    responses,
    system,
    verdicts,
)
from tvpshrink.report.figures.chart import Chart
from tvpshrink.report.figures.data import data
from tvpshrink.report.figures.fits import DrawnFit
from tvpshrink.report.figures.options import PlotOptions

# Unless a kind is asked for, it stops after the pages that matter most.
_LEADING_PAGES = 2


@dataclass(frozen=True)
class Kind:
    """A figure, with its title and section in the report.

    `chart` takes the fits, the scored variants or a study's summary. When no kind is named,
    this one is drawn if it is `usual` for them, on at most `pages` pages.
    """

    title: str
    section: str
    chart: Callable[[Any, PlotOptions], Chart]
    usual: Callable[[Any], bool] = lambda _: True
    pages: int | None = _LEADING_PAGES


def _has_volatility(fits: Sequence[DrawnFit]) -> bool:
    return any(has_volatility(fit.result.config) for fit in fits)


def _has_heavy_tails(fits: Sequence[DrawnFit]) -> bool:
    return any(has_heavy_tails(fit.model) for fit in fits)


def _has_a_mean(fits: Sequence[DrawnFit]) -> bool:
    return any(fit.model.predictors for fit in fits)


def _has_levels(fits: Sequence[DrawnFit]) -> bool:
    return _has_a_mean(fits) and any(is_transformed(fit.model) for fit in fits)


def _never(_: object) -> bool:
    return False


def _data(drawn: Sequence[Any], options: PlotOptions) -> Chart:
    return data([each.result.table for each in drawn], options)


def _has_combinations(fits: Sequence[DrawnFit]) -> bool:
    return bool(fits[0].request.combinations)


def _contrast(table: ContrastTable) -> Kind:
    chart = partial(contrasts.over_spans if table.over else contrasts.by_date, table)
    usual = _has_combinations if table.name == "combinations" else _never
    return Kind(table.title, "Paths", chart, usual)


_LEVELS = partial(forecast.forecast, in_levels=True)
_CORRELATIONS = partial(dated.joint, "The correlation of each pair.", quantities.correlation)
_WEIGHTS = partial(dated.joint, "The portfolio with the least variance.", quantities.weights)


def kinds_for(holding: str) -> dict[str, Kind]:
    """The figures of a fit, scores, a study or the prior, by name."""
    return {"fit": _of_fit, "scores": _of_scores, "study": _of_study, "prior": _of_prior}[holding]()


def _of_fit() -> dict[str, Kind]:
    return {
        "verdicts": Kind("Evidence", "Verdicts", verdicts.verdicts),
        "paths": Kind("Coefficients", "Paths", dated.paths, pages=None),
        "volatility": Kind("Volatility", "Paths", dated.volatility, _has_volatility, None),
        "outliers": Kind("Outliers", "Paths", outliers.outliers, _has_heavy_tails),
        "fitted": Kind("Fitted values", "Paths", dated.fitted, _has_a_mean),
        "forecast": Kind("Forecast", "Paths", forecast.forecast, _has_a_mean),
        "forecast_levels": Kind("Forecast in levels", "Paths", _LEVELS, _has_levels),
        **{table.name: _contrast(table) for table in CONTRASTS},
        "contemporaneous": Kind("B_t", "System", partial(system.heat_maps, "contemporaneous")),
        "correlation": Kind("Correlations", "System", partial(system.heat_maps, "correlation")),
        "correlation_paths": Kind("Correlations over time", "System", _CORRELATIONS, _never),
        "weights": Kind("Minimum variance weights", "System", _WEIGHTS, _never),
        "impulse_responses": Kind("Impulse responses", "System", responses.impulse_responses),
        "response_difference": Kind(
            "The change in impulse responses", "System", responses.response_difference, _never
        ),
        "variance_decomposition": Kind(
            "Variance decomposition", "System", responses.variance_decomposition
        ),
        "historical_decomposition": Kind(
            "Historical decomposition", "System", history.historical_decomposition
        ),
        "connectedness": Kind("Connectedness", "System", connectedness.over_time),
        "network": Kind("The network of spillovers", "System", connectedness.network),
        "traces": Kind("Traces", "Diagnostics", mixing.traces),
        "autocorrelations": Kind("Autocorrelations", "Diagnostics", mixing.autocorrelations),
        "densities": Kind("Levels and drifts", "Posterior", posterior.densities),
        "shrinkage": Kind("Shrinkage", "Posterior", posterior.shrinkage),
        "errors": Kind("Errors", "Posterior", posterior.errors),
        "data": Kind("Series", "Data", _data),
    }


def _of_scores() -> dict[str, Kind]:
    # Only here and in a study's, since they load pandas, which the figures of a fit do without.
    from tvpshrink.report.figures import scores

    return {
        "cumulative": Kind("Cumulative scores", "Ranking", scores.cumulative),
        "scores": Kind("Scores by date", "Ranking", scores.scores),
        "relative": Kind("Gains on the rival", "Accuracy", scores.relative),
        "predictions": Kind("Forecasts", "Calibration", scores.predictions),
        "pit": Kind("Probability integral transforms", "Calibration", scores.pit),
        "approximations": Kind("Approximations", "Diagnostics", scores.approximations),
        "components": Kind("Mixture components", "Diagnostics", scores.components),
        "data": Kind("Series", "Data", _data),
    }


def _of_study() -> dict[str, Kind]:
    from tvpshrink.report.figures import study

    return {
        "verdicts": Kind("Verdicts given", "Verdicts", study.verdicts),
        "accuracy": Kind("Mean squared errors", "Accuracy", study.accuracy),
    }


def _of_prior() -> dict[str, Kind]:
    return {
        "prior_density": Kind("Log density", "Prior", prior.prior_density),
        "prior_draws": Kind("Draws", "Prior", prior.prior_draws),
    }
