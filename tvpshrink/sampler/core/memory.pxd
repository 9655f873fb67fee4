cdef class Memory:
    cdef list buffers  # owns all that was handed out
    cdef readonly dict parameters  # name -> array: the part of a snapshot that suits any sample
    cdef readonly dict history  # name -> array: the rest of a snapshot
    cdef readonly dict tallies  # name of a move -> (tried, accepted); also in `history`
    cdef readonly dict traces  # name of a draw -> (address, shape, whether it is kept as a log)

    cdef void* allocate(self, Py_ssize_t size) except NULL
    cdef double* scratch(self, Py_ssize_t count) except NULL
    cdef int* indices(self, Py_ssize_t count) except NULL
    cdef double* parameter(self, str name, Py_ssize_t count) except NULL
    cdef double* remember(self, str name, Py_ssize_t count) except NULL
    cdef double* tally(self, str name) except NULL
    cdef trace(self, str name, const double* values, tuple shape, bint is_log=*)
    cdef double* named(self, dict arrays, str name, Py_ssize_t count) except NULL


cdef inline double* address(array) except? NULL:
    """The first number of a contiguous array of doubles."""
    return <double*><size_t>array.ctypes.data


cdef inline bint contains(const int* items, int count, int item) noexcept nogil:
    cdef int i
    for i in range(count):
        if items[i] == item:
            return True
    return False
