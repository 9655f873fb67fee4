"""What a sweep is made of."""

from libc.math cimport NAN

from tvpshrink.sampler.core.order import Quantity


cdef class Step:
    """One update of the state. Whatever it remembers between sweeps lives in the state's memory.

    A subclass overrides `run`, and declares `needs`, `updates` and, if there is any,
    `integrates_out`. order.py says what they mean, and checks a sweep by them.
    """

    integrates_out = Quantity.NOTHING
    group_name = ""

    def __init__(self, State state):
        self.state = state
        self.require("run", <void*>self.run != <void*>Step.run)
        for name in ("needs", "updates"):
            self.require(name, hasattr(type(self), name))

    def start(self):
        """Choose starting values, after the state and the earlier steps have."""

    def refresh(self):
        """Recompute, bit for bit, what follows from the snapshot."""

    cdef void run(self) noexcept nogil:
        self.lacks_override()

    cdef require(self, str method, bint is_overridden):
        """Cython has no abstract methods, so a base class checks for them as it is built."""
        if not is_overridden:
            raise TypeError(f"{type(self).__name__} must define `{method}`.")

    cdef double lacks_override(self) noexcept nogil:
        """The body of an abstract method: it ends the chain with an error."""
        with gil:
            self.state.failure = NotImplementedError(
                f"{type(self).__name__} does not define a method that the sampler called."
            )
        self.state.has_failed = True
        return NAN


cdef class Adaptation(Step):
    """A step that tunes other steps. It runs in the burn-in alone, and moves no unknown."""

    updates = Quantity.NOTHING

    def __init__(self, State state):
        super().__init__(state)
        self.is_adaptation = True
