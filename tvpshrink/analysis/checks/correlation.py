"""Errors that are correlated with earlier ones."""

import math

import numpy as np

from tvpshrink.analysis.checks.filter import used_errors
from tvpshrink.analysis.checks.finding import Check, Finding, Outcome, failed_if, smallest_of
from tvpshrink.analysis.checks.refit import Refit
from tvpshrink.arrays import Floats
from tvpshrink.stats.tails import normal_tail

# A long sample detects weaker correlations than this, which move no verdict.
_NEGLIGIBLE = 0.15
_LONGEST_LAG = 12
# Positive correlation does the most harm, and in a short sample is hard to tell from drift. So its
# test has this many times the usual level: 4% on one side.
_POSITIVE_ALLOWANCE = 8


class Correlations:
    """The serial correlation of one equation's errors.

    The model lets errors be correlated if they are fewer than `lag` periods apart, and `refit`
    tries an AR(1) at that lag.
    """

    def __init__(self, refit: Refit, lag: int, level: float) -> None:
        self._refit, self._lag, self._level = refit, lag, level
        white = refit.with_white_errors()
        self.best = refit.with_ar_errors(white)
        white = min(white, refit.with_white_errors(self.best), key=refit.deviance)
        ratio = max(refit.deviance(white) - refit.deviance(self.best), 0)
        self._z = math.copysign(math.sqrt(ratio), self.best.rho)

        regression = refit.at(white)
        self._errors = used_errors(regression)
        self._count = int(regression.used.sum())

    def serial_correlation(self) -> Finding:
        """The likelihood ratio test of white errors against an AR(1), with the drift free."""
        rho, p_value = self.best.rho, 2 * float(normal_tail(abs(self._z)))
        level = self._level * (_POSITIVE_ALLOWANCE if rho > 0 else 1)
        outcome = failed_if(p_value < level and abs(rho) > _NEGLIGIBLE)
        evidence = f"a correlation of {rho:.2g} at lag {self._lag}"
        return Finding(Check.SERIAL_CORRELATION, outcome, evidence, rho, p_value, self._lag)

    def serial_correlation_in_var(self) -> Finding:
        """The same, if one of the errors' first two autocorrelations confirms it.

        In a VAR, rho can swap values with the own lag, and the likelihood gains merely from
        quasi-differencing persistent regressors. The errors are those under the drift that is
        left beside an AR(1), since more drift would hide their correlation.
        """
        errors = used_errors(self._refit.at(self.best._replace(rho=0.0)))
        found = {lag: autocorrelation(errors, lag) for lag in (self._lag, 2 * self._lag)}
        lag = max(found, key=lambda each: abs(found[each][0]))
        correlation, pairs = found[lag]
        z = min(abs(self._z), abs(correlation) * math.sqrt(pairs))
        p_value = 2 * float(normal_tail(z))
        return self._finding(Check.SERIAL_CORRELATION, correlation, p_value, lag)

    def overlap(self, periods: int) -> Finding:
        """Whether the errors show that successive responses share some of their `periods`.

        They are then persistent. If a path or a lag tracks them, what is left is close to their
        change, which is the newest shock less the one that drops out: a negative correlation at
        a lag of `periods`.
        """
        if periods <= self._lag:
            reason = "the responses do not overlap" if periods == 1 else "the model allows for it"
            return Finding(Check.OVERLAP, Outcome.SKIPPED, reason)
        at_end, z = self._at_lag(periods)
        signs = [(self._z, self.best.rho, self._lag), (-z, at_end, periods)]
        z, correlation, lag = max(signs)
        p_value = smallest_of(float(normal_tail(z)), len(signs))
        outcome = failed_if(p_value < self._level and abs(correlation) > _NEGLIGIBLE)
        evidence = f"a correlation of {correlation:.2g} at lag {lag}"
        return Finding(Check.OVERLAP, outcome, evidence, correlation, p_value, periods)

    def longer_lags(self) -> Finding:
        """The most significant of the next autocorrelations, which span a year of months."""
        lags = range(self._lag + 1, min(self._lag + _LONGEST_LAG, self._count // 4) + 1)
        if not lags:
            return Finding(Check.LONGER_LAGS, Outcome.SKIPPED, "there are too few observations")
        found = {lag: self._at_lag(lag) for lag in lags}
        lag = max(lags, key=lambda each: abs(found[each][1]))
        correlation, z = found[lag]
        p_value = smallest_of(2 * float(normal_tail(abs(z))), len(lags))
        return self._finding(Check.LONGER_LAGS, correlation, p_value, lag)

    def _finding(self, check: Check, correlation: float, p_value: float, lag: int) -> Finding:
        outcome = failed_if(p_value < self._level and abs(correlation) > _NEGLIGIBLE)
        evidence = f"a correlation of {correlation:.2g} at lag {lag}"
        return Finding(check, outcome, evidence, correlation, p_value, lag)

    def _at_lag(self, lag: int) -> tuple[float, float]:
        """An autocorrelation, and its ratio to Bartlett's standard error."""
        correlation, pairs = autocorrelation(self._errors, lag)
        allowed = [autocorrelation(self._errors, each)[0] for each in range(1, self._lag)]
        return correlation, correlation * math.sqrt(pairs / (1 + 2 * np.square(allowed).sum()))


def autocorrelation(errors: Floats, lag: int) -> tuple[float, int]:
    """That of a series with mean zero and gaps, and the number of pairs behind it."""
    products = errors[lag:] * errors[:-lag]
    pairs = int(np.count_nonzero(~np.isnan(products)))
    return float(np.nansum(products) / max(pairs, 1) / np.nanmean(errors**2)), pairs
