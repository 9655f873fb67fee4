/* The Kalman filter of y_t = x_t a_t + e_t, where the states a_t are independent random walks:
 * a_0 ~ N(0, diag(start)), a_t - a_(t-1) ~ N(0, diag(theta)) and e_t ~ N(0, variance_t).
 *
 * With m and P the mean and covariance of a_t given the earlier y, a period is
 *
 *     innovation  v = y_t - x_t m                m += K v
 *     precision   1 / F = 1 / (x_t P x_t' + variance_t)
 *     gain        K = P x_t' / F                 P += diag(theta) - K x_t P
 *
 * Under dynamic shrinkage the increment that leads to period t has the variance theta psi_t.
 */
#include "simd.h"

typedef struct {
    int periods;
    int states;          /* that are in use */
    int width;           /* the states, padded to a multiple of four by some without variance */
    double *x;           /* (periods + 4, width), zero from `periods` on */
    double *theta;       /* (width) variances of the increments */
    const double **psi;  /* (width) series of periods + 1, for `kalman_run_dynamic` alone */
    double *start;       /* (width) variances at time 0 */
    double *gain;        /* (periods + 4, width), zero from `periods` on */
    double *precision;   /* (periods + 4) of the innovations */
    double *innovation;  /* (periods) */
    double *mean;        /* (width) of the last state */
    double *covariance;  /* of the state one period later: its lower triangle in 4 by 4 tiles */
    double *work;        /* (6 width) */
} kalman_t;

/* Where tile (a, b) starts, in vectors. A tile is four rows, and each row one vector. */
#define TILE(a, b) (2 * (a) * ((a) + 1) + 4 * (b))

INLINE double kalman_covariance(const kalman_t *k, int row, int column) {
    return ((v4 *)k->covariance)[TILE(row / 4, column / 4) + row % 4][column % 4];
}

/* What the tiles of the covariance need in one period. */
typedef struct {
    v4 overlap;           /* x times the covariance times the next x, in every lane */
    v4 precision;         /* of the innovation, likewise */
    const v4 *diagonal;   /* theta on the diagonal */
    const v4 *cross;      /* the covariance times x */
    const double *gain;   /* of this period */
    const double *ahead;  /* the next x */
    v4 *next;             /* the covariance times that */
} period_t;

/* Update the first `rows` rows of the a-th row of tiles, and multiply them by the next x.
 *
 * The product is of the old covariance, and is corrected at the end, so that it need
 * not wait for the division that gives the gain.
 */
INLINE void kalman_tiles(period_t p, int a, const int rows, v4 *restrict tile) {
    v4 ahead[4], gain[4], across[4] = {{0}};
    for (int i = 0; i < rows; i++) {
        ahead[i] = splat(p.ahead[4 * a + i]);
        gain[i] = splat(p.gain[4 * a + i]);
    }
    for (int b = 0; b < a; b++, tile += 4) {
        const v4 cross = p.cross[b], beside = AT(p.ahead + 4 * b);
        v4 sum = p.next[b];
        for (int i = 0; i < rows; i++) {
            sum += tile[i] * ahead[i];
            across[i] += tile[i] * beside;
            tile[i] -= gain[i] * cross;
        }
        p.next[b] = sum;
    }
    v4 sum = splat(0);
    if (a > 0) sum = totals(across);
    for (int i = 0; i < rows; i++) {
        const v4 stepped = tile[i] + p.diagonal[4 * a + i];
        sum += stepped * ahead[i];
        tile[i] = stepped - gain[i] * p.cross[a];
    }
    p.next[a] = sum - p.cross[a] * p.overlap * p.precision;
}

/* The value in the lane of state i, and zero in the others. */
INLINE v4 on_diagonal(int i, double value) {
    return blend((bits4)((v4){0, 1, 2, 3} == splat(i % 4)), splat(value), splat(0));
}

