"""Tuning of which coefficients are moved together, and how often."""

from libc.math cimport fabs

from tvpshrink.sampler.adaptation.running cimport fit_student, learning_rate
from tvpshrink.sampler.collapsed.pairing cimport Pairing
from tvpshrink.sampler.collapsed.proposal cimport strength
from tvpshrink.sampler.collapsed.theta.moves cimport ThetaMoves
from tvpshrink.sampler.collapsed.theta.rivals cimport Rivals
from tvpshrink.sampler.collapsed.theta.schedule cimport STRONG, Mixing, Schedule
from tvpshrink.sampler.components.shrinkage.by_coefficient cimport spike_rate
from tvpshrink.sampler.core.state cimport State
from tvpshrink.sampler.core.step cimport Adaptation
from tvpshrink.sampler.core.student cimport Student
from tvpshrink.sampler.statespace.regression cimport Regression

from tvpshrink.sampler.core.order import Quantity as Q

# A root's mobility is one less its autocorrelation.
cdef double MARGIN = 1.75  # times the least mobility, which a root must keep when it sits out
cdef double MOST_MOBILITY = 0.8  # a higher estimate is not trusted
# Under a prior without a deep spike, such as the Lasso, no slow switch between on and off hides
# behind the autocorrelation from one sweep to the next. So these two are bolder.
cdef double DENSE_MARGIN = 1.15
cdef double DENSE_MOBILITY = 1
cdef double OFTEN_ON = 0.25  # the share from which a root can set the pace, being measured well
cdef double LEAST_ATTENTION = 0.25
cdef double FIRST_SWEEPS = 50  # in which every root has full attention


cdef double size_or_noise(State state, int j) noexcept nogil:
    """|sqrt(theta_j)|, or the mean of h for the j after the last root."""
    return fabs(state.root.value[j]) if j < state.root.count else state.errors.mean_h()


cdef class ScheduleTuning(Adaptation):
    """Tracks how well each root mixes, and from that its slowness and the attention that it needs.

    Variance over mean squared jump grows with the inefficiency factor. Its cube sends most revisits
    to the slowest roots, and its cap of 3, an autocorrelation of 5/6, keeps one from taking all. A
    root that hardly shapes the fit counts as little as a tenth.
    """

    needs = Q.ROOTS | Q.ERROR_SCALE

    cdef Schedule schedule
    cdef double* count  # (1) of its runs

    def __init__(self, Schedule schedule):
        super().__init__(schedule.state)
        self.schedule = schedule
        self.count = self.state.memory.parameter("tuning.schedule.count", 1)

    def start(self):
        cdef int j
        for j in range(self.schedule.noise + 1):
            self.schedule.attention[j] = 1

    cdef void run(self) noexcept nogil:
        cdef int j
        cdef Mixing* m
        cdef double* slowness = self.schedule.slowness
        cdef double size, rate = learning_rate(self.count)
        for j in range(self.schedule.noise + 1):
            m, size = &self.schedule.mixing[j], size_or_noise(self.state, j)
            m.mean += rate * (size - m.mean)
            m.variance += rate * ((size - m.mean) ** 2 - m.variance)
            m.jump += rate * ((size - m.last) ** 2 / self.schedule.attention[j] - m.jump)
            m.last = size
            slowness[j] = 1
            if j != self.schedule.noise:
                slowness[j] = min(0.1 + strength(self.schedule.roots, j) / <double>STRONG, 1)
            if m.jump > 0:
                slowness[j] *= min(m.variance / m.jump, 3) ** 3
        if self.count[0] > FIRST_SWEEPS:
            self.share_attention()

    cdef void share_attention(self) noexcept nogil:
        """A run is as long as its slowest root needs, so a much faster one may sit out."""
        cdef int j
        cdef bint is_dense
        cdef double mobility, needed, least = 1
        cdef double* attention = self.schedule.attention
        for j in range(self.state.root.count):
            if self.schedule.roots.share[j] > OFTEN_ON:
                least = min(least, 1 - self.schedule.autocorrelation(j))
        for j in range(self.state.root.count):
            is_dense = spike_rate(&self.state.root, j) >= 0.5
            mobility = 1 - self.schedule.autocorrelation(j)
            mobility = min(mobility, DENSE_MOBILITY if is_dense else MOST_MOBILITY)
            needed = least * (DENSE_MARGIN if is_dense else MARGIN)
            attention[j] = 1
            if self.schedule.is_mirrored(j) and mobility > needed:
                attention[j] = max(needed / mobility, LEAST_ATTENTION)


cdef class RivalTuning(Adaptation):
    """Tracks the covariances of the |sqrt(theta_j)| and the mean of h, as a lower triangle."""

    needs = Q.ROOTS | Q.ERROR_SCALE

    cdef Rivals rivals
    cdef double* mean  # (roots + 1)
    cdef double* gap  # (roots + 1) from the mean, in this sweep
    cdef double* count  # (1) of its runs

    def __init__(self, Rivals rivals):
        super().__init__(rivals.state)
        self.rivals = rivals
        self.mean = self.state.memory.parameter("tuning.rivals.mean", rivals.noise + 1)
        self.gap = self.state.memory.scratch(rivals.noise + 1)
        self.count = self.state.memory.parameter("tuning.rivals.count", 1)

    cdef void run(self) noexcept nogil:
        cdef int i, j, noise = self.rivals.noise
        cdef double* row
        cdef double size, rate = learning_rate(self.count)
        for i in range(noise + 1):
            size = size_or_noise(self.state, i)
            self.mean[i] += rate * (size - self.mean[i])
            self.gap[i] = size - self.mean[i]
            row = self.rivals.covariance + i * (noise + 1)
            for j in range(i + 1):
                row[j] += rate * (self.gap[i] * self.gap[j] - row[j])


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
