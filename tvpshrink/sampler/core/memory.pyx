"""All the memory of a chain, so that a sweep allocates nothing and a snapshot forgets nothing."""

import numpy as np


cdef class Memory:
    """Hands out zeroed, aligned buffers that live as long as it does.

    A snapshot is `parameters`, which make sense on another sample too, and `series`, which do not.
    """

    def __init__(self):
        self.buffers = []
        self.parameters = {}
        self.series = {}
        self.traces = {}
        self.tallies = {}

    cdef double* scratch(self, Py_ssize_t size) except NULL:
        """Doubles that no sweep hands on to the next, or that follow from the snapshot."""
        padded = np.zeros(size + 16)
        skipped = -padded.ctypes.data % 64 // 8
        self.buffers.append(padded[skipped:skipped + size])
        return address(padded) + <int>skipped

    cdef int* indices(self, Py_ssize_t size) except NULL:
        return <int*>self.scratch(size)

    cdef double* parameter(self, str name, Py_ssize_t size) except NULL:
        """Parameters or tuning, which a warm start takes over."""
        cdef double* values = self.scratch(size)
        self.parameters[name] = self.buffers[-1]
        return values

    cdef double* history(self, str name, Py_ssize_t size) except NULL:
        """What belongs to this sample or this run."""
        cdef double* values = self.scratch(size)
        self.series[name] = self.buffers[-1]
        return values

    cdef double* tally(self, str name) except NULL:
        """How often a move was tried, and how often taken."""
        cdef double* counts = self.history(f"tally.{name}", 2)
        self.tallies[name] = self.buffers[-1]
        return counts

    cdef trace(self, str name, const double* values, tuple shape, bint is_log=False):
        """Report `values`, or their exponentials, with every draw."""
        self.traces[name] = (<size_t>values, shape, is_log)
