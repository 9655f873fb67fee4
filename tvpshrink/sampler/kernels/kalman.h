/* The Kalman filter of y_t = x_t a_t + e_t, where the states a_t are independent random walks. */
#include "simd.h"

typedef struct {
    int periods;
    int width;           /* the states, padded to a multiple of four by states without variance */
    double *x;           /* (periods + 4, width) */
    double *theta;       /* (width) variances of the steps */
    double *start;       /* (width) variances at time 0 */
    double *gain;        /* (periods + 4, width) */
    double *precision;   /* (periods + 4) of the innovations */
    double *innovation;  /* (periods) */
    double *mean;        /* (width) of the last state */
    double *covariance;  /* of the state one period later: its lower triangle in 4 by 4 tiles */
    double *work;        /* (6 width) */
} kalman_t;

#define TILE(a, b) (2 * (a) * ((a) + 1) + 4 * (b))

INLINE double kalman_covariance(const kalman_t *k, int row, int column) {
    return ((v4 *)k->covariance)[TILE(row / 4, column / 4) + row % 4][column % 4];
}

/* One pass over the covariance updates it and multiplies it by the next x. The product is of the
 * old covariance and corrected afterwards, so that it need not wait for the division.
 */
INLINE void kalman_steps(
    const kalman_t *k, const int blocks, const double *y, const double *variance,
    v4 *restrict covariance, v4 *restrict mean, v4 *restrict work
) {
    const int width = 4 * blocks;
    v4 *restrict cross = work, *restrict next = work + blocks, *restrict steps = work + 2 * blocks;
    memset(covariance, 0, sizeof(v4) * TILE(blocks, 0));
    for (int i = 0; i < width; i++) {
        const bits4 diagonal = (bits4)((v4){0, 1, 2, 3} == splat(i % 4));
        steps[i] = blend(diagonal, splat(k->theta[i]), splat(0));
        covariance[TILE(i / 4, i / 4) + i % 4] =
            blend(diagonal, splat(k->start[i] + k->theta[i]), splat(0));
    }
    for (int b = 0; b < blocks; b++) {
        mean[b] = splat(0);
        cross[b] = (AT(k->start + 4 * b) + AT(k->theta + 4 * b)) * AT(k->x + 4 * b);
    }
    for (int t = 0; t < k->periods; t++) {
        const double *x = k->x + (size_t)t * width, *ahead = x + width;
        v4 spread = cross[0] * AT(x), fit = mean[0] * AT(x), overlap = cross[0] * AT(ahead);
        for (int b = 1; b < blocks; b++) {
            spread += cross[b] * AT(x + 4 * b);
            fit += mean[b] * AT(x + 4 * b);
            overlap += cross[b] * AT(ahead + 4 * b);
        }
        const double precision = 1 / (variance[t] + total(spread)), innovation = y[t] - total(fit);
        k->precision[t] = precision;
        k->innovation[t] = innovation;
        double *gain = k->gain + (size_t)t * width;
        const double shift = total(overlap) * precision;
        v4 *restrict tile = covariance;
        for (int a = 0; a < blocks; a++) {
            AT(gain + 4 * a) = cross[a] * precision;
            mean[a] += cross[a] * (innovation * precision);
            v4 row[4], gains[4], across[4] = {{0}};
            for (int i = 0; i < 4; i++) {
                row[i] = splat(ahead[4 * a + i]);
                gains[i] = splat(gain[4 * a + i]);
            }
            for (int b = 0; b < a; b++, tile += 4) {
                v4 sum = next[b];
                for (int i = 0; i < 4; i++) {
                    sum += tile[i] * row[i];
                    across[i] += tile[i] * AT(ahead + 4 * b);
                    tile[i] -= gains[i] * cross[b];
                }
                next[b] = sum;
            }
            v4 sum = -cross[a] * shift;
            for (int i = 0; i < 4; i++) {
                const v4 stepped = tile[i] + steps[4 * a + i];
                sum += stepped * row[i];
                tile[i] = stepped - gains[i] * cross[a];
            }
            if (a > 0) sum += totals(across);
            next[a] = sum;
            tile += 4;
        }
        for (int b = 0; b < blocks; b++) cross[b] = next[b];
    }
}

INLINE void kalman_steps_in_registers(
    const kalman_t *k, const int blocks, const double *y, const double *variance
) {
    v4 covariance[TILE(3, 0)], mean[3], work[18];
    kalman_steps(k, blocks, y, variance, covariance, mean, work);
    memcpy(k->covariance, covariance, sizeof(v4) * TILE(blocks, 0));
    memcpy(k->mean, mean, sizeof(v4) * blocks);
}

/* Fill the gains, the innovations and their precisions, and the law of the last state. */
KERNEL void kalman_run(const kalman_t *k, const double *y, const double *variance) {
    switch (k->width / 4) {
    case 1: kalman_steps_in_registers(k, 1, y, variance); break;
    case 2: kalman_steps_in_registers(k, 2, y, variance); break;
    case 3: kalman_steps_in_registers(k, 3, y, variance); break;
    default:
        kalman_steps(
            k, k->width / 4, y, variance, (v4 *)k->covariance, (v4 *)k->mean, (v4 *)k->work
        );
    }
}

INLINE void kalman_steps_back(const kalman_t *k, const int blocks, v4 *restrict r, double *out) {
    for (int b = 0; b < blocks; b++) r[b] = splat(0);
    for (int t = k->periods - 1; t >= 0; t--) {
        const v4 *x = (v4 *)k->x + (size_t)t * blocks, *gain = (v4 *)k->gain + (size_t)t * blocks;
        v4 later = gain[0] * r[0];
        for (int b = 1; b < blocks; b++) later += gain[b] * r[b];
        const double error = k->innovation[t] * k->precision[t] - total(later);
        out[t] = error;
        for (int b = 0; b < blocks; b++) r[b] += x[b] * error;
    }
}

/* out = Cov(y)^-1 y, for the y of the last run. */
KERNEL void kalman_solve(const kalman_t *k, double *out) {
    v4 r[3];
    switch (k->width / 4) {
    case 1: kalman_steps_back(k, 1, r, out); break;
    case 2: kalman_steps_back(k, 2, r, out); break;
    case 3: kalman_steps_back(k, 3, r, out); break;
    default: kalman_steps_back(k, k->width / 4, (v4 *)k->work, out);
    }
}

/* Replace each of `count` series, `stride` apart, by its standardised innovations.
 *
 * Tiles are four series by four periods, so the series up to the next multiple of four are
 * overwritten too. `work` holds `states` doubles for each.
 */
KERNEL void kalman_whiten(
    const kalman_t *k, int states, int count, int stride, double *series, double *work
) {
    const int width = k->width, tiles = (count + 3) / 4;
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
