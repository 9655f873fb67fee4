"""Moves of h, of its parameters, and of a root together with h, with paths integrated out."""

from libc.math cimport M_PI, NAN, atanh, cos, exp, expm1, fabs, isfinite, sin, tanh
from libc.string cimport memcpy

from tvpshrink.sampler.adaptation.random_walk cimport accept_step, draw_step, new_walk
from tvpshrink.sampler.collapsed.proposal cimport Candidate, is_on, strength, turns_on
from tvpshrink.sampler.components.errors.volatility.parameters cimport MU, PHI, SIGMA2
from tvpshrink.sampler.core.metropolis cimport accept
from tvpshrink.sampler.core.state cimport assign
from tvpshrink.sampler.core.variates cimport fill_normal, normal, uniform
from tvpshrink.sampler.kernels.series cimport series_dot

from tvpshrink.sampler.core.order import Quantity as Q

# Chosen for the effective draws a second on quarterly US VARs. None can change the posterior.
cdef double ANGLE = 2  # the mean of a trajectory: past a right angle, as in `Hamiltonian`
cdef int LEAPS = 6
cdef int WALKS = 3  # of each parameter in a sweep; they need no gradient, and so cost little
cdef int ROOT_WALKS = 3  # for each of those
cdef double ROOT_STEP = 0.7  # the sd of a step in log theta that only shifts h
cdef double CROSSING_STEP = 1  # and of one that takes h along
cdef double JUMP_SHARE = 0.5  # of the crossings, which draw theta afresh instead
cdef int CROSSING_LEAPS = 10


