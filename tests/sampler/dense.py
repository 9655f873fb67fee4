"""The Gaussian laws of the model as explicit T by T matrices."""

import numpy as np


def walk_covariance(periods, theta, start):
    """Of a random walk at times 1 to T. `theta` is one variance, or one for each increment."""
    spread = np.cumsum(np.broadcast_to(theta, periods))
    return start + np.minimum.outer(spread, spread)


def response_covariance(x, theta, start, variance):
    walks = (walk_covariance(len(x), *each) for each in zip(theta, start, strict=True))
    return np.diag(variance) + sum(np.outer(c, c) * w for c, w in zip(x.T, walks, strict=True))


def log_density(y, covariance):
    """But for the 2 pi."""
    return -(np.linalg.slogdet(covariance)[1] + y @ np.linalg.solve(covariance, y)) / 2


def state_posterior(y, x, theta, start, variance):
    """The mean, (d, T), and covariance, (d, T, d, T), of the states given the observed y."""
    periods, count = x.shape
    prior = np.zeros((count, periods, count, periods))
    for j in range(count):
        prior[j, :, j] = walk_covariance(periods, theta[j], start[j])
    seen = ~np.isnan(y)
    cross = np.einsum("isjt,tj->ist", prior, x)[..., seen]
    gain = cross @ np.linalg.inv(response_covariance(x, theta, start, variance)[seen][:, seen])
    return gain @ y[seen], prior - np.einsum("isu,jtu->isjt", gain, cross)


def autoregression_covariance(periods, phi, sigma2):
    times = np.arange(periods)
    return sigma2 / (1 - phi**2) * phi ** np.abs(np.subtract.outer(times, times))
