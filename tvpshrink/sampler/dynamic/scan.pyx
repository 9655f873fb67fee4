"""Every psi_jt of the movers in turn, with the paths integrated out, in one backward pass."""

from libc.math cimport exp, log, log1p

from tvpshrink.sampler.core.metropolis cimport record
from tvpshrink.sampler.core.state cimport psi_of
from tvpshrink.sampler.core.variates cimport normal, uniform
from tvpshrink.sampler.kernels.increments cimport backward_begin, backward_period, backward_widen

cdef double SUGGESTIVE = 6  # the squared t statistic of a jump below which its Bayes factor is < 5
cdef double MOST_CHANCE = 0.9  # of proposing a jump; the rest lets a jump end
# The prior's share in the precision of an increment is a difference of two numbers near 1, and has
# lost half its digits at 1e-5. A random walk needs no such share, and takes over a little earlier.
cdef double LEAST_SHARE = 1e-5
cdef double WALK_BELOW = 1e-4
# A proposal is skipped if neither it nor the present value is large for the prior or for the data.
cdef double LARGE_PSI = 100
cdef double LARGE_EFFECT = 0.5  # v N0


cdef class PsiScan:
    """A Metropolis-Hastings step for each increment, whose likelihood increments.h gives.

    With the variance v = theta psi, the score r and the information N of an increment,

        share = 1 - v N,    N0 = N / share,    q = r^2 / (N share)

    are the prior's share in its precision, the information that it would have at v = 0, and the
    squared t statistic of a jump there. N0 and q do not depend on its own psi, so a proposal may
    use them.
    """

    def __init__(self, PsiPrior prior, IncrementLikelihood likelihood):
        cdef State state = prior.state
        self.state, self.prior, self.likelihood = state, prior, likelihood
        self.handover = Handover(prior, likelihood)
        self.backward = &likelihood.backward
        self.proposals = state.memory.scratch(min(state.root.count, MOST_MOVERS) * state.stride)
        self.prior_tally = state.memory.tally("psi")
        self.jump_tally = state.memory.tally("psi_jump")
        self.walk_tally = state.memory.tally("psi_walk")

    cdef void run(self) noexcept nogil:
        """The filter must have run at the present psi. Afterwards that run is stale."""
        cdef int i, t, movers = self.likelihood.movers, stride = self.state.stride
        cdef backward_t* b = self.backward
        cdef double thetas[MOST_MOVERS]
        cdef double* series[MOST_MOVERS]
        cdef double* psi
        cdef double information, share, there, larger
        for i in range(movers):
            thetas[i] = self.state.root.value[self.likelihood.members[i]] ** 2
            series[i] = psi_of(self.state, self.likelihood.members[i])
            self.prior.draw(self.state.periods, self.proposals + i * stride)
        backward_begin(b)
        for t in range(self.state.periods - 1, -1, -1):
            backward_period(b, t)
            for i in range(movers):
                psi, there = series[i] + t, self.proposals[i * stride + t]
                if prior_share(b, i, thetas[i] * psi[0]) < WALK_BELOW:
                    self.walk(i, thetas[i], psi)
                information = b.information[i * b.width + i]
                share = prior_share(b, i, thetas[i] * psi[0])
                if not share > LEAST_SHARE:
                    continue
                if b.score[i] ** 2 > SUGGESTIVE * information * share:
                    self.propose_jump(i, thetas[i], psi, there)
                    continue
                larger = max(psi[0], there)
                if larger < LARGE_PSI and thetas[i] * larger * information < LARGE_EFFECT * share:
                    continue
                if share_exceeds(b, i, thetas[i], psi[0], there, LEAST_SHARE):
                    record(self.prior_tally, try_psi(self.state, b, i, thetas[i], psi, there, 0))
            self.handover.run(t, thetas, series)

    cdef void walk(self, int i, double theta, double* psi) noexcept nogil:
        """A random walk on log psi, for a jump of a hundred standard errors or more."""
        cdef double there = psi[0] * exp(2 * normal(self.state.bits))
        cdef double log_ratio = self.prior.log_ratio(there, psi[0])
        if not share_exceeds(self.backward, i, theta, psi[0], there, WALK_BELOW):
            record(
                self.walk_tally, try_psi(self.state, self.backward, i, theta, psi, there, log_ratio)
            )

    cdef void propose_jump(self, int i, double theta, double* psi, double there) noexcept nogil:
        """Propose `there`, from the prior, or else v N0 ~ InverseGamma(1, q / 2).

        The second is near the posterior of a jump, and is tried with about a jump's probability.
        """
        cdef backward_t* b = self.backward
        cdef double share = prior_share(b, i, theta * psi[0])
        cdef double information = b.information[i * b.width + i]
        cdef double half_q = min(b.score[i] ** 2 / (information * share), 1 / WALK_BELOW) / 2
        cdef double centre = half_q * share / (theta * information), log_ratio = 0
        cdef double log_odds = self.prior.log_density(centre) + 1 - log1p(half_q) / 2
        cdef double chance = MOST_CHANCE / (1 + exp(-log_odds - half_q * half_q / (1 + half_q)))
        if chance > 0:  # it is NaN for a theta that has underflowed
            if uniform(self.state.bits) < chance:
                there = -centre / log(uniform(self.state.bits))
            log_ratio = self.log_excess(psi[0], centre, chance)
            log_ratio -= self.log_excess(there, centre, chance)
        if share_exceeds(b, i, theta, psi[0], there, LEAST_SHARE):
            record(self.jump_tally, try_psi(self.state, b, i, theta, psi, there, log_ratio))

    cdef double log_excess(self, double psi, double centre, double chance) noexcept nogil:
        """The log of that mixture's density over the prior's."""
        cdef double e = centre / psi
        return log(1 - chance + chance * e * exp(-e - self.prior.log_density(psi)))


cdef inline double prior_share(const backward_t* b, int i, double variance) noexcept nogil:
    return 1 - variance * b.information[i * b.width + i]


cdef inline bint share_exceeds(
    const backward_t* b, int i, double theta, double psi, double there, double bar
) noexcept nogil:
    """Whether that share would exceed `bar` if psi moved to `there`, which divides it by f."""
    cdef double f = 1 + theta * (there - psi) * b.information[i * b.width + i]
    return prior_share(b, i, theta * psi) > bar * f


cdef inline bint try_psi(
    State state, backward_t* b, int i, double theta, double* psi, double there, double log_ratio
) noexcept nogil:
    """Accept or reject, given the log ratio apart from the likelihood.

    Most increments are too small to be seen, and log z <= z - 1 accepts those without a logarithm.
    """
    cdef double delta = theta * (there - psi[0]), point = uniform(state.bits)
    cdef double growth = delta * b.information[i * b.width + i], share = delta / (1 + growth)
    log_ratio += share * b.score[i] ** 2 / 2
    if not (point - 1 < log_ratio - growth / 2 or log(point) < log_ratio - log(1 + growth) / 2):
        return False
    backward_widen(b, i, share)
    psi[0] = there
    return True
