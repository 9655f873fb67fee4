/* The likelihoods of four versions of a small random-walk regression, one in each vector lane. */
#include "simd.h"

typedef struct {
    int periods;
    int count;                /* of the states */
    int guests;               /* the first one or two, whose regressors enter the Gram matrix */
    const double **x;         /* (count) regressors; one more period is read and not used */
    double *theta;            /* (count, 4) variances of the steps */
    double *start;            /* (count, 4) variances at time 0 */
    const double *y;
    double *offset[2];        /* series that are taken from y, after multiplying them ... */
    double factor[2][4];      /* ... by these */
    const double *variance;   /* of the errors, before multiplying them ... */
    double scale[4];          /* ... by this */
    double *work;             /* (count (count + 11) / 2, 4) */
} lanes_t;

/* As in kalman.h, the covariance is multiplied by the next x before its update.
 *
 * A guest's regressor is filtered as if it were the response, with its `echo` for the mean.
 */
INLINE v4 lanes_steps(const lanes_t *l, const int n, v4 *restrict work, double *gram) {
    const v4 *theta = (v4 *)l->theta;
    const int is_pair = n > 1 && l->guests > 1;
    v4 *cross = work, *next = work + n, *mean = work + 2 * n, *echo = work + 3 * n;
    v4 *covariance = work + 5 * n;
    UNROLL for (int i = 0; i < n; i++) {
        mean[i] = echo[i] = echo[n + i] = splat(0);
        UNROLL for (int j = 0; j < i; j++) covariance[LOWER(i, j)] = splat(0);
        covariance[LOWER(i, i)] = AT(l->start + 4 * i) + theta[i];
    }
    product4 determinant = empty_product();
    v4 products[6] = {{0}};
    UNROLL for (int i = 0; i < n; i++) cross[i] = covariance[LOWER(i, i)] * l->x[i][0];
    for (int t = 0; t < l->periods; t++) {
        v4 innovation = l->y[t] - AT(l->factor[0]) * l->offset[0][t]
                                - AT(l->factor[1]) * l->offset[1][t];
        v4 variance = AT(l->scale) * l->variance[t], overlap = splat(0), first = splat(l->x[0][t]);
        UNROLL for (int i = 0; i < n; i++) {
            variance += cross[i] * l->x[i][t];
            innovation -= mean[i] * l->x[i][t];
            first -= echo[i] * l->x[i][t];
            overlap += cross[i] * l->x[i][t + 1];
        }
        const v4 precision = 1 / variance, surprise = innovation * precision;
        const v4 first_surprise = first * precision;
        multiply(&determinant, variance);
        products[LOWER(0, 0)] += innovation * surprise;
        products[LOWER(1, 0)] += first * surprise;
        products[LOWER(1, 1)] += first * first_surprise;
        if (is_pair) {
            v4 second = splat(l->x[1][t]);
            UNROLL for (int i = 0; i < n; i++) second -= echo[n + i] * l->x[i][t];
            const v4 second_surprise = second * precision;
            products[LOWER(2, 0)] += second * surprise;
            products[LOWER(2, 1)] += second * first_surprise;
            products[LOWER(2, 2)] += second * second_surprise;
            UNROLL for (int i = 0; i < n; i++) echo[n + i] += cross[i] * second_surprise;
        }
        overlap *= precision;
        UNROLL for (int i = 0; i < n; i++) {
            const v4 gain = cross[i] * precision, x = splat(l->x[i][t + 1]);
            v4 p = covariance[LOWER(i, i)] + theta[i], sum = p * x;
            covariance[LOWER(i, i)] = p - gain * cross[i];
            mean[i] += cross[i] * surprise;
            echo[i] += cross[i] * first_surprise;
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
    products[LOWER(1, 1)] *= ROUNDED_UP;
    products[LOWER(2, 2)] *= ROUNDED_UP;
    UNROLL for (int i = 0; i < 6; i++) AT(gram + 4 * i) = products[i];
    return -0.5 * (log_product(&determinant) + products[0]);
}

#define LANES_IN_REGISTERS(n)                       \
    case n: {                                       \
        v4 work[n * (n + 11) / 2];                  \
        AT(out) = lanes_steps(l, n, work, gram);    \
        break;                                      \
    }

/* The four log likelihoods but for a constant. `gram` is (6, 4): the lower triangle of the Gram
 * matrix of the response and the guests' regressors, whitened, with zeros for an absent guest.
 */
KERNEL void lanes_likelihood(const lanes_t *l, double *out, double *gram) {
    switch (l->count) {
        LANES_IN_REGISTERS(1) LANES_IN_REGISTERS(2) LANES_IN_REGISTERS(3)
        LANES_IN_REGISTERS(4) LANES_IN_REGISTERS(5) LANES_IN_REGISTERS(6)
        LANES_IN_REGISTERS(7) LANES_IN_REGISTERS(8) LANES_IN_REGISTERS(9)
        LANES_IN_REGISTERS(10)
    default:
        AT(out) = lanes_steps(l, l->count, (v4 *)l->work, gram);
    }
}
