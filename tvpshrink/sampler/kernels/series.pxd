# series.h gives the formula of each.
cdef extern from "series.h" nogil:
    double series_dot(int n, const double* a, const double* b)
    double series_weighted_dot(int n, const double* a, const double* b, const double* variance)
    void series_fill(int n, double value, double* out)
    void series_add(int n, double factor, const double* a, double* out)
    void series_add_term(
        int n, const double* x, double level, double root, const double* path, double* out
    )
    void series_multiply(int n, const double* a, const double* b, double* out)
    void series_exp(int n, double factor, const double* a, double* out)
    void series_scale(int n, const double* a, double* out)
    void series_add_scaled(int n, const double* a, const double* b, double* out)
    void series_accumulate(int n, double start, double* a)
    void series_add_double_sum(
        int n, double factor, double start, double first, const double* a, const double* b,
        double* out
    )
    void series_add_scaled_double_sum(
        int n, double factor, double start, double first, const double* a, const double* b,
        const double* scale, double* out
    )
    double series_log_density(
        int n, const double* a, const double* precision, const double* observed
    )
    double series_least(int n, const double* a)
    double series_sum(int n, const double* a)
    double series_squared_increments(int n, const double* a)
