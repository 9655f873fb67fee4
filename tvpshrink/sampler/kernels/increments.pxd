# increments.h gives the formula of each.
cdef extern from "increments.h" nogil:
    ctypedef struct backward_t:
        int periods, states, width
        const double* x
        const double* gain
        const double* innovation
        const double* precision
        double* score
        double* information
        double* work

    void backward_begin(const backward_t* b)
    void backward_period(const backward_t* b, int t)
    void backward_widen(const backward_t* b, int i, double share)
    void backward_profile(const backward_t* b, int i, double* scores, double* informations)
    double backward_log_likelihood(const backward_t* b)
    void jump_gains(
        int n, double variance, double bar, double theta, const double* psi, const double* scores,
        const double* informations, double* out
    )
    double sum_log1p(int n, double factor, const double* a)
    void sum_log1p_slopes(int n, double factor, const double* a, double* out)
