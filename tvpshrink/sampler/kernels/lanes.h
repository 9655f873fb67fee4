/* The likelihoods of four versions of a small random-walk regression, one in each vector lane. */
#include "simd.h"

typedef struct {
    int periods;
    int count;                /* of the states */
    const double **x;         /* (count) regressors; one more period is read and not used */
    double *theta;            /* (count, 4) variances of the steps */
    double *start;            /* (count, 4) variances at time 0 */
    const double *y;
    double *offset[2];        /* series that are taken from y, after multiplying them ... */
    double factor[2][4];      /* ... by these */
    const double *variance;   /* of the errors, before multiplying them ... */
    double scale[4];          /* ... by this */
    double *mean;             /* (count, 4) of the last state */
    double *covariance;       /* (count (count + 1) / 2, 4) its lower triangle, by rows */
    double *work;             /* (2 count, 4) */
} lanes_t;

#define LOWER(i, j) ((i) * ((i) + 1) / 2 + (j))

/* As in kalman.h, the covariance is multiplied by the next x before its update. */
INLINE v4 lanes_steps(
    const lanes_t *l, const int n, v4 *restrict covariance, v4 *restrict mean, v4 *restrict work
) {
    const v4 *theta = (v4 *)l->theta;
    v4 *restrict cross = work, *restrict next = work + n;
    UNROLL for (int i = 0; i < n; i++) {
        mean[i] = splat(0);
        UNROLL for (int j = 0; j < i; j++) covariance[LOWER(i, j)] = splat(0);
        covariance[LOWER(i, i)] = AT(l->start + 4 * i) + theta[i];
    }
    product4 determinant = empty_product();
    v4 squares = splat(0);
    UNROLL for (int i = 0; i < n; i++) cross[i] = covariance[LOWER(i, i)] * l->x[i][0];
    for (int t = 0; t < l->periods; t++) {
        v4 innovation = l->y[t] - AT(l->factor[0]) * l->offset[0][t]
                                - AT(l->factor[1]) * l->offset[1][t];
        v4 variance = AT(l->scale) * l->variance[t], overlap = splat(0);
        UNROLL for (int i = 0; i < n; i++) {
            variance += cross[i] * l->x[i][t];
            innovation -= mean[i] * l->x[i][t];
            overlap += cross[i] * l->x[i][t + 1];
        }
        const v4 precision = 1 / variance, surprise = innovation * precision;
        multiply(&determinant, variance);
        squares += innovation * surprise;
        overlap *= precision;
        UNROLL for (int i = 0; i < n; i++) {
            const v4 gain = cross[i] * precision, x = splat(l->x[i][t + 1]);
            v4 p = covariance[LOWER(i, i)] + theta[i], sum = p * x;
            covariance[LOWER(i, i)] = p - gain * cross[i];
            mean[i] += cross[i] * surprise;
            UNROLL for (int j = 0; j < i; j++) {
                p = covariance[LOWER(i, j)];
                sum += p * l->x[j][t + 1];
                next[j] += p * x;
                covariance[LOWER(i, j)] = p - gain * cross[j];
            }
            next[i] = sum;
        }
        UNROLL for (int i = 0; i < n; i++) cross[i] = next[i] - cross[i] * overlap;
    }
    return -0.5 * (log_product(&determinant) + squares);
}

#define LANES_IN_REGISTERS(n)                                           \
    case n: {                                                           \
        v4 covariance[n * (n + 1) / 2], mean[n], work[2 * n];           \
        AT(out) = lanes_steps(l, n, covariance, mean, work);            \
        memcpy(l->covariance, covariance, sizeof covariance);           \
        memcpy(l->mean, mean, sizeof mean);                             \
        break;                                                          \
    }

/* The four log likelihoods but for a constant. The covariance left includes one more step. */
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
