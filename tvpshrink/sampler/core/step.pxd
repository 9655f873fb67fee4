from tvpshrink.sampler.core.state cimport State


cdef class Step:
    cdef readonly State state
    cdef readonly bint is_adaptation  # if so, the sweep skips it after the burn-in

    cdef void run(self) noexcept nogil
    cdef require(self, str method, bint is_overridden)
    cdef double lacks_override(self) noexcept nogil


cdef class Adaptation(Step):
    pass
