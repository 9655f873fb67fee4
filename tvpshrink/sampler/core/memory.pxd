cdef class Memory:
    cdef list buffers
    cdef readonly dict parameters, series, traces, tallies

    cdef double* scratch(self, Py_ssize_t size) except NULL
    cdef int* indices(self, Py_ssize_t size) except NULL
    cdef double* parameter(self, str name, Py_ssize_t size) except NULL
    cdef double* history(self, str name, Py_ssize_t size) except NULL
    cdef double* tally(self, str name) except NULL
    cdef trace(self, str name, const double* values, tuple shape, bint is_log=*)


cdef inline double* address(array) except? NULL:
    """The first number of a contiguous array of doubles."""
    return <double*><size_t>array.ctypes.data


cdef inline bint contains(const int* items, int count, int item) noexcept nogil:
    cdef int i
    for i in range(count):
        if items[i] == item:
            return True
    return False
