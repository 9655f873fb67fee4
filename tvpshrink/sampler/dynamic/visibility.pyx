"""How large an increment must be for the data to see it. It bears on speed alone."""

from libc.math cimport exp, log, pow

from tvpshrink.sampler.core.state cimport psi_of
from tvpshrink.sampler.kernels.series cimport series_sum

cdef double LEAST_CHANCE = 0.02  # so that a tiny theta with one huge psi is not stuck
cdef double CHANCE_A_JUMP = 10  # for each visible increment that the prior expects


cdef class Visibility:
    """The data see theta_j times the mean of its psi, so a threshold must follow that mean.

    It is then a function of psi, and constant in every step that moves roots given psi.
    """

    def __init__(self, PsiPrior prior, SpikeSlabProposal roots):
        self.state, self.prior, self.roots = prior.state, prior, roots
        self.log_mean_psi = self.state.memory.parameter(
            "tuning.root.log_mean_psi", self.state.root.count
        )

    cdef void follow_psi(self) noexcept nogil:
        """Call this after psi has changed, when all paths are current."""
        if self.roots is None:
            return
        cdef int j, periods = self.state.periods
        cdef double* threshold = self.roots.threshold
        cdef double* information = self.roots.information
        cdef double log_mean, change
        for j in range(self.state.root.count):
            log_mean = log(series_sum(periods, psi_of(self.state, j)) / periods)
            change, self.log_mean_psi[j] = log_mean - self.log_mean_psi[j], log_mean
            threshold[j] -= change
            information[j] *= exp(change)

    cdef double least_seen(self, int j) noexcept nogil:
        """About the variance theta_j psi_jt from which one increment shows. It is free of psi."""
        if self.roots is None:
            return 4 * exp(self.state.errors.mean_log_variance()) / (self.state.x_squares[j] or 1)
        return self.state.periods * exp(self.roots.threshold[j] + self.log_mean_psi[j])

    cdef double chance_of_member(self, int j) noexcept nogil:
        """That a dynamic coefficient joins the filter in a sweep. It depends on theta_j, not psi.

        Under the prior, some T (theta_j / least_seen)^c increments are visible.
        """
        if self.roots is None:
            return 1
        cdef double size = self.state.root.value[j] ** 2 / self.least_seen(j)
        cdef double jumps = self.state.periods * pow(size, self.prior.c)
        return min(LEAST_CHANCE + self.roots.share[j] / 2 + CHANCE_A_JUMP * jumps, 1)
