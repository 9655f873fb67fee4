"""What to change when a check fails. No remedy names a setting that the fit already has."""

from tvpshrink.analysis.checks.finding import Check, Finding
from tvpshrink.config import Config
from tvpshrink.config.presets import preset_defaults

_MOST_DATES = 6
# Errors this persistent are what a jump in the level looks like.
_NEAR_UNIT_ROOT = 0.9


def remedy(finding: Finding, config: Config) -> str:
    """A sentence for a check that failed."""
    match finding.check:
        case Check.OVERLAP:
            return _set(config, "overlap", "auto")
        case Check.OUTLIERS:
            return _for_outliers(finding, config)
        case Check.CHANGING_VARIANCE:
            return _set(config, "errors", "sv")
        case Check.SWALLOWED_ERRORS:
            return _for_swallowed_errors(config)
    if finding.statistic > _NEAR_UNIT_ROOT and not config.prior.dynamic:
        return f"{_for_correlation(finding, config)} If the level jumps, set prior.dynamic: true."
    return _for_correlation(finding, config)


def _for_correlation(finding: Finding, config: Config) -> str:
    model = config.model
    if model.type == "var":
        return f"Raise model.lags to {max(model.lags + 1, finding.lag)}."
    if finding.check is Check.SERIAL_CORRELATION and not model.autocorrelation:
        return _set(config, "autocorrelation", "true")
    if model.type == "cholesky":
        return "Give the series lags, with model.type: var."
    add_lags = "Add more lags of the response or the predictors"
    if finding.check is Check.SERIAL_CORRELATION:
        return f"{add_lags}."
    if finding.statistic > 0:
        seasons = "" if model.seasonal_dummies else ", or for seasons model.seasonal_dummies: true"
        return f"{add_lags}, such as lag {finding.lag}{seasons}."
    return (
        f"{add_lags}. If the response is a sum or a change over {finding.lag} periods, set "
        f"model.overlap: {finding.lag}."
    )


def _for_outliers(finding: Finding, config: Config) -> str:
    dates = ", ".join(finding.dates[:_MOST_DATES])
    leave_out = (
        f"Correct any that is a mistake in the data, or add them to model.leave_out: [{dates}]."
    )
    if config.model.tails == "outliers":
        return leave_out
    return f"{_set(config, 'tails', 'outliers')} {leave_out}"


def _for_swallowed_errors(config: Config) -> str:
    model = config.model
    if model.type == "var":
        if config.preset != "robust" and config.prior.drift_scale is None:
            return "Set preset: robust, which has a prior made for VARs."
        return f"Raise model.lags to {model.lags + 1}, or difference a series that trends."
    if not model.autocorrelation:
        return _set(config, "autocorrelation", "true")
    if model.intercept is True:
        return "Difference a series that trends, or set model.intercept: constant."
    return "Difference a series that trends, or set varying: false on the terms that drift most."


def _set(config: Config, key: str, value: str) -> str:
    """Name a key of `model`, and the preset if that would set it."""
    robust = preset_defaults("robust", config.model.type, config.prior.type)
    preset = ", or preset: robust" if config.preset != "robust" and ("model", key) in robust else ""
    return f"Set model.{key}: {value}{preset}."
