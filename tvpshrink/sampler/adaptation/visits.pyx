"""Tuning of which coefficients are moved together, and how often."""

from libc.math cimport fabs

from tvpshrink.sampler.adaptation.running cimport fit_student, learning_rate
from tvpshrink.sampler.collapsed.pairing cimport Pairing
from tvpshrink.sampler.collapsed.proposal cimport strength
from tvpshrink.sampler.collapsed.theta.moves cimport ThetaMoves
from tvpshrink.sampler.collapsed.theta.schedule cimport STRONG, Mixing, Schedule
from tvpshrink.sampler.core.step cimport Adaptation
from tvpshrink.sampler.core.student cimport Student
from tvpshrink.sampler.statespace.regression cimport Regression

from tvpshrink.sampler.core.order import Quantity as Q

# A root's mobility is one less its autocorrelation.
cdef double MARGIN = 1.75  # times the least mobility, which a root must keep when it sits out
cdef double MOST_MOBILITY = 0.8  # a higher estimate is not trusted
cdef double OFTEN_ON = 0.25  # the share from which a root can set the pace, being measured well
cdef double LEAST_ATTENTION = 0.25
cdef double FIRST_SWEEPS = 50  # in which every root has full attention


cdef class ScheduleTuning(Adaptation):
    """Tracks how well each root mixes, and from that its slowness and the attention that it needs.

    Variance over mean squared jump grows with the inefficiency factor. Its cube sends most revisits
    to the slowest roots, and its cap of 3, an autocorrelation of 5/6, keeps one from taking all. A
    root that hardly shapes the fit counts as little as a tenth.
    """

    needs = Q.ROOTS

    cdef Schedule schedule
    cdef double* count  # (1) of its runs

    def __init__(self, Schedule schedule):
        super().__init__(schedule.state)
        self.schedule = schedule
        self.count = self.state.memory.parameter("tuning.schedule.count", 1)

    def start(self):
        cdef int j
        for j in range(self.state.root.count):
            self.schedule.attention[j] = 1

    cdef void run(self) noexcept nogil:
        cdef int j
        cdef Mixing* m
        cdef double* slowness = self.schedule.slowness
        cdef double size, rate = learning_rate(self.count)
        for j in range(self.state.root.count):
            m = &self.schedule.mixing[j]
            size = fabs(self.state.root.value[j])
            m.mean += rate * (size - m.mean)
            m.variance += rate * ((size - m.mean) ** 2 - m.variance)
            m.jump += rate * ((size - m.last) ** 2 / self.schedule.attention[j] - m.jump)
            m.last = size
            slowness[j] = min(0.1 + strength(self.schedule.roots, j) / <double>STRONG, 1)
            if m.jump > 0:
                slowness[j] *= min(m.variance / m.jump, 3) ** 3
        if self.count[0] > FIRST_SWEEPS:
            self.share_attention()

    cdef void share_attention(self) noexcept nogil:
        """A run is as long as its slowest root needs, so a much faster one may sit out."""
        cdef int j
        cdef double mobility, least = 1
        cdef double* attention = self.schedule.attention
        for j in range(self.state.root.count):
            if self.schedule.roots.share[j] > OFTEN_ON:
                least = min(least, 1 - self.schedule.autocorrelation(j))
        for j in range(self.state.root.count):
            mobility = min(1 - self.schedule.autocorrelation(j), MOST_MOBILITY)
            attention[j] = 1
            if self.schedule.is_mirrored(j) and mobility > MARGIN * least:
                attention[j] = max(MARGIN * least / mobility, LEAST_ATTENTION)


cdef class ShiftTuning(Adaptation):
    """Fits the proposal for the mean of h, which moves together with a root."""

    needs = Q.ERROR_SCALE

    cdef Student* proposal

    def __init__(self, ThetaMoves moves):
        super().__init__(moves.state)
        self.proposal = moves.mean_h_proposal

    def start(self):
        """Wide, and worth only three draws."""
        self.proposal[0] = Student(centre=self.state.errors.mean_h(), scale=1, count=3)

    cdef void run(self) noexcept nogil:
        fit_student(self.proposal, self.state.errors.mean_h())


cdef class PairingTuning(Adaptation):
    """Averages the affinities G_ij^2 / (G_ii G_jj) of the levels' whitened Gram matrix G."""

    needs = Q.WHITENED_GRAM

    cdef Pairing pairing
    cdef Regression regression
    cdef double* count  # (1) of its runs

    def __init__(self, Pairing pairing, Regression regression):
        super().__init__(pairing.state)
        self.pairing, self.regression = pairing, regression
        self.count = self.state.memory.parameter("tuning.pairing.count", 1)

    cdef void run(self) noexcept nogil:
        cdef int i, j, count = self.state.level.count, pitch = self.regression.pitch
        cdef const double* gram = self.regression.gram + pitch + 1  # past the response
        cdef double* affinity = self.pairing.affinity
        cdef double rate = learning_rate(self.count), norms
        for i in range(count):
            for j in range(i):
                norms = gram[i * pitch + i] * gram[j * pitch + j]
                if norms > 0:
                    affinity[i * count + j] += rate * (
                        gram[i * pitch + j] ** 2 / norms - affinity[i * count + j]
                    )
                    affinity[j * count + i] = affinity[i * count + j]
