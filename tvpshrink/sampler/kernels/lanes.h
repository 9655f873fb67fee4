/* The likelihoods of four versions of a small random-walk regression, one in each vector lane. */
#include "simd.h"

typedef struct {
    int periods;
    int count;                /* of the states */
    const double **x;         /* (count) regressors */
    double *theta;            /* (count, 4) variances of the steps */
    double *start;            /* (count, 4) variances at time 0 */
    const double *y;
    double *offset[2];        /* series that are taken from y, after multiplying them ... */
    double factor[2][4];      /* ... by these */
    const double *variance;   /* of the errors, before multiplying them ... */
    double scale[4];          /* ... by this */
    double *mean;             /* (count, 4) of the last state */
    double *covariance;       /* (count (count + 1) / 2, 4) its lower triangle, by rows */
    double *work;             /* (count, 4) */
} lanes_t;

#define LOWER(i, j) ((i) > (j) ? (i) * ((i) + 1) / 2 + (j) : (j) * ((j) + 1) / 2 + (i))

INLINE v4 lanes_steps(
    const lanes_t *l, const int n, v4 *restrict covariance, v4 *restrict mean, v4 *restrict cross
) {
    const v4 *theta = (v4 *)l->theta;
    UNROLL for (int i = 0; i < n; i++) {
        mean[i] = splat(0);
        UNROLL for (int j = 0; j < i; j++) covariance[LOWER(i, j)] = splat(0);
        covariance[LOWER(i, i)] = AT(l->start + 4 * i) + theta[i];
    }
    product4 determinant = empty_product();
    v4 squares = splat(0);
    for (int t = 0; t < l->periods; t++) {
        v4 innovation = l->y[t] - AT(l->factor[0]) * l->offset[0][t]
                                - AT(l->factor[1]) * l->offset[1][t];
        /* The time goes to waiting for this sum, so it is split in two. */
        v4 halves[2] = {AT(l->scale) * l->variance[t], splat(0)};
        UNROLL for (int i = 0; i < n; i++) {
            v4 sum = covariance[LOWER(i, 0)] * l->x[0][t];
            UNROLL for (int j = 1; j < n; j++) sum += covariance[LOWER(i, j)] * l->x[j][t];
            cross[i] = sum;
            halves[i % 2] += sum * l->x[i][t];
            innovation -= mean[i] * l->x[i][t];
        }
        const v4 variance = halves[0] + halves[1], precision = 1 / variance;
        multiply(&determinant, variance);
        squares += innovation * innovation * precision;
        UNROLL for (int i = 0; i < n; i++) {
            const v4 gain = cross[i] * precision;
            mean[i] += gain * innovation;
            covariance[LOWER(i, i)] += theta[i];
            UNROLL for (int j = 0; j <= i; j++) covariance[LOWER(i, j)] -= gain * cross[j];
        }
    }
    return -0.5 * (log_product(&determinant) + squares);
}

#define LANES_IN_REGISTERS(n)                                           \
    case n: {                                                           \
        v4 covariance[n * (n + 1) / 2], mean[n], cross[n];              \
        AT(out) = lanes_steps(l, n, covariance, mean, cross);           \
        memcpy(l->covariance, covariance, sizeof covariance);           \
        memcpy(l->mean, mean, sizeof mean);                             \
        break;                                                          \
    }

/* The four log likelihoods but for a constant. The covariance that is left includes one more step. */
KERNEL void lanes_likelihood(const lanes_t *l, double *out) {
    switch (l->count) {
        LANES_IN_REGISTERS(1) LANES_IN_REGISTERS(2) LANES_IN_REGISTERS(3)
        LANES_IN_REGISTERS(4) LANES_IN_REGISTERS(5) LANES_IN_REGISTERS(6)
        LANES_IN_REGISTERS(7) LANES_IN_REGISTERS(8) LANES_IN_REGISTERS(9)
        LANES_IN_REGISTERS(10)
    default:
        AT(out) = lanes_steps(l, l->count, (v4 *)l->covariance, (v4 *)l->mean, (v4 *)l->work);
    }
}