/* With `is_small`, `states` is a constant, so the loops unroll and padding rows are skipped. */
INLINE void kalman_forward(
    const kalman_t *k, const int states, const int is_small, const int is_dynamic, const double *y,
    const double *variance, v4 *restrict covariance, v4 *restrict mean, v4 *restrict work
) {
    const int vectors = (states + 3) / 4, width = 4 * vectors;
    v4 *restrict cross = work, *restrict next = work + vectors;
    v4 *restrict theta = work + 2 * vectors;
    memset(covariance, 0, sizeof(v4) * TILE(vectors, 0));
    for (int i = 0; i < width; i++) {
        const double first = is_dynamic ? k->theta[i] * k->psi[i][0] : k->theta[i];
        theta[i] = on_diagonal(i, k->theta[i]);
        covariance[TILE(i / 4, i / 4) + i % 4] = on_diagonal(i, k->start[i] + first);
    }
    for (int b = 0; b < vectors; b++) {
        const v4 *tile = covariance + TILE(b, b);
        mean[b] = splat(0);
        cross[b] = (v4){tile[0][0], tile[1][1], tile[2][2], tile[3][3]} * AT(k->x + 4 * b);
    }
    for (int t = 0; t < k->periods; t++) {
        const double *x = k->x + (size_t)t * width, *ahead = x + width;
        double *gain = k->gain + (size_t)t * width;
        v4 spread = cross[0] * AT(x) + splat(variance[t] / 4);
        v4 fit = mean[0] * AT(x), overlap = cross[0] * AT(ahead);
        for (int b = 1; b < vectors; b++) {
            spread += cross[b] * AT(x + 4 * b);
            fit += mean[b] * AT(x + 4 * b);
            overlap += cross[b] * AT(ahead + 4 * b);
        }
        const v4 precision = 1 / spread_total(spread), innovation = y[t] - spread_total(fit);
        k->precision[t] = precision[0];
        k->innovation[t] = innovation[0];
        for (int b = 0; b < vectors; b++) {
            AT(gain + 4 * b) = cross[b] * precision;
            mean[b] += cross[b] * (innovation * precision);
        }
        for (int i = 0; is_dynamic && i < states; i++)
            theta[i] = on_diagonal(i, k->theta[i] * k->psi[i][t + 1]);
        const period_t period = {spread_total(overlap), precision, theta, cross, gain, ahead, next};
        if (is_small) {
            UNROLL for (int a = 0; a < vectors; a++) {
                const int rows = a < vectors - 1 ? 4 : states - 4 * a;
                kalman_tiles(period, a, rows, covariance + TILE(a, 0));
            }
        } else {
            for (int a = 0; a < vectors; a++)
                kalman_tiles(period, a, 4, covariance + TILE(a, 0));
        }
        for (int b = 0; b < vectors; b++) cross[b] = next[b];
    }
}

#define KALMAN_IN_REGISTERS(states)                                                     \
    case states: {                                                                      \
        v4 covariance[TILE((states + 3) / 4, 0)], mean[(states + 3) / 4], work[18];     \
        kalman_forward(&k, states, 1, is_dynamic, y, variance, covariance, mean, work); \
        memcpy(k.covariance, covariance, sizeof covariance);                            \
        memcpy(k.mean, mean, sizeof mean);                                              \
        break;                                                                          \
    }

/* Up to 12 states, which covers most sweeps, each count has its own unrolled code. */
INLINE void kalman_by_count(
    const kalman_t *filter, const int is_dynamic, const double *y, const double *variance
) {
    const kalman_t k = *filter; /* a copy, which the compiler knows that no store changes */
    switch (k.states) {
        KALMAN_IN_REGISTERS(1) KALMAN_IN_REGISTERS(2) KALMAN_IN_REGISTERS(3)
        KALMAN_IN_REGISTERS(4) KALMAN_IN_REGISTERS(5) KALMAN_IN_REGISTERS(6)
        KALMAN_IN_REGISTERS(7) KALMAN_IN_REGISTERS(8) KALMAN_IN_REGISTERS(9)
        KALMAN_IN_REGISTERS(10) KALMAN_IN_REGISTERS(11) KALMAN_IN_REGISTERS(12)
    default:
        kalman_forward(
            &k, k.width, 0, is_dynamic, y, variance, (v4 *)k.covariance, (v4 *)k.mean, (v4 *)k.work
        );
    }
}

