# gram.h gives the formula of each.
cdef extern from "gram.h" nogil:
    void gram_fill(int count, int stride, const double* series, int pitch, double* gram)
    void gram_eliminate(int last, double variance, double subtracted, int pitch, double* gram)
