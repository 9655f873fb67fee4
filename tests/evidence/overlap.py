"""Three ways to treat overlapping errors: `python -m tests.evidence.overlap`.

z is an AR(1), and the sum of its next h values is regressed on its present one, with constant
coefficients and flat priors. The errors are then a moving average of known weights, so even the
moving average likelihood gets its true parameters, and each posterior is in closed form.
"""

import numpy as np
from scipy import linalg, signal

ROWS, PERSISTENCE, DATA_SETS = 240, 0.5, 2000


def posterior(y, x, inflation=1):
    """The mean and the standard deviation of the slope."""
    slopes, squares = np.linalg.lstsq(x, y)[:2]
    return slopes[1], np.sqrt(inflation * squares[0] / (len(y) - 2) * np.linalg.inv(x.T @ x)[1, 1])


def measure(horizon, generator):
    powers = PERSISTENCE ** np.arange(horizon)
    truth, weights = PERSISTENCE * powers.sum(), powers.cumsum()
    covariances = np.pad(np.correlate(weights, weights, "full")[horizon - 1 :], (0, ROWS - horizon))
    whiten = np.linalg.inv(np.linalg.cholesky(linalg.toeplitz(covariances)))
    found = {"white": [], "moving average": [], "tempered": []}
    for _ in range(DATA_SETS):
        z = signal.lfilter([1], [1, -PERSISTENCE], generator.normal(size=50 + ROWS + horizon))[50:]
        y, x = np.convolve(z[1:], np.ones(horizon), "valid"), np.c_[np.ones(ROWS), z[:ROWS]]
        found["white"].append(posterior(y, x))
        found["moving average"].append(posterior(whiten @ y, whiten @ x))
        found["tempered"].append(posterior(y, x, horizon))
    for method, pairs in found.items():
        mean, sd = np.transpose(pairs)
        covered = np.mean(abs(mean - truth) < 1.96 * sd)
        print(f"h = {horizon}, {method}: {mean.mean():.2f} for {truth:.2f}, covered {covered:.2f}")


if __name__ == "__main__":
    for each in (4, 12):
        measure(each, np.random.default_rng(1))
