"""All the memory of a chain, so that a sweep allocates nothing and a snapshot forgets nothing."""

import numpy as np

from cpython.buffer cimport PyBuffer_FillInfo
from libc.string cimport memset


cdef extern from "aligned.h":
    void* allocate_aligned(size_t size)
    void free_aligned(void* data)


cdef class Buffer:
    """Zeroed, aligned bytes. It has no padding, so AddressSanitizer sees any overrun."""

    cdef void* data
    cdef Py_ssize_t size

    def __cinit__(self, Py_ssize_t size):
        self.data = allocate_aligned(max(size, 1))
        if self.data == NULL:
            raise MemoryError(f"The sampler could not get another {size} bytes.")
        memset(self.data, 0, size)
        self.size = size

    def __dealloc__(self):
        free_aligned(self.data)

    def __getbuffer__(self, Py_buffer* view, int flags):
        PyBuffer_FillInfo(view, self, self.data, self.size, False, flags)


cdef class Memory:
    """Hands out buffers that live as long as it does. Those with a name make up a snapshot.

    The name of a buffer that is tuned in the burn-in starts with "tuning.".
    """

    def __init__(self):
        self.buffers = []
        self.parameters = {}
        self.history = {}
        self.traces = {}
        self.tallies = {}

    cdef void* allocate(self, Py_ssize_t size) except NULL:
        """Bytes that no sweep hands on to the next, or that follow from the snapshot."""
        cdef Buffer buffer = Buffer(size)
        self.buffers.append(buffer)
        return buffer.data

    cdef double* scratch(self, Py_ssize_t count) except NULL:
        """Doubles of that kind."""
        return <double*>self.allocate(count * sizeof(double))

    cdef int* indices(self, Py_ssize_t count) except NULL:
        """Integers of that kind."""
        return <int*>self.allocate(count * sizeof(int))

    cdef double* parameter(self, str name, Py_ssize_t count) except NULL:
        """Parameters or tuning, which a warm start on other rows takes over."""
        return self.named(self.parameters, name, count)

    cdef double* remember(self, str name, Py_ssize_t count) except NULL:
        """What belongs to this sample or this run, such as a series by period."""
        return self.named(self.history, name, count)

    cdef double* tally(self, str name) except NULL:
        """Two counts: how often a move was tried, and how often accepted."""
        cdef double* counts = self.remember(f"tally.{name}", 2)
        self.tallies[name] = self.history[f"tally.{name}"]
        return counts

    cdef trace(self, str name, const double* values, tuple shape, bint is_log=False):
        """Report `values`, or their exponentials, with every draw. Any axis is by coefficient."""
        if name in self.traces:
            raise ValueError(f"Two steps report a draw named {name!r}. Rename one.")
        self.traces[name] = (<size_t>values, shape, is_log)

    cdef double* named(self, dict arrays, str name, Py_ssize_t count) except NULL:
        if name in self.parameters or name in self.history:
            raise ValueError(f"Two steps keep a buffer named {name!r}. Rename one.")
        cdef double* values = self.scratch(count)
        arrays[name] = np.frombuffer(self.buffers[-1])
        return values
