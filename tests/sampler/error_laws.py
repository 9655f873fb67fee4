"""The joint law with serially correlated errors, heavy tails and a tempered likelihood.

A tempered or rounded likelihood is a normal one with an inflated variance, times a function of the
unknowns alone. That function tilts the prior, so Geweke's test takes it as the weight of a run.
"""

from dataclasses import dataclass

import numpy as np

from tests.sampler.joint import Design, Joint, coefficients, fit
from tvpshrink.sampler import spec

BOUND = 6.0
WILD_ROW = 9


@dataclass(frozen=True)
class WildDesign(Design):
    """One period has a predictor beyond `BOUND`, and no other has."""

    def regressors(self, rng):
        x = super().regressors(rng).clip(-BOUND, BOUND)
        x[WILD_ROW, 1] = 8
        return x


def outliers(lag=0, levels=4):
    bounds = (-BOUND,) * levels, (BOUND,) * levels
    return spec.Outliers(spec.Beta(2, 12), spec.Beta(2, 2), *bounds, lag)


def beta_variate(rng, given):
    return rng.beta(given.alpha, given.beta) if isinstance(given, spec.Beta) else given


class ErrorJoint(Joint):
    def __init__(self, prior, design):
        super().__init__(prior, design)
        self.observed = ~np.isin(np.arange(design.periods), design.missing)
        self.inflation = prior.variance_inflation or 1

    def draw_unknowns(self, rng):
        unknowns, law = super().draw_unknowns(rng), self.prior.autocorrelation
        if law:
            is_learned = isinstance(law.rho, spec.Beta)
            unknowns["rho"] = np.array(
                [2 * beta_variate(rng, law.rho) - 1 if is_learned else law.rho]
            )
        if self.prior.tails:
            unknowns |= self.draw_tails(rng, self.prior.tails)
            unknowns["log_multiplier"] *= self.observed
        return unknowns

    def draw_tails(self, rng, law):
        periods = self.design.periods
        if isinstance(law, spec.StudentT):
            is_learned = isinstance(law.nu, spec.Gamma)
            nu = 2 + rng.gamma(law.nu.shape) / law.nu.rate if is_learned else law.nu
            log_w = np.log((nu - 2) / rng.chisquare(nu, periods))
            return {"nu": np.array([nu]), "log_multiplier": log_w}
        chances = np.array([beta_variate(rng, p) for p in (law.probability, law.wild_probability)])
        log_w = np.zeros(periods)
        for t in range(periods):
            kind = int(isinstance(self.design, WildDesign) and t in (WILD_ROW, WILD_ROW + law.lag))
            if rng.random() < chances[kind]:
                log_w[t] = 2 * np.log(rng.choice(law.SIZES, p=law.SHARES[kind]))
        return {"outlier_probabilities": chances, "log_multiplier": log_w}

    def links(self, unknowns):
        """Each observed row, the last observed one in its chain of lags, rho^k and the variance."""
        law = self.prior.autocorrelation
        rho = unknowns["rho"][..., 0] if law else 0.0
        for t in np.flatnonzero(self.observed):
            chain = [s for s in range(t - law.lag, -1, -law.lag) if self.observed[s]] if law else []
            carried = rho ** ((t - chain[0]) // law.lag) if chain else 0.0
            yield t, chain[0] if chain else t, carried, (1 - carried**2) / (1 - rho**2)

    def variances(self, unknowns):
        return np.exp(unknowns["h"] + unknowns.get("log_multiplier", 0))

    def draw_response(self, rng, unknowns, x):
        beta, variances = coefficients(unknowns), self.inflation * self.variances(unknowns)
        y = np.zeros(self.design.periods)
        for t, s, carried, factor in self.links(unknowns):
            y[t] = x[t] @ beta[:, t] + carried * (y[s] - x[s] @ beta[:, t])
            y[t] += np.sqrt(factor * variances[t]) * rng.normal()
        return np.where(self.observed, y, np.nan)

    def weights(self, runs):
        variances, log_weights = self.variances(runs), 0
        for t, _, _, factor in self.links(runs):
            log_weights += (1 - 1 / self.inflation) * np.log(factor * variances[:, t]) / 2
            log_weights -= self.prior.rounding_variance / (2 * self.inflation * variances[:, t])
        return np.exp(log_weights)

    def statistics(self, runs, x):
        """The plain law's, for a response that has the same standardised shocks."""
        beta, variances = coefficients(runs), self.inflation * self.variances(runs)
        y, shocks = runs["y"], np.zeros_like(runs["y"])
        for t, s, carried, factor in self.links(runs):
            errors = y[:, [t, s]] - beta[:, :, t] @ x[[t, s]].T
            shocks[:, t] = (errors[:, 0] - carried * errors[:, 1]) / np.sqrt(
                factor * variances[:, t]
            )
        found = super().statistics(runs | {"y": fit(runs, x) + np.exp(runs["h"] / 2) * shocks}, x)
        if "log_multiplier" in runs:
            log_w = runs["log_multiplier"]
            found["mean multiplier"] = np.tanh(log_w).mean(axis=1)
            found["shocks by multiplier"] = (np.tanh(log_w) * (shocks**2 - 1)).mean(axis=1)
        if "rho" in runs and self.design.roots:
            found["rho by drift"] = runs["rho"] * np.tanh(runs["root.log_square"] / 4 + 1)
        return found
