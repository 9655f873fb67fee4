"""Which coefficients are large enough for the data to see, and proposals to change that."""

from libc.math cimport exp, fabs, log

from tvpshrink.sampler.components.shrinkage.base cimport size_of
from tvpshrink.sampler.components.shrinkage.by_coefficient cimport (
    has_local_variance, likely_variance, log_size_density, log_variance_density, resize, spike_rate
)
from tvpshrink.sampler.core.state cimport assign
from tvpshrink.sampler.core.student cimport draw_student, student_density
from tvpshrink.sampler.core.variates cimport random_sign, uniform


cdef class SpikeSlabProposal:
    """Proposes positions for the levels or the roots. Any tuning gives the same posterior.

    A shrinkage posterior of a position has a long, nearly exponential tail where the data cannot
    see the coefficient, and perhaps a bump where they can. So the proposal has a spike, which is
    exponential below the threshold, and a slab, which is a Student t law folded to lie above it.
    """

    def __init__(self, State state, str role):
        self.state, self.role = state, role
        self.block = &state.level if role == "level" else &state.root
        self.position = self.block.log_prior_variance if role == "level" else self.block.log_square
        cdef int count = self.block.count
        self.threshold = state.memory.parameter(f"tuning.{role}.threshold", count)
        self.slabs = <Student*>state.memory.parameter(f"tuning.{role}.slabs", 3 * count)
        self.share = state.memory.parameter(f"tuning.{role}.share", count)
        self.information = state.memory.scratch(count)

    cdef bint gets_candidate(self, int j) noexcept nogil:
        """Ration the proposals: always one for a root that is on, and sometimes if it is off."""
        return is_on(self, j) or uniform(self.state.bits) < self.chance_of_candidate(j)

    cdef Candidate propose_size(self, int j, bint is_rationed) noexcept nogil:
        """A new size and sign for a root. `is_rationed` says that `gets_candidate` allowed it.

        Its log ratio is that of Metropolis-Hastings, but for the likelihood.
        """
        cdef Candidate candidate = self.resized(j, self.draw_position(j))
        candidate.sign = random_sign(self.state.bits)
        candidate.log_ratio += self.log_proposal_ratio(j, candidate.size.log_square)
        candidate.log_ratio -= log_prior(self.block, j, size_of(self.block, j))
        cdef int turned_off = is_on(self, j) - turns_on(self, candidate)
        if is_rationed and turned_off:
            candidate.log_ratio += turned_off * log(self.chance_of_candidate(j))
        return candidate

    cdef Candidate propose_variance(self, int j) noexcept nogil:
        """A new prior variance for a level that is integrated out, with a ratio of that kind."""
        cdef double there = self.draw_position(j)
        cdef double log_ratio = log_variance_density(self.block, j, there)
        log_ratio -= log_variance_density(self.block, j, self.position[j])
        return Candidate(j, Size(0, there), 0, log_ratio + self.log_proposal_ratio(j, there))

    cdef Candidate resized(self, int j, double log_square) noexcept nogil:
        """A root at another size, with its sign. The ratio is its prior density alone.

        A local log xi2_j keeps its distance from its likely value, which is a shear. So the move
        comes close to integrating it out.
        """
        cdef Size size = size_of(self.block, j)
        if has_local_variance(self.block, j):
            size = Size(log_square, size.log_prior_variance + (
                likely_variance(self.block, j, log_square)
                - likely_variance(self.block, j, size.log_square)
            ))
        else:
            size = resize(self.block, j, size, log_square)
        return Candidate(j, size, self.block.sign[j], log_prior(self.block, j, size))

    cdef void adopt(self, Candidate candidate) noexcept nogil:
        """Overwrite a root and its prior variance."""
        self.block.log_prior_variance[candidate.j] = candidate.size.log_prior_variance
        assign(self.block, candidate.j, candidate.size.log_square, candidate.sign)

    cdef double draw_position(self, int j) noexcept nogil:
        """From the slab; or, now and then for a coefficient that is on, from the spike."""
        if is_on(self, j) and uniform(self.state.bits) < self.chance_to_leave(j):
            return self.threshold[j] + log(uniform(self.state.bits)) / spike_rate(self.block, j)
        return self.threshold[j] + fabs(draw_student(self.state, &self.slabs[j]))

    cdef double chance_of_candidate(self, int j) noexcept nogil:
        """Each costs a pass of the filter, so a root that was never on gets one in five sweeps."""
        return min(0.2 + 4 * self.share[j], 1)

    cdef double chance_to_leave(self, int j) noexcept nogil:
        """One that is mostly on has more use for a new size within its slab. Both stay possible."""
        return min(0.05 + 2 * (1 - self.share[j]), 0.75)

    cdef double log_proposal_ratio(self, int j, double there) noexcept nogil:
        """log q(present | there) - log q(there | present)."""
        cdef double here = self.position[j] - self.threshold[j]
        there -= self.threshold[j]
        return self.log_proposal_density(j, there, here) - self.log_proposal_density(j, here, there)

    cdef double log_proposal_density(self, int j, double start, double end) noexcept nogil:
        """log q(end | start), for two heights."""
        cdef double rate, leaves = self.chance_to_leave(j) if start > 0 else 0
        if end > 0:
            return log((1 - leaves) * (
                student_density(&self.slabs[j], end) + student_density(&self.slabs[j], -end)
            ))
        rate = spike_rate(self.block, j)
        return log(leaves * rate) + rate * end


cdef double log_prior(const Block* block, int j, Size size) noexcept nogil:
    """The joint density of the log square and of any local log variance, but for a constant."""
    cdef double density = log_size_density(block, j, size)
    cdef double log_z2 = size.log_square - size.log_prior_variance
    return density + (log_z2 - exp(log_z2)) / 2 if has_local_variance(block, j) else density