cdef class NoiseUpdate(Step):
    """Frees the volatility where drifting coefficients can fit the response almost exactly.

    There the residuals are as small as h says, and h is as small as they are, so neither moves
    given the other. Every move here has the paths integrated out, and draws them again. The target
    is the density of the `Coordinates` z, atanh(phi), log(sigma2) and the log thetas.
    """

    needs = Q.FIT | Q.FILTER | Q.LEVEL_PRIOR | Q.ROOT_PRIOR | Q.ERROR_SCALE
    updates = Q.LEVELS | Q.PATHS | Q.ROOTS | Q.ROOT_PRIOR | Q.ERROR_SCALE | Q.ERROR_VARIANCE

    def __init__(self, NoiseLikelihood likelihood, Coordinates coordinates, bint moves_roots):
        super().__init__(likelihood.state)
        self.likelihood, self.coordinates, self.roots = likelihood, coordinates, likelihood.roots
        self.volatility, self.moves_roots = coordinates.volatility, moves_roots
        self.chance = self.state.memory.parameter("tuning.noise.chance", 1)
        self.moments = <Moments*>self.state.memory.parameter(
            "tuning.noise.moments", 4 * self.state.root.count
        )
        self.z = self.state.memory.scratch(self.state.stride)
        self.velocity = self.state.memory.scratch(self.state.stride)
        self.saved = self.state.memory.scratch(self.state.stride)
        self.walks[0] = new_walk(self.state, "sv_phi_collapsed")
        self.walks[1] = new_walk(self.state, "sv_sigma2_collapsed")
        self.path_tally = self.state.memory.tally("log_variance_collapsed")
        self.crossing_tally = self.state.memory.tally("theta_crossing")
        self.root_tally = self.state.memory.tally("theta_walk")

    cdef void run(self) noexcept nogil:
        cdef int which, _walk, _
        if not self.chance[0] or uniform(self.state.bits) >= self.chance[0]:
            return
        self.open(-1)
        self.move_path()
        for _walk in range(WALKS):
            for which in range(PHI, SIGMA2 + 1):
                if self.volatility.is_learned[which]:
                    self.move_parameter(which)
            if self.moves_roots:
                for _ in range(ROOT_WALKS):
                    self.move_root()
        self.likelihood.close()
        if self.moves_roots:
            self.cross()

    cdef void open(self, int visited) noexcept nogil:
        self.likelihood.open(visited)
        self.coordinates.factorise()
        self.log_density = self.evaluate()

    cdef double evaluate(self) noexcept nogil:
        """The log target at the state. Where it overflows it is NaN, which no move accepts."""
        self.likelihood.run_filter()
        cdef double value = self.likelihood.value() + self.coordinates.log_prior()
        return value if isfinite(value) else NAN

    cdef void move_path(self) noexcept nogil:
        """Hamiltonian Monte Carlo for z."""
        self.save()
        cdef double angle = ANGLE * (0.7 + 0.6 * uniform(self.state.bits))
        cdef double gain = self.flow(angle, LEAPS, -1, 0), there = self.evaluate()
        if accept(self.state, self.path_tally, there - self.log_density + gain):
            self.log_density = there
        else:
            self.restore()

    cdef void move_parameter(self, int which) noexcept nogil:
        """A random-walk step of atanh(phi) or log(sigma2) that holds z, and so takes h along."""
        cdef double* value = &self.volatility.values[which]
        cdef RandomWalk walk = self.walks[which - PHI]
        cdef double before = value[0], step = draw_step(self.state, walk)
        self.save()
        value[0] = tanh(atanh(before) + step) if which == PHI else before * exp(step)
        self.coordinates.factorise()
        self.coordinates.write(self.z)
        cdef double there = self.evaluate()
        if accept_step(self.state, walk, there - self.log_density):
            self.log_density = there
        else:
            value[0] = before
            self.coordinates.factorise()
            self.restore()

    cdef void move_root(self) noexcept nogil:
        """A random-walk step of one log theta that is on and stays so, with a shift of h and mu.

        The shift is a random multiple of the change in the root, so the map is a shear.
        """
        cdef int j = self.choose_root()
        cdef Candidate present = self.roots.resized(j, self.state.root.log_square[j])
        cdef double step = ROOT_STEP * normal(self.state.bits), shift = 0
        cdef Candidate candidate = self.roots.resized(j, present.size.log_square + step)
        if not (is_on(self.roots, j) and turns_on(self.roots, candidate)):
            return
        cdef double mu = self.volatility.values[MU]
        cdef double log_ratio = candidate.log_ratio - present.log_ratio
        if self.volatility.can_shift and self.moments[j].ss > 0:
            shift = fabs(self.state.root.value[j]) * expm1(step / 2)
            shift *= (0.5 + uniform(self.state.bits)) * self.moments[j].sh / self.moments[j].ss
            log_ratio += self.volatility.log_shift_density(shift)
            log_ratio -= self.volatility.log_shift_density(0)
        self.save()
        self.roots.adopt(candidate)
        self.volatility.shift(shift)
        cdef double there = self.evaluate()
        if accept(self.state, self.root_tally, there - self.log_density + log_ratio):
            self.log_density = there
            self.coordinates.factorise()
        else:
            self.roots.adopt(present)
            self.volatility.values[MU] = mu
            self.restore()

    cdef void cross(self) noexcept nogil:
        """Propose a root of another size, and let h follow as the root is taken there.

        This is the nonequilibrium move of Nilmeier, Crooks, Minh and Chodera (2011). The root takes
        one full turn of the flow to get there, after which a z whose mean has moved at an even pace
        is at rest around its new mean. So the ratio is nearly that with h integrated out.
        """
        cdef int j = self.choose_root()
        cdef double log_square = self.state.root.log_square[j], sign = self.state.root.sign[j]
        cdef Candidate candidate
        if uniform(self.state.bits) < JUMP_SHARE:
            candidate = self.roots.propose_size(j, False)
        else:
            candidate = self.roots.resized(j, log_square + CROSSING_STEP * normal(self.state.bits))
            candidate.log_ratio -= self.roots.resized(j, log_square).log_ratio
        self.open(j)
        self.save()
        cdef double end = exp(candidate.size.log_square / 2)
        cdef double gain = self.flow(2 * M_PI, CROSSING_LEAPS, j, end) + candidate.log_ratio
        if accept(self.state, self.crossing_tally, self.evaluate() - self.log_density + gain):
            self.roots.adopt(candidate)
        else:
            assign(&self.state.root, j, log_square, sign)
            self.restore()
        self.likelihood.close()

    cdef int choose_root(self) noexcept nogil:
        """At random, and mostly one that was strong in the burn-in."""
        cdef int j, last = self.state.root.count - 1
        cdef double point = 0, least = 1.0 / (last + 1)
        for j in range(last + 1):
            point += strength(self.roots, j) + least
        point *= uniform(self.state.bits)
        for j in range(last):
            point -= strength(self.roots, j) + least
            if point < 0:
                return j
        return last

    cdef double flow(self, double angle, int leaps, int j, double end) noexcept nogil:
        """Move z and h from a fresh velocity, and return the kinetic energy that is lost.

        The Gaussian part of the flow is an exact rotation, and the rest takes leapfrog steps.
        Unless j is -1, that root's value goes to `end` in equal steps, which is reversible too.
        """
        cdef int leap, t, periods = self.state.periods, stride = self.state.stride
        cdef double time = angle / leaps, cosine = cos(time), sine = sin(time), z
        cdef double start = fabs(self.state.root.value[j]) if j >= 0 else 0
        fill_normal(self.state.bits, periods, self.velocity)
        cdef double energy = series_dot(stride, self.velocity, self.velocity) / 2
        for leap in range(leaps + 1):
            if leap:
                for t in range(periods):
                    z = self.z[t]
                    self.z[t] = cosine * z + sine * self.velocity[t]
                    self.velocity[t] = cosine * self.velocity[t] - sine * z
                self.coordinates.write(self.z)
            if j >= 0:
                self.state.root.value[j] = (start * (leaps - leap) + end * leap) / leaps
            self.likelihood.run_filter()
            self.likelihood.differentiate()
            self.coordinates.push(
                self.likelihood.gradient, time if 0 < leap < leaps else time / 2, self.velocity
            )
        return energy - series_dot(stride, self.velocity, self.velocity) / 2

    cdef void save(self) noexcept nogil:
        """Keep h for `restore`, and make `z` current."""
        memcpy(self.saved, self.state.errors.h, self.state.periods * sizeof(double))
        self.coordinates.read(self.z)

    cdef void restore(self) noexcept nogil:
        memcpy(self.state.errors.h, self.saved, self.state.periods * sizeof(double))
