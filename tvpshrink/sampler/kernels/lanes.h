/* The likelihoods of four versions of a small random-walk regression, one in each vector lane.
 *
 * Each lane runs the filter of kalman.h, with its own `theta` and `start`, on
 *
 *     response   y_t - factor_0 offset_0t - factor_1 offset_1t,   error variance  scale variance_t
 */
#include "simd.h"

typedef struct {
    int periods;
    int count;                /* of the states */
    int visited;              /* the first one or two, whose regressors enter the Gram matrix */
    const double **x;         /* (count) regressors; one more period is read and not used */
    double *theta;            /* (count, 4) variances of the increments */
    const double **psi;       /* (count) as in kalman.h, for `lanes_likelihood_dynamic` alone */
    double *start;            /* (count, 4) variances at time 0 */
    const double *y;          /* (periods) */
    double *offset[2];        /* (periods) each */
    double factor[2][4];      /* of each offset, by lane */
    const double *variance;   /* (periods) */
    double scale[4];          /* of the error variance, by lane */
    double *work;             /* (count (count + 11) / 2, 4) */
} lanes_t;

/* The variance of the increment of state i that leads to period t. */
INLINE v4 lanes_step(const lanes_t *l, const double *theta, const int is_dynamic, int i, int t) {
    return AT(theta + 4 * i) * (is_dynamic ? l->psi[i][t] : 1);
}

/* As in kalman.h, the covariance is multiplied by the next x before its update.
 *
 * The regressors of the visited states are filtered as if they were the response. `x_mean` holds
 * the n means of the states for the first of them, and then for the second.
 */
INLINE v4 lanes_filter(
    const lanes_t *l, const int n, const int is_dynamic, v4 *restrict work, double *gram
) {
    const double *theta = l->theta;
    const int is_pair = n > 1 && l->visited > 1;
    v4 *cross = work, *next = work + n, *mean = work + 2 * n, *x_mean = work + 3 * n;
    v4 *covariance = work + 5 * n;
    UNROLL for (int i = 0; i < n; i++) {
        mean[i] = x_mean[i] = x_mean[n + i] = splat(0);
        UNROLL for (int j = 0; j < i; j++) covariance[LOWER(i, j)] = splat(0);
        covariance[LOWER(i, i)] = AT(l->start + 4 * i) + lanes_step(l, theta, is_dynamic, i, 0);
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
            first -= x_mean[i] * l->x[i][t];
            overlap += cross[i] * l->x[i][t + 1];
        }
        const v4 precision = 1 / variance, weighted = innovation * precision;
        const v4 first_weighted = first * precision;
        multiply(&determinant, variance);
        products[LOWER(0, 0)] += innovation * weighted;
        products[LOWER(1, 0)] += first * weighted;
        products[LOWER(1, 1)] += first * first_weighted;
        if (is_pair) {
            v4 second = splat(l->x[1][t]);
            UNROLL for (int i = 0; i < n; i++) second -= x_mean[n + i] * l->x[i][t];
            const v4 second_weighted = second * precision;
            products[LOWER(2, 0)] += second * weighted;
            products[LOWER(2, 1)] += second * first_weighted;
            products[LOWER(2, 2)] += second * second_weighted;
            UNROLL for (int i = 0; i < n; i++) x_mean[n + i] += cross[i] * second_weighted;
        }
        overlap *= precision;
        UNROLL for (int i = 0; i < n; i++) {
            const v4 gain = cross[i] * precision, x = splat(l->x[i][t + 1]);
            v4 p = covariance[LOWER(i, i)] + lanes_step(l, theta, is_dynamic, i, t + 1), sum = p * x;
            covariance[LOWER(i, i)] = p - gain * cross[i];
            mean[i] += cross[i] * weighted;
            x_mean[i] += cross[i] * first_weighted;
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

#define LANES_IN_REGISTERS(n)                                 \
    case n: {                                                 \
        v4 work[n * (n + 11) / 2];                            \
        AT(out) = lanes_filter(l, n, is_dynamic, work, gram); \
        break;                                                \
    }

/* Up to 10 states, which covers the schedule's subsets, each count has its own unrolled code. */
INLINE void lanes_by_count(const lanes_t *l, const int is_dynamic, double *out, double *gram) {
    switch (l->count) {
        LANES_IN_REGISTERS(1) LANES_IN_REGISTERS(2) LANES_IN_REGISTERS(3)
        LANES_IN_REGISTERS(4) LANES_IN_REGISTERS(5) LANES_IN_REGISTERS(6)
        LANES_IN_REGISTERS(7) LANES_IN_REGISTERS(8) LANES_IN_REGISTERS(9)
        LANES_IN_REGISTERS(10)
    default:
        AT(out) = lanes_filter(l, l->count, is_dynamic, (v4 *)l->work, gram);
    }
}

/* Overwrite `out`, which is (4), by the log likelihoods -sum_t (log F_t + v_t^2 / F_t) / 2.
 *
 * `gram` is (6, 4), and gets the lower triangle of the Gram matrix of the response and the visited
 * regressors, all whitened, with zeros for an absent second one.
 */
KERNEL(void, lanes_likelihood, (const lanes_t *l, double *out, double *gram), (l, out, gram)) {
    lanes_by_count(l, 0, out, gram);
}

/* The same with `psi`. */
KERNEL(void, lanes_likelihood_dynamic, (const lanes_t *l, double *out, double *gram),
       (l, out, gram)) {
    lanes_by_count(l, 1, out, gram);
}
