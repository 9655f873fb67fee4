"""Base classes for trying out a component in plain Python, without compiling anything.

Each call takes the GIL, so a sweep is many times slower. An exception ends the chain, and is raised
where it was asked to advance. docs/samplers.md has an example of each class.
"""

import numpy as np

from libc.math cimport NAN, exp, log
from libc.string cimport memcpy

from tvpshrink.sampler.components.shrinkage.base cimport OTHER, Shrinkage
from tvpshrink.sampler.core.memory cimport address
from tvpshrink.sampler.core.state cimport State
from tvpshrink.sampler.core.step cimport Step


cdef double call(Step step, str method, tuple arguments) noexcept:
    """What a Python method returns, as a number. If it raises, the chain fails with that."""
    if step.state.has_failed:
        return NAN
    try:
        result = getattr(step, method)(*arguments)
        return NAN if result is None else result
    except BaseException as error:
        step.state.failure, step.state.has_failed = error, True
        return NAN


cdef copy_of(const double* series, int periods):
    values = np.empty(periods)
    memcpy(address(values), series, periods * sizeof(double))
    return values


cdef class PythonStep(Step):
    """A step whose `update(self)` is Python. It declares `needs` and `updates` like any other.

    For a chain to resume exactly, it must draw from `rng` alone, and keep all that it remembers in
    arrays from `scalar`, or in h.
    """

    cdef readonly object rng

    def __init__(self, State state):
        super().__init__(state)
        self.require("update", hasattr(self, "update"))
        self.rng = np.random.Generator(state.bit_generator)

    def scalar(self, str name, double start):
        """An array of one number, which is in every snapshot, and in the draws under this name."""
        cdef double* value = self.state.memory.parameter(name, 1)
        value[0] = start
        self.state.memory.trace(name, value, ())
        return self.state.memory.parameters[name]

    @property
    def h(self):
        """A copy of the error scale, (T,)."""
        return copy_of(self.state.errors.h, self.state.periods)

    def set_h(self, h):
        """Overwrite the error scale by one number or T of them, and update the error variance."""
        values = np.full(self.state.periods, h, float)
        memcpy(self.state.errors.h, address(values), self.state.periods * sizeof(double))
        self.state.errors.is_constant = False
        self.state.errors.update()

    def squared_residuals(self):
        """(T,) values that are exp(h_t) chi2(1), and NaN where y is unobserved."""
        self.state.square_residuals()
        squares = copy_of(self.state.errors.squares, self.state.periods)
        return np.where(copy_of(self.state.observed, self.state.periods), squares, np.nan)

    cdef void run(self) noexcept nogil:
        with gil:
            call(self, "update", ())


cdef class PythonPrior(Shrinkage):
    """A prior N(0, v_j) whose law of v_j is Python. Every sampler works from three methods:

        draw(self)                a draw of log v_j, from `rng`
        log_density(self, log_v)  the log density of log v_j, with its normalising constant
        log_prior(self)           the log density of the logs of the hyperparameters, if any

    `learned` has the name and starting value of each hyperparameter, which must be positive. One
    named "nu" is reported as `nu_tau` for levels and `nu_xi` for roots.
    """

    cdef readonly object rng
    cdef list learned  # the names, in the order of `hyper` from OTHER on

    def __init__(self, State state, group, learned=None):
        self.learned = list(learned or {})
        super().__init__(state, group, self.learned)
        for method in ("draw", "log_density"):
            self.require(method, hasattr(self, method))
        self.require("log_prior", not learned or hasattr(self, "log_prior"))
        self.rng = np.random.Generator(state.bit_generator)
        cdef int which
        for which, name in enumerate(self.learned, <int>OTHER):
            self.hyper[which] = log(learned[name])
            self.learn(which, True)

    def value(self, str name):
        """The present value of a learned hyperparameter."""
        return exp(self.hyper[OTHER + <int>self.learned.index(name)])

    cdef double draw_log_variance(self) noexcept nogil:
        with gil:
            return call(self, "draw", ())

    cdef double log_variance_density(self, double log_variance) noexcept nogil:
        with gil:
            return call(self, "log_density", (log_variance,))

    cdef double log_hyperprior(self) noexcept nogil:
        with gil:
            return call(self, "log_prior", ()) if self.learned else 0