/* Overwrite `gain`, `innovation`, `precision`, `mean` and `covariance`. Both series are (periods). */
KERNEL(void, kalman_run, (const kalman_t *k, const double *y, const double *variance),
       (k, y, variance)) {
    kalman_by_count(k, 0, y, variance);
}

/* The same with `psi`. It is compiled apart, so that the static filter pays nothing for it. */
KERNEL(void, kalman_run_dynamic, (const kalman_t *k, const double *y, const double *variance),
       (k, y, variance)) {
    kalman_by_count(k, 1, y, variance);
}

/* The disturbance smoother: out_t = v_t / F_t - K_t' r_t, where r_t = sum_(s > t) x_s' out_s.
 *
 * The variable r lags one period behind, so that each out_t waits only for the one before.
 */
INLINE void kalman_backward(const kalman_t *k, const int vectors, v4 *restrict r, double *out) {
    double error = 0;
    for (int b = 0; b < vectors; b++) r[b] = splat(0);
    for (int t = k->periods - 1; t >= 0; t--) {
        const v4 *gain = (v4 *)k->gain + (size_t)t * vectors;
        const v4 *ahead = (v4 *)k->x + (size_t)(t + 1) * vectors;
        v4 later = splat(0), overlap = splat(0);
        for (int b = 0; b < vectors; b++) {
            later += gain[b] * r[b];
            overlap += gain[b] * ahead[b];
            r[b] += ahead[b] * error;
        }
        out[t] = error = k->innovation[t] * k->precision[t] - total(later) - total(overlap) * error;
    }
}

/* Overwrite `out`, which is (periods), by Cov(y)^-1 y, for the y of the last run. */
KERNEL(void, kalman_solve, (const kalman_t *k, double *out), (k, out)) {
    v4 r[3];
    switch (k->width / 4) {
    case 1: kalman_backward(k, 1, r, out); break;
    case 2: kalman_backward(k, 2, r, out); break;
    case 3: kalman_backward(k, 3, r, out); break;
    default: kalman_backward(k, k->width / 4, (v4 *)k->work, out);
    }
}

/* Replace each of `count` series, `stride` apart, by its standardised innovations v_t / sqrt(F_t)
 * under the gains of the last run. That is L^-1 times the series, where Cov(y) = L L'.
 *
 * Tiles are four series by four periods, so the series up to the next multiple of four are
 * overwritten too. `work` holds `states` doubles for each.
 */
KERNEL(void, kalman_whiten,
       (const kalman_t *k, int count, int stride, double *series, double *work),
       (k, count, stride, series, work)) {
    const int states = k->states, width = k->width, tiles = (count + 3) / 4;
    memset(work, 0, sizeof(v4) * tiles * states);
    for (int t = 0; t < k->periods; t += 4) {
        const double *x = k->x + (size_t)t * width, *gain = k->gain + (size_t)t * width;
        const v4 scale = sqrt4(AT(k->precision + t));
        double carry[4][4];
        for (int s = 1; s < 4; s++)
            for (int r = 0; r < s; r++) {
                v4 sum = splat(0);
                for (int i = 0; i < width; i += 4)
                    sum += AT(x + s * width + i) * AT(gain + r * width + i);
                carry[s][r] = total(sum);
            }
        for (int tile = 0; tile < tiles; tile++) {
            double *corner = series + (size_t)4 * tile * stride + t;
            v4 *mean = (v4 *)work + (size_t)tile * states, v[4];
            for (int s = 0; s < 4; s++) v[s] = AT(corner + (size_t)s * stride);
            transpose(v);
            for (int i = 0; i < states; i++)
                for (int s = 0; s < 4; s++) v[s] -= x[s * width + i] * mean[i];
            for (int s = 1; s < 4; s++)
                for (int r = 0; r < s; r++) v[s] -= carry[s][r] * v[r];
            for (int i = 0; i < states; i++) {
                v4 sum = mean[i];
                for (int s = 0; s < 4; s++) sum += gain[s * width + i] * v[s];
                mean[i] = sum;
            }
            transpose(v);
            for (int s = 0; s < 4; s++) AT(corner + (size_t)s * stride) = v[s] * scale;
        }
    }
}
