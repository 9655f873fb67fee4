"""theta_j against its psi: the data see only their products, and only the large ones of those."""

from libc.math cimport NAN, copysign, exp, fabs, log, log1p

from tvpshrink.sampler.components.shrinkage.base cimport Size, size_of
from tvpshrink.sampler.components.shrinkage.by_coefficient cimport log_size_density, resize
from tvpshrink.sampler.core.metropolis cimport accept
from tvpshrink.sampler.core.state cimport Block, assign, psi_of
from tvpshrink.sampler.core.variates cimport fill_uniform, uniform
from tvpshrink.sampler.kernels.increments cimport sum_log1p, sum_log1p_slopes

cdef double CUT = 8  # times the least variance that shows; the likelihood then accepts most moves
cdef int MOST_STEPS = 50  # of Newton's method, which mostly takes four


cdef class PsiTrade:
    """Adds u to log theta_j. Some increments hold their variance, and the others their psi.

    Holding every psi would let the jumps pin theta_j, and holding every variance would let the T
    priors pin it. So an increment with the variance v is held with the odds v / cut. Given these
    labels the likelihood hardly depends on u. The proposal mirrors log theta_j about the mode of
    its law given them, which it would otherwise leave only slowly. The priors accept or reject it
    first, and then the likelihood does (Christen and Fox 2005).
    """

    def __init__(self, PsiPrior prior, IncrementLikelihood likelihood):
        cdef State state = prior.state
        self.state, self.prior, self.likelihood = state, prior, likelihood
        self.held = state.memory.indices(state.periods)
        self.sizes = state.memory.scratch(state.stride)
        self.odds = state.memory.scratch(state.stride)
        self.tally = state.memory.tally("theta_with_psi")

    cdef double run(self, int j, double log_likelihood) noexcept nogil:
        """Takes and returns the log likelihood. After a rejection the filter's run is stale."""
        cdef Block* root = &self.state.root
        cdef Size present = size_of(root, j)
        cdef double* psi = psi_of(self.state, j)
        self.label(j)
        if not self.count:  # then it is a move given psi, as `ThetaUpdate` has better ones
            return log_likelihood
        cdef int i
        cdef double there, log_ratio = -self.log_weight(j, 0), step = 2 * self.mode()
        put(root, j, resize(root, j, present, present.log_square + step))
        log_ratio += self.log_weight(j, step)
        if log(uniform(self.state.bits)) < log_ratio:
            for i in range(self.count):
                psi[self.held[i]] *= exp(-step)
            there = self.likelihood.evaluate()
            if accept(self.state, self.tally, there - log_likelihood):
                return there
        put(root, j, present)
        for i in range(self.count):
            psi[self.held[i]] = self.sizes[i]
        return log_likelihood

    cdef void label(self, int j) noexcept nogil:
        cdef int t
        cdef const double* psi = psi_of(self.state, j)
        cdef double cut = CUT * self.likelihood.visibility.least_seen(j)
        cdef double odds, factor = self.state.root.value[j] ** 2 / cut
        cdef double* out = self.odds
        self.count = 0
        fill_uniform(self.state.bits, self.state.periods, out)
        for t in range(self.state.periods):
            odds = factor * psi[t]
            if out[t] * (1 + odds) < odds:
                self.held[self.count], self.sizes[self.count] = t, psi[t]
                self.count += 1
                odds = 0
            out[t] = odds
        self.padded = (self.count + 3) // 4 * 4
        for t in range(self.count, self.padded):
            self.sizes[t] = 0

    cdef double mode(self) noexcept nogil:
        """The u that is best for the held psi's prior and the labels, whose logs are concave."""
        cdef double a = self.prior.a, c = self.prior.c, u = 0, change
        cdef double held[2]
        cdef double others[2]
        for _ in range(MOST_STEPS):
            sum_log1p_slopes(self.padded, a / c * exp(-u), self.sizes, held)
            sum_log1p_slopes(self.state.stride, exp(u), self.odds, others)
            change = (a + c) * held[0] - a * self.count - others[0]
            change /= (a + c) * held[1] + others[1]
            u += copysign(log1p(fabs(change)), change)  # a whole step could overshoot for ever
            if fabs(change) < 1e-5:  # what is left is about its square
                return u
        return NAN

    cdef double log_weight(self, int j, double step) noexcept nogil:
        """The priors, the labels' probability, and that of j being a member.

        The state must hold the root at this step.
        """
        cdef double a = self.prior.a, c = self.prior.c
        cdef double total = log_size_density(&self.state.root, j, size_of(&self.state.root, j))
        total -= a * self.count * step
        total -= (a + c) * sum_log1p(self.padded, a / c * exp(-step), self.sizes)
        total -= sum_log1p(self.state.stride, exp(step), self.odds)
        return total + log(self.likelihood.visibility.chance_of_member(j))


cdef inline void put(Block* root, int j, Size size) noexcept nogil:
    root.log_prior_variance[j] = size.log_prior_variance
    assign(root, j, size.log_square, root.sign[j])
