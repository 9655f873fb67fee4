"""The test of serial correlation in an equation of a VAR, with no drift plugged in."""

import numpy as np

from tvpshrink.analysis.checks.correlation import Correlations
from tvpshrink.analysis.checks.filter import Regression
from tvpshrink.analysis.checks.refit import Refit

ROWS = 240


def correlations(lags):
    """Of the first of three persistent series, whose true order is 2."""
    series = np.random.default_rng(0).standard_normal((ROWS + 2, 3))
    for row in range(2, len(series)):
        series[row] += 1.3 * series[row - 1] - 0.33 * series[row - 2]
    x = np.column_stack([np.ones(ROWS), *(series[2 - lag : -lag] for lag in range(1, lags + 1))])
    zeros, ones = np.zeros(x.shape[1]), np.ones(ROWS)
    regression = Regression(series[2:, 0], x, ones, ones > 0, zeros, zeros, zeros + 1)
    return Correlations(Refit(regression, np.arange(len(zeros)) == 0), lag=1, level=0.01)


def test_white_errors_pass_though_the_likelihood_ratio_prefers_persistent_ones():
    found = correlations(lags=2)
    assert found.serial_correlation().failed
    assert not found.serial_correlation_in_var().failed


def test_a_missing_lag_fails():
    assert correlations(lags=1).serial_correlation_in_var().failed
