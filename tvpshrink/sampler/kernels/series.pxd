cdef extern from "series.h" nogil:
    double series_dot(int n, const double* a, const double* b)
    void series_add(int n, double factor, const double* a, double* out)
    void series_add_term(
        int n, const double* x, double level, double root, const double* path, double* out
    )
    void series_multiply(int n, const double* a, const double* b, double* out)
    void series_exp(int n, double factor, const double* a, double* out)
    void series_sqrt(int n, const double* a, double* out)
