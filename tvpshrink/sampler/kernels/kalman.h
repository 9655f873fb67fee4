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
 *
 * Four periods are taken in at once, so that each element of P that is fetched serves four
 * multiplications. With X their regressors and Q the steps made up to each of them,
 *
 *     C = (P + Q) X',    Cov(y) = X C + diag(variance) = L F L',    U = C L'^-1,    K = U F^-1.
 *
 * So every series runs on to a multiple of four periods, with zeros for x and y.
 */
#include "simd.h"

typedef struct {
    int periods;
    int states;          /* that are in use */
    int width;           /* the states, padded to a multiple of four by some without variance */
    double *x;           /* (periods + 4, width), zero from `periods` on */
    double *theta;       /* (width) variances of the increments */
    const double **psi;  /* (width) series, or NULL if all are 1 */
    double *start;       /* (width) variances at time 0 */
    double *gain;        /* (periods + 4, width), zero from `periods` on */
    double *precision;   /* (periods + 4) of the innovations */
    double *innovation;  /* (periods + 4) */
    double *mean;        /* (width) of the last state */
    double *covariance;  /* (width, width) of the last state */
    double *work;        /* (5 width) */
} kalman_t;

/* Overwrite `x` by the `width` series in `columns`. */
KERNEL(void, kalman_gather, (const kalman_t *k, const double **columns), (k, columns)) {
    const int width = k->width, periods = k->periods;
    for (int i = 0; i < width; i += 4)
        for (int t = 0; t < periods; t += 4) {
            v4 tile[4];
            UNROLL for (int s = 0; s < 4; s++) tile[s] = AT(columns[i + s] + t);
            transpose(tile);
            UNROLL for (int s = 0; s < 4; s++) AT(k->x + (size_t)(t + s) * width + i) = tile[s];
        }
}

/* The variances of the steps of four states, summed from period t to each of the next four. */
INLINE void kalman_steps(const kalman_t *k, int first, int t, v4 steps[4]) {
    UNROLL for (int s = 0; s < 4; s++) steps[s] = k->psi ? AT(k->psi[first + s] + t) : splat(1);
    if (k->psi) transpose(steps);
    UNROLL for (int s = 0; s < 4; s++) {
        steps[s] *= t + s < k->periods ? AT(k->theta + first) : splat(0);
        if (s) steps[s] += steps[s - 1];
    }
}

/* Overwrite `count` vectors of each column of C, from vector `first` on, and their `stepped`. */
INLINE void kalman_cross(
    const kalman_t *k, const int vectors, int t, int first, const int count, v4 *cross, v4 *stepped
) {
    const double *x = k->x + (size_t)t * 4 * vectors;
    const v4 *row = (v4 *)k->covariance + first;
    v4 sums[3][4];
    UNROLL for (int a = 0; a < count; a++) {
        kalman_steps(k, 4 * (first + a), t, sums[a]);
        stepped[first + a] = sums[a][3];
        UNROLL for (int s = 0; s < 4; s++) sums[a][s] *= AT(x + 4 * (s * vectors + first + a));
    }
    for (int j = 0; j < k->states; j++, row += vectors)
        UNROLL for (int s = 0; s < 4; s++)
            UNROLL for (int a = 0; a < count; a++) sums[a][s] += row[a] * x[4 * s * vectors + j];
    UNROLL for (int a = 0; a < count; a++)
        UNROLL for (int s = 0; s < 4; s++) cross[4 * (first + a) + s] = sums[a][s];
}

/* Overwrite the four precisions and innovations, and `factor` by the strict lower triangle of L. */
INLINE void kalman_factorise(
    const kalman_t *k, const int vectors, int t, const double *y, const double *variance,
    const v4 *cross, double factor[4][4]
) {
    const v4 *x = (v4 *)k->x + (size_t)t * vectors;
    v4 sums[4][4] = {{{0}}}, fits[4] = {{0}}, columns[4];
    for (int a = 0; a < vectors; a++)
        UNROLL for (int s = 0; s < 4; s++) {
            fits[s] += AT(k->mean + 4 * a) * x[s * vectors + a];
            UNROLL for (int r = 0; r <= s; r++) sums[r][s] += cross[4 * a + r] * x[s * vectors + a];
        }
    const v4 errors = AT(y + t) - totals(fits);
    const double unit = 1 / variance[t]; /* keeps a product of two F from overflowing */
    double matrix[4][4], innovation[4], second = 0;
    UNROLL for (int r = 0; r < 4; r++) {
        columns[r] = totals(sums[r]);
        UNROLL for (int s = r; s < 4; s++) matrix[s][r] = columns[r][s];
        matrix[r][r] += variance[t + r];
        innovation[r] = errors[r];
    }
    UNROLL for (int r = 0; r < 4; r++) {
        const double precision = k->precision[t + r] = r % 2 ? second : 1 / matrix[r][r];
        if (r % 2 == 0) { /* the next one is found at once, so that the two divisions overlap */
            const double first = matrix[r][r] * unit, between = matrix[r + 1][r];
            second = first / (first * matrix[r + 1][r + 1] - between * unit * between);
        }
        k->innovation[t + r] = innovation[r];
        UNROLL for (int s = r + 1; s < 4; s++) {
            factor[s][r] = matrix[s][r] * precision;
            innovation[s] -= factor[s][r] * innovation[r];
            UNROLL for (int q = r + 1; q <= s; q++) matrix[s][q] -= factor[s][r] * matrix[q][r];
        }
    }
}

