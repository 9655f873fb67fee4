"""Run steps in batches, without the GIL, and copy out the draws."""

import math

import numpy as np

from cpython.ref cimport PyObject
from libc.string cimport memcpy

from tvpshrink.sampler.core.memory cimport address
from tvpshrink.sampler.core.state cimport State, Step

from tvpshrink.errors import SamplerError
from tvpshrink.sampler.recipes import Recipe

ctypedef struct Copy:
    const double* source
    double* target
    size_t size


cdef class Sweep:
    """The state of one chain and the list of `steps` that moves it."""

    cdef State state
    cdef object recipe
    cdef double burnin
    cdef public list steps

    def __init__(self, y, x, int roots, prior, method, states, bit_generator, burnin):
        self.state = State(y, x, roots, bit_generator)
        self.recipe = Recipe(self.state, prior, method, states)
        self.steps = self.recipe.steps
        self.burnin = burnin

    @property
    def parameters(self):
        return self.state.memory.parameters

    @property
    def series(self):
        return self.state.memory.series

    @property
    def tallies(self):
        return self.state.memory.tallies

    def observe(self, y):
        self.state.observe(y)

    def paths(self):
        return self.state.draw_of_paths()

    def scatter(self):
        """Choose dispersed starting values for all but the levels and paths."""
        for part in (self.state, *self.steps):
            part.start()

    def refresh(self):
        """Call this after writing to `parameters` or `series`."""
        for part in (self.state, *self.steps):
            part.refresh()

    def open(self, int rounds):
        """Fit the levels and paths to the other starting values."""
        cdef Step step
        self.state.is_tuning = True
        for step in self.recipe.opening * rounds:
            step.run()

    def run(self, Py_ssize_t draws, Py_ssize_t thin, bint keeps, bint filtered=False):
        """Make draws * thin sweeps. If it `keeps`, it returns every thin-th."""
        traces = {
            name: trace for name, trace in self.state.memory.traces.items()
            if keeps and (filtered or not name.startswith("filtered"))
        }
        kept = {name: np.empty((draws, *shape)) for name, (_, shape, _) in traces.items()}
        table = np.array([
            (source, kept[name].ctypes.data, math.prod(shape))
            for name, (source, shape, _) in traces.items()
        ], np.uintp)
        pointers = np.array([id(step) for step in self.steps], np.uintp)
        cdef Copy* copies = <Copy*>address(table)
        cdef PyObject** steps = <PyObject**>address(pointers)
        cdef int copy_count = len(table), step_count = len(pointers), failed = -1, i
        cdef Step last = self.recipe.filtered
        cdef Py_ssize_t draw
        with nogil:
            for draw in range(draws):
                failed = self.advance(steps, step_count, thin)
                if failed >= 0:
                    break
                if filtered:
                    last.run()
                for i in range(copy_count):
                    memcpy(
                        copies[i].target + draw * copies[i].size, copies[i].source,
                        copies[i].size * sizeof(double)
                    )
        if failed >= 0:
            raise SamplerError(
                f"The step {type(self.steps[failed]).__name__} left the range of floating-point "
                f"numbers in sweep {self.state.sweeps[0] + 1:.0f}. Check that the response is not "
                "fitted exactly or often zero, and that the priors suit the scale of the data."
            )
        with np.errstate(over="ignore"):
            return {name: np.exp(kept[name]) if traces[name][2] else kept[name] for name in kept}

    cdef int advance(self, PyObject** steps, int count, Py_ssize_t sweeps) noexcept nogil:
        """Returns the position of the step that failed, or -1."""
        cdef int position
        cdef double* made = self.state.sweeps
        for _ in range(sweeps):
            self.state.is_tuning = made[0] < self.burnin
            for position in range(count):
                (<Step>steps[position]).run()
                if not self.state.is_sound():
                    return position
            made[0] += 1
        return -1
