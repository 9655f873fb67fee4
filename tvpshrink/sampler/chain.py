"""One Markov chain of one equation."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from tvpshrink.sampler import spec
from tvpshrink.sampler.sweep import Sweep

Floats = NDArray[np.float64]
Snapshot = Mapping[str, NDArray[Any]]

_WARM_ROUNDS = 5  # of fitting paths to the parameters that a warm start takes over


class Chain:
    """A chain for y_t = x_t beta_t + e_t, where y is (T,) and NaN if unobserved, and x is (T, d).

    `varying` false fixes theta_j at 0. The first `burnin` sweeps tune the proposals. Starts are
    dispersed, unless `start` is the snapshot of a chain with the same prior and regressors on other
    rows: then its parameters and tuning are taken over. The draws depend on the arguments and on
    the number of sweeps alone, never on how calls are batched or on what is read out.
    """

    def __init__(
        self,
        y: Floats,
        x: Floats,
        prior: spec.Prior,
        *,
        seed: np.random.SeedSequence,
        burnin: int,
        varying: NDArray[np.bool_] | None = None,
        method: Literal["collapsed", "asis", "gibbs"] = "collapsed",
        states: Literal["smoother", "awol"] = "smoother",
        start: Snapshot | None = None,
    ) -> None:
        drifts = np.ones(x.shape[1], bool) if varying is None else np.array(varying, bool)
        theta = np.array(prior.theta.theta) if isinstance(prior.theta, spec.FixedTheta) else None
        if theta is not None:
            drifts &= theta > 0
        order = np.argsort(~drifts, kind="stable")  # the sweep wants those that drift first
        self._positions = np.argsort(order)
        self._is_reordered = bool((np.diff(order) < 0).any())
        self._bits = np.random.SFC64(seed)
        columns, roots = order.tolist(), int(drifts.sum())
        # The sweep has the coefficients less their prior means, which each readout adds again.
        self._mean = None if prior.beta_mean is None else np.array(prior.beta_mean)
        if self._mean is not None:
            y = y - np.vecdot(x, self._mean)
        self.sweep = Sweep(y, x, columns, roots, prior, method, states, self._bits, burnin)
        self._steps_with_series = [step for step in self.sweep.steps if hasattr(step, "series")]

        self.sweep.scatter()
        if start is not None:
            _overwrite(self.sweep.parameters, start)
        if theta is not None:
            self.sweep.parameters["root.log_square"][:] = np.log(theta[drifts])
        self.sweep.refresh()
        self.sweep.open(1 if start is None else _WARM_ROUNDS)

    @property
    def sweeps(self) -> int:
        """The sweeps made so far, burn-in included."""
        return int(self.sweep.history["sweeps"][0])

    def advance(self, sweeps: int) -> None:
        """Make sweeps and keep nothing."""
        self.sweep.run(1, sweeps, False)

    def sample(
        self,
        draws: int,
        thin: int = 1,
        *,
        filtered: bool = False,
        pauses: Iterable[int] = (),
        visit: Callable[[], object] | None = None,
    ) -> dict[str, Floats]:
        """Make draws * thin sweeps and keep every thin-th. The first axis is the draw.

        By coefficient: `beta`, `sqrt_theta` (with a random sign) and `final_state` (beta_T).
        Scalars: `final_log_variance`, `mean_log_variance`, the error parameters even if fixed,
        and the hyperparameters that are learned, with the name of their group if it has one. With
        `filtered`, also `filtered_mean` and `filtered_cov`: the Gaussian law of beta_T given y and
        the draw's variances.

        `visit` is called just after each draw whose number is among the ascending `pauses`, which
        is the moment to read its `series`.
        """
        kept = self.sweep.run(draws, thin, True, filtered, pauses, visit)
        if self._is_reordered:
            for name, values in kept.items():
                for axis in range(1, values.ndim):
                    kept[name] = kept[name].take(self._positions, axis)
        if self._mean is not None:
            for name in kept.keys() & {"beta", "final_state", "filtered_mean"}:
                kept[name] += self._mean
        return kept

    def paths(self) -> tuple[Floats, Floats]:
        """The present draw of beta_t, (T, d), and of log sigma2_t, (T,)."""
        coefficients, log_variance = self.sweep.paths()
        beta = (coefficients[self._positions] if self._is_reordered else coefficients).T
        return beta if self._mean is None else beta + self._mean, log_variance

    def series(self) -> dict[str, Floats]:
        """The present draw of every series by period, as (T,) or (T, d).

        Beside `beta` and `log_variance`, they are those of each step that has a method `series`.
        It returns them by name, with any d columns in the order of the state's coefficients.
        """
        series = dict(zip(("beta", "log_variance"), self.paths(), strict=True))
        for step in self._steps_with_series:
            for name, values in step.series().items():
                series[name] = values[:, self._positions] if values.ndim == 2 else values
        return series

    def acceptance(self) -> dict[str, float]:
        """The acceptance rate of each move that has been tried since the burn-in."""
        tallies = self.sweep.tallies.items()
        return {name: float(taken / tried) for name, (tried, taken) in tallies if tried}

    def snapshot(self) -> dict[str, NDArray[Any]]:
        """All that later sweeps depend on."""
        kept = {**self.sweep.parameters, **self.sweep.history}
        bits = self._bits.state  # with any half of a word that a 32-bit draw has left over
        words = [*bits["state"]["state"], bits["has_uint32"], bits["uinteger"]]
        generator = np.array(words, np.uint64)
        return {"generator": generator} | {name: values.copy() for name, values in kept.items()}

    def restore(self, snapshot: Snapshot) -> None:
        """Go on, bit for bit, from the snapshot of a chain that had the same arguments."""
        _overwrite({**self.sweep.parameters, **self.sweep.history}, snapshot)
        words = snapshot["generator"]
        self._bits.state = {
            "bit_generator": "SFC64",
            "state": {"state": words[:4]},
            "has_uint32": int(words[4]),
            "uinteger": int(words[5]),
        }
        self.sweep.refresh()


def _overwrite(arrays: Mapping[str, Floats], snapshot: Snapshot) -> None:
    for name, values in arrays.items():
        values[:] = snapshot[name]