/* Overwrite C by U, and four periods' gains, and move the mean. */
INLINE void kalman_gains(
    const kalman_t *k, const int vectors, int t, double factor[4][4], v4 *cross
) {
    v4 *gain = (v4 *)k->gain + (size_t)t * vectors;
    for (int a = 0; a < vectors; a++) {
        v4 own[4], mean = AT(k->mean + 4 * a);
        UNROLL for (int s = 0; s < 4; s++) {
            own[s] = cross[4 * a + s];
            UNROLL for (int r = 0; r < s; r++) own[s] -= factor[s][r] * own[r];
            cross[4 * a + s] = own[s];
            gain[s * vectors + a] = own[s] * k->precision[t + s];
            mean += gain[s * vectors + a] * k->innovation[t + s];
        }
        AT(k->mean + 4 * a) = mean;
    }
}

/* P += diag(stepped) - K U', in `count` vectors of each row from vector `first` on. */
INLINE void kalman_update(
    const kalman_t *k, const int vectors, int t, int first, const int count, const v4 *cross,
    const v4 *stepped
) {
    const double *gain = k->gain + (size_t)t * 4 * vectors;
    v4 *row = (v4 *)k->covariance + first, own[3][4];
    UNROLL for (int a = 0; a < count; a++)
        UNROLL for (int s = 0; s < 4; s++) {
            const bits4 is_own = (bits4)((v4){0, 1, 2, 3} == splat(s));
            row[(4 * (first + a) + s) * vectors + a] += (v4)(is_own & (bits4)stepped[first + a]);
            own[a][s] = cross[4 * (first + a) + s];
        }
    for (int j = 0; j < k->states; j++, row += vectors) {
        v4 sums[3];
        UNROLL for (int a = 0; a < count; a++) sums[a] = row[a];
        UNROLL for (int s = 0; s < 4; s++)
            UNROLL for (int a = 0; a < count; a++) sums[a] -= own[a][s] * gain[4 * s * vectors + j];
        UNROLL for (int a = 0; a < count; a++) row[a] = sums[a];
    }
}

/* Call `body` on a row's vectors, three at a time where it can, which fills the registers. */
#define BY_THREES(body, k, vectors, t, ...)                                          \
    for (int first = 0; first < (vectors); first += 3)                               \
        if ((vectors) - first >= 3) body(k, vectors, t, first, 3, __VA_ARGS__);      \
        else if ((vectors) - first == 2) body(k, vectors, t, first, 2, __VA_ARGS__); \
        else body(k, vectors, t, first, 1, __VA_ARGS__)

INLINE void kalman_forward(
    const kalman_t *k, const int vectors, v4 *restrict work, const double *y, const double *variance
) {
    v4 *cross = work, *stepped = work + 4 * vectors;
    for (int t = 0; t < k->periods; t += 4) {
        double factor[4][4];
        BY_THREES(kalman_cross, k, vectors, t, cross, stepped);
        kalman_factorise(k, vectors, t, y, variance, cross, factor);
        kalman_gains(k, vectors, t, factor, cross);
        BY_THREES(kalman_update, k, vectors, t, cross, stepped);
    }
}

/* The same for a single state. P is kept as a fraction, so that no period waits for a division.
 *
 * It gives up and returns 0 if the errors are so small that the fraction could overflow.
 */
INLINE int kalman_forward_one(const kalman_t *k, const double *y, const double *variance) {
    double mean = 0, above = k->start[0], below = 1;
    for (int t = 0; t < k->periods || t % 4; t++) {
        const double x = k->x[4 * t], weight = 1 / variance[t], before = below;
        if (t < k->periods) above += k->theta[0] * (k->psi ? k->psi[0][t] : 1) * below;
        below += x * x * weight * above;
        const double share = weight / below, gain = x * above * share;
        k->precision[t] = before * share;
        k->innovation[t] = y[t] - x * mean;
        AT(k->gain + 4 * t) = (v4){gain, 0, 0, 0};
        mean += gain * k->innovation[t];
        if (t % 4 < 3) continue;
        if (!(below < 1e50)) return 0;
        above /= below, below = 1;
    }
    k->mean[0] = mean, k->covariance[0] = above;
    return 1;
}

