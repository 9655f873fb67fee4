from tvpshrink.sampler.collapsed.proposal cimport Candidate, SpikeSlabProposal
from tvpshrink.sampler.collapsed.theta.visited_levels cimport VisitedLevels
from tvpshrink.sampler.core.state cimport State
from tvpshrink.sampler.statespace.smoother cimport Smoother


cdef class MarginalLikelihood:
    cdef State state
    cdef SpikeSlabProposal levels, roots
    cdef Smoother smoother
    cdef VisitedLevels visited
    cdef void* kernel  # a lanes_t, whose states are the visited coefficients and then the members
    cdef double* rest  # (stride) y less all that is taken as known; in a visit, visited roots aside
    cdef int count  # of the members
    cdef int* members  # (count) those of the subset for which `is_member` holds, but the visited
    cdef const int* is_strong_level  # (roots) the schedule's

    cdef void open(self, const int* subset, int size, const int* is_strong_level) noexcept nogil
    cdef void visit(self, int j, int count, const Candidate* candidates) noexcept nogil
    cdef void set_lanes(self, const Candidate* candidates) noexcept nogil
    cdef void visit_with(self, Candidate candidate) noexcept nogil
    cdef void evaluate(self, int filter_pass, double shift, double* out) noexcept nogil
    cdef void end_visit(self, int filter_pass, int lane) noexcept nogil
    cdef void close(self) noexcept nogil

    cdef bint is_member(self, int j) noexcept nogil
    cdef bint integrates_level(self, int j) noexcept nogil
    cdef double known_level(self, int j) noexcept nogil
    cdef double known_root(self, int j) noexcept nogil
    cdef void set_state(self, int position, int j, const double* thetas, double tau2) noexcept nogil
