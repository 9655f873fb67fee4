"""Run steps in batches, without the GIL, and copy out the draws."""

import math

import numpy as np

from cpython.ref cimport PyObject
from libc.string cimport memcpy

from tvpshrink.sampler.core.memory cimport address
from tvpshrink.sampler.core.state cimport State
from tvpshrink.sampler.core.step cimport Step

from tvpshrink.errors import SamplerError
from tvpshrink.sampler.core.order import check_order
from tvpshrink.sampler.recipes import Recipe

# Draw i of one variable goes from `source` to `target` + i `size`.
ctypedef struct Copy:
    const double* source
    double* target
    size_t size  # in doubles


cdef class Sweep:
    """The state of one chain and the list of `steps` that moves it.

    `columns` orders the columns of x so that the first `roots` of them have drifting coefficients.
    """

    cdef State state
    cdef object recipe
    cdef double burnin  # the sweeps in which the adaptation steps run
    cdef public list steps  # checked when they are built; tests replace them to break a sweep
    cdef int tally_count
    cdef double** tallies_to_clear  # (tally_count)

    def __init__(self, y, x, columns, int roots, prior, method, states, bit_generator, burnin):
        self.state = State(
            y, x[:, columns], roots, bit_generator, prior.variance_inflation or 1.0,
            prior.rounding_variance
        )
        self.recipe = Recipe(self.state, prior, columns, method, states)
        self.steps = self.recipe.steps
        self.burnin = burnin
        check_order([*self.steps, self.recipe.filtered])
        check_order(self.recipe.opening, reports=False)

        self.tally_count = len(self.tallies)
        self.tallies_to_clear = <double**>self.state.memory.allocate(
            self.tally_count * sizeof(double*)
        )
        for i, tally in enumerate(self.tallies.values()):
            self.tallies_to_clear[i] = address(tally)

    @property
    def parameters(self):
        return self.state.memory.parameters

    @property
    def history(self):
        return self.state.memory.history

    @property
    def tallies(self):
        return self.state.memory.tallies

    def observe(self, y, x=None):
        """Replace the data, with the columns of x in the state's order."""
        self.state.observe(y, x)
        self.refresh()

    def paths(self):
        return self.state.draw_of_paths()

    def scatter(self):
        """Choose dispersed starting values for all but the levels and paths."""
        for part in (self.state, *self.steps):
            part.start()

    def refresh(self):
        """Call this after writing to `parameters` or `history`."""
        for part in (self.state, *self.steps):
            part.refresh()

    def open(self, int rounds):
        """Fit the levels and paths to the other starting values."""
        cdef Step step
        for step in self.recipe.opening * rounds:
            step.run()
        self.clear_tallies()

    def run(
        self, Py_ssize_t draws, Py_ssize_t thin, bint keeps, bint filtered=False, pauses=(),
        visit=None
    ):
        """Make draws * thin sweeps. If it `keeps`, it returns every thin-th.

        It calls `visit` just after each draw whose number is among the ascending `pauses`.
        """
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
        upcoming = iter(pauses)
        cdef Py_ssize_t draw, pause = next(upcoming, -1)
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
                if draw == pause:
                    with gil:
                        visit()
                        pause = next(upcoming, -1)
        if failed >= 0:
            raise self.state.failure or SamplerError(
                f"The step {type(self.steps[failed]).__name__} left the range of floating-point "
                f"numbers in sweep {self.state.sweeps[0] + 1:.0f}. Check that the response is not "
                "fitted exactly or often zero, and that the priors suit the scale of the data."
            )
        with np.errstate(over="ignore"):
            return {name: np.exp(kept[name]) if traces[name][2] else kept[name] for name in kept}

    cdef int advance(self, PyObject** steps, int count, Py_ssize_t sweeps) noexcept nogil:
        """Make sweeps, and return the position of the step that failed, or -1."""
        cdef int position
        cdef double* made = self.state.sweeps
        for _ in range(sweeps):
            self.state.in_burn_in = made[0] < self.burnin
            for position in range(count):
                if (<Step>steps[position]).is_adaptation:
                    if self.state.in_burn_in:
                        (<Step>steps[position]).run()
                    continue
                (<Step>steps[position]).run()
                if not self.state.is_sound():
                    return position
            if self.state.in_burn_in:
                self.clear_tallies()
            made[0] += 1
        return -1

    cdef void clear_tallies(self) noexcept nogil:
        """Acceptance rates are those of the tuned moves."""
        cdef int i
        for i in range(self.tally_count):
            self.tallies_to_clear[i][0] = self.tallies_to_clear[i][1] = 0