/* Overwrite `gain`, `innovation`, `precision`, `mean` and `covariance`. */
KERNEL(void, kalman_run, (const kalman_t *filter, const double *y, const double *variance),
       (filter, y, variance)) {
    const kalman_t k = *filter; /* a copy, which the compiler knows that no store changes */
    memset(k.mean, 0, sizeof(double) * k.width);
    memset(k.covariance, 0, sizeof(double) * k.width * k.width);
    for (int i = 0; i < k.width; i++) k.covariance[i * k.width + i] = k.start[i];
    if (k.states == 1 && kalman_forward_one(&k, y, variance)) return;
    switch (k.width / 4) { /* up to 8 states, C and U stay in registers */
    case 1: kalman_forward(&k, 1, (v4[5]){}, y, variance); break;
    case 2: kalman_forward(&k, 2, (v4[10]){}, y, variance); break;
    default: kalman_forward(&k, k.width / 4, (v4 *)k.work, y, variance);
    }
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

/* Periods that `kalman_whiten` takes at a time, so that it reads few series at once from memory. */
enum { STRETCH = 64 };

/* Whiten `count` tiles of four series by four periods. `carry` is (4, 4), and holds x_s K_r. */
INLINE void whiten_tiles(
    const kalman_t *k, int t, const double *carry, const int count, ptrdiff_t stride,
    double *corner, v4 *mean
) {
    const int states = k->states, width = k->width;
    const double *x = k->x + (size_t)t * width, *gain = k->gain + (size_t)t * width;
    v4 v[2][4];
    UNROLL for (int c = 0; c < count; c++) {
        UNROLL for (int s = 0; s < 4; s++) v[c][s] = AT(corner + (4 * c + s) * stride);
        transpose(v[c]);
    }
    for (int i = 0; i < states; i++)
        UNROLL for (int s = 0; s < 4; s++)
            UNROLL for (int c = 0; c < count; c++)
                v[c][s] -= x[s * width + i] * mean[c * states + i];
    UNROLL for (int s = 1; s < 4; s++)
        UNROLL for (int r = 0; r < s; r++)
            UNROLL for (int c = 0; c < count; c++) v[c][s] -= carry[4 * s + r] * v[c][r];
    for (int i = 0; i < states; i++) {
        v4 sums[2];
        UNROLL for (int c = 0; c < count; c++) sums[c] = mean[c * states + i];
        UNROLL for (int s = 0; s < 4; s++)
            UNROLL for (int c = 0; c < count; c++) sums[c] += gain[s * width + i] * v[c][s];
        UNROLL for (int c = 0; c < count; c++) mean[c * states + i] = sums[c];
    }
    UNROLL for (int c = 0; c < count; c++) {
        transpose(v[c]);
        UNROLL for (int s = 0; s < 4; s++) AT(corner + (4 * c + s) * stride) = v[c][s] * AT(carry);
    }
}

/* Replace each of `count` series, `stride` apart, by its standardised innovations v_t / sqrt(F_t)
 * under the gains of the last run. That is L^-1 times the series, where Cov(y) = L L'.
 *
 * The series up to the next multiple of four are overwritten too. `work` holds `states` doubles
 * for each.
 */
KERNEL(void, kalman_whiten,
       (const kalman_t *filter, int count, int stride, double *series, double *work),
       (filter, count, stride, series, work)) {
    const kalman_t copy = *filter, *k = &copy;
    const int width = k->width, tiles = (count + 3) / 4;
    memset(work, 0, sizeof(v4) * tiles * k->states);
    for (int begin = 0; begin < k->periods; begin += STRETCH) {
        const int end = begin + STRETCH < k->periods ? begin + STRETCH : k->periods;
        v4 carry[STRETCH]; /* row 0 of each matrix has nothing to carry, and holds 1 / sqrt(F) */
        for (int t = begin; t < end; t += 4) {
            const double *x = k->x + (size_t)t * width, *gain = k->gain + (size_t)t * width;
            carry[t - begin] = sqrt4(AT(k->precision + t));
            UNROLL for (int s = 1; s < 4; s++) {
                v4 sums[4] = {{0}};
                for (int i = 0; i < width; i += 4)
                    UNROLL for (int r = 0; r < s; r++)
                        sums[r] += AT(x + s * width + i) * AT(gain + r * width + i);
                carry[t - begin + s] = totals(sums);
            }
        }
        for (int tile = 0; tile < tiles; tile += 2)
            for (int t = begin; t < end; t += 4) {
                const double *rows = (double *)(carry + t - begin);
                double *corner = series + (size_t)4 * tile * stride + t;
                v4 *mean = (v4 *)work + (size_t)tile * k->states;
                if (tile + 1 < tiles) whiten_tiles(k, t, rows, 2, stride, corner, mean);
                else whiten_tiles(k, t, rows, 1, stride, corner, mean);
            }
    }
}
