"""theta_j against its psi: the data see only their products, and only the large ones of those."""

from libc.math cimport exp, log, sqrt

from tvpshrink.sampler.components.shrinkage.base cimport Size, size_of
from tvpshrink.sampler.components.shrinkage.by_coefficient cimport log_size_density, resize
from tvpshrink.sampler.core.metropolis cimport accept
from tvpshrink.sampler.core.state cimport Block, assign, psi_of
from tvpshrink.sampler.core.variates cimport normal, uniform
from tvpshrink.sampler.kernels.increments cimport sum_log1p

cdef int STEPS = 4  # without the likelihood, for each one with it
cdef double CUT = 16  # times the least variance that shows; the likelihood then accepts most moves


cdef class PsiTrade:
    """Adds u to log theta_j. Some increments hold their variance, and the others their psi.

    Holding every psi would let the jumps pin theta_j, and holding every variance would let the T
    priors pin it. So an increment with the variance v is held with the odds v / cut. Given these
    labels the likelihood hardly depends on u. A few random-walk steps on all the rest make a
    reversible proposal, which the likelihood alone then accepts or rejects.
    """

    def __init__(self, PsiPrior prior, IncrementLikelihood likelihood):
        cdef State state = prior.state
        self.state, self.prior, self.likelihood = state, prior, likelihood
        self.held = state.memory.indices(state.periods)
        self.sizes = state.memory.scratch(state.periods)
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
        cdef double there, weight_there, step = 0, weight = self.log_weight(j, 0)
        cdef double deviation = 1.5 / (self.prior.c * sqrt(self.count + 1))
        for _ in range(STEPS):
            there = step + deviation * normal(self.state.bits)
            put(root, j, resize(root, j, present, present.log_square + there))
            weight_there = self.log_weight(j, there)
            if log(uniform(self.state.bits)) < weight_there - weight:
                step, weight = there, weight_there

        if step:
            put(root, j, resize(root, j, present, present.log_square + step))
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
        self.count = 0
        for t in range(self.state.periods):
            odds = factor * psi[t]
            if uniform(self.state.bits) * (1 + odds) < odds:
                self.held[self.count], self.sizes[self.count] = t, psi[t]
                self.count += 1
                odds = 0
            self.odds[t] = odds

    cdef double log_weight(self, int j, double step) noexcept nogil:
        """The priors, the labels' probability, and that of j being a member.

        The state must hold the root at this step.
        """
        cdef int i
        cdef double total = log_size_density(&self.state.root, j, size_of(&self.state.root, j))
        cdef double shrunk = exp(-step)
        for i in range(self.count):
            total += self.prior.log_density(self.sizes[i] * shrunk)
        total -= sum_log1p(self.state.stride, exp(step), self.odds)
        return total + log(self.likelihood.visibility.chance_of_member(j))


cdef inline void put(Block* root, int j, Size size) noexcept nogil:
    root.log_prior_variance[j] = size.log_prior_variance
    assign(root, j, size.log_square, root.sign[j])
