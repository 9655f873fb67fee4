"""The path of h by the auxiliary mixture sampler, made exact."""

from libc.math cimport sqrt
from libc.string cimport memcpy

from tvpshrink.sampler.components.errors.volatility.parameters cimport MU, PHI, SIGMA2, Volatility
from tvpshrink.sampler.core.metropolis cimport accept
from tvpshrink.sampler.core.step cimport Step
from tvpshrink.sampler.core.variates cimport fill_normal, uniform

from tvpshrink.sampler.core.order import Quantity as Q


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
    SEGMENT = 256  # periods; one outlier then holds up no more than these


cdef class MixtureSampler(Step):
    """Overwrites h by a draw given the residuals, mu, phi and sigma2, segment by segment.

    log e_t^2 = h_t + log chi2(1), and a normal mixture for the last term gives the proposal. The
    ratio of exact to approximate likelihood accepts it. For a residual at or near zero, the
    proposal uses the limit of the likelihood, exp(-h_t / 2).
    """

    needs = Q.FIT | Q.ERROR_SCALE
    updates = Q.SQUARES | Q.ERROR_SCALE | Q.ERROR_VARIANCE

    cdef Volatility volatility
    cdef mixture_t mixture
    cdef double* proposed  # (stride) the proposal for h
    cdef double* spread  # (stride) the variance of each h_t given the next
    cdef double* tally

    def __init__(self, Volatility volatility):
        super().__init__(volatility.state)
        cdef int size = self.state.stride
        self.volatility = volatility
        self.mixture.square = self.state.errors.squares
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
        cdef double* h = self.state.errors.h
        cdef double before, after
        self.state.square_residuals()
        mixture_prepare(&self.mixture, stride)
        for t in range(stride):
            self.mixture.uniform[t] = uniform(self.state.bits)
        memcpy(self.proposed, h, stride * sizeof(double))
        if stride > SEGMENT:  # the first ends at random, so that no boundary stays in place
            stop = 4 + 4 * <int>(uniform(self.state.bits) * (SEGMENT // 4))
        while first < stride:
            before = mixture_weigh(&self.mixture, first, stop, h, True)
            self.propose(first, min(stop, self.state.periods))
            after = mixture_weigh(&self.mixture, first, stop, self.proposed, False)
            if accept(self.state, self.tally, after - before):
                memcpy(h + first, self.proposed + first, (stop - first) * sizeof(double))
            first, stop = stop, min(stop + SEGMENT, stride)
        self.state.errors.update()

    cdef void propose(self, int first, int stop) noexcept nogil:
        """Draw a segment given its components and its neighbours: a tridiagonal Gaussian."""
        cdef int t, last = self.state.periods - 1
        cdef const double* h = self.state.errors.h
        cdef const mixture_t* m = &self.mixture
        cdef double* noise = m.uniform  # this segment's have been used
        cdef double mu = self.volatility.values[MU], phi = self.volatility.values[PHI]
        cdef double inverse = 1 / self.volatility.values[SIGMA2], link = phi * inverse
        cdef double variance = 0, mean = h[first - 1] - mu if first else 0, linear, diagonal
        for t in range(first, stop):
            linear = m.precision[t] * (m.log_square[t] - m.mean[t] - mu)
            linear -= (self.state.errors.weights[t] - m.mixed[t]) / 2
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
