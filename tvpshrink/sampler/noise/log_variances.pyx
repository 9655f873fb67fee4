"""The path of the log variance under stochastic volatility."""

from libc.math cimport sqrt
from libc.string cimport memcpy

from tvpshrink.sampler.core.moves cimport accept
from tvpshrink.sampler.core.state cimport Step
from tvpshrink.sampler.core.variates cimport fill_normal, uniform
from tvpshrink.sampler.kernels.series cimport series_exp
from tvpshrink.sampler.noise.volatility cimport MU, PHI, SIGMA2, Volatility


cdef extern from "mixture.h" nogil:
    ctypedef struct mixture_t:
        const double* square
        double* log_square
        double* mixed
        double* uniform
        double* mean
        double* precision

    void mixture_prepare(const mixture_t* m, int stride)
    double mixture_weigh(const mixture_t* m, int first, int stop, const double* h, bint choose)

cdef enum:
    BLOCK = 256  # periods; one outlier then holds up no more than these


cdef class LogVariances(Step):
    """Draws h given the residuals, block by block.

    The usual normal mixture gives the proposal, and a Metropolis-Hastings step makes it exact. For
    a residual at or near zero, the proposal uses the limit of the likelihood, exp(-h_t / 2).
    """

    cdef Volatility volatility
    cdef mixture_t mixture
    cdef double* proposed
    cdef double* spread
    cdef double* tally

    def __init__(self, Volatility volatility):
        super().__init__(volatility.state)
        cdef int size = self.state.stride
        self.volatility = volatility
        self.mixture.square = self.state.square
        self.mixture.log_square = self.state.memory.scratch(size)
        self.mixture.mixed = self.state.memory.scratch(size)
        self.mixture.uniform = self.state.memory.scratch(size)
        self.mixture.mean = self.state.memory.scratch(size)
        self.mixture.precision = self.state.memory.scratch(size)
        self.proposed = self.state.memory.scratch(size)
        self.spread = self.state.memory.scratch(size)
        self.tally = self.state.memory.tally("log_variance")

    cdef void run(self) noexcept nogil:
        cdef int t, first = 0, stride = self.state.stride, stop = stride
        cdef double* h = self.state.log_variance
        cdef double before, after
        self.state.square_residuals()
        mixture_prepare(&self.mixture, stride)
        for t in range(stride):
            self.mixture.uniform[t] = uniform(self.state.bits)
        memcpy(self.proposed, h, stride * sizeof(double))
        if stride > BLOCK:
            stop = 4 + 4 * <int>(uniform(self.state.bits) * (BLOCK // 4))
        while first < stride:
            before = mixture_weigh(&self.mixture, first, stop, h, True)
            self.propose(first, min(stop, self.state.periods))
            after = mixture_weigh(&self.mixture, first, stop, self.proposed, False)
            if accept(self.state, self.tally, after - before):
                memcpy(h + first, self.proposed + first, (stop - first) * sizeof(double))
            first, stop = stop, min(stop + BLOCK, stride)
        series_exp(stride, 1, h, self.state.variance)

    cdef void propose(self, int first, int stop) noexcept nogil:
        """Draw a block given its components and its neighbours: a tridiagonal Gaussian."""
        cdef int t, last = self.state.periods - 1
        cdef const double* h = self.state.log_variance
        cdef const mixture_t* m = &self.mixture
        cdef double* noise = m.uniform  # this block's have been used
        cdef double mu = self.volatility.values[MU], phi = self.volatility.values[PHI]
        cdef double inverse = 1 / self.volatility.values[SIGMA2], link = phi * inverse
        cdef double variance = 0, mean = h[first - 1] - mu if first else 0, linear, diagonal
        for t in range(first, stop):
            linear = m.precision[t] * (m.log_square[t] - m.mean[t] - mu)
            linear -= (self.state.observed[t] - m.mixed[t]) / 2
            diagonal = inverse + phi * link * ((t < last) - (t == 0)) + m.precision[t]
            variance = 1 / (diagonal - link * link * variance)
            mean = (linear + link * mean) * variance
            self.spread[t], self.proposed[t] = variance, mean
        fill_normal(self.state.bits, stop - first, noise + first)
        cdef double later = h[stop] - mu if stop <= last else 0
        for t in range(stop - 1, first - 1, -1):
            variance = self.spread[t]
            later = self.proposed[t] + sqrt(variance) * noise[t] + link * variance * later
            self.proposed[t] = mu + later
