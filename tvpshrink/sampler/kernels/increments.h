/* What the data say of each increment of the states, after a run of the filter in kalman.h.
 *
 * With its innovation v, precision 1 / F and gain K, the disturbance smoother goes backwards:
 *
 *     u = v / F - K'r,      r <- r + x u,
 *     D = 1 / F + K'N K,    N <- N + D x x' - x (N K)' - (N K) x'.
 *
 * After period t, r and N are the score and information of the increments that lead to t. Adding
 * delta to the variance of increment i changes Cov(y) by rank one. With f = 1 + delta N_ii, the log
 * likelihood gains (delta r_i^2 / f - log f) / 2. The filter of the earlier periods stays as it is,
 * so the pass can go on (Gerlach, Carter and Kohn 2000) from
 *
 *     r <- r - (delta / f) r_i N_i,     N <- N - (delta / f) N_i N_i'.
 */
#include "simd.h"

typedef struct {
    int periods, states, width;  /* as in the filter, whose run the next four belong to */
    const double *x, *gain, *innovation, *precision;
    double *score;               /* (width) r */
    double *information;         /* (states, width) N */
    double *work;                /* (width) */
} backward_t;

/* Call `body` with the vectors in a row: a constant for up to 12 states, so that loops unroll. */
#define BY_WIDTH(b, body, ...)                                      \
    switch ((b)->width / 4) {                                       \
    case 1: body(b, 1, (v4[1]){}, __VA_ARGS__); break;              \
    case 2: body(b, 2, (v4[2]){}, __VA_ARGS__); break;              \
    case 3: body(b, 3, (v4[3]){}, __VA_ARGS__); break;              \
    default: body(b, (b)->width / 4, (v4 *)(b)->work, __VA_ARGS__); \
    }

INLINE void backward_begin(const backward_t *b) {
    memset(b->score, 0, sizeof(double) * b->width);
    memset(b->information, 0, sizeof(double) * b->states * b->width);
}

INLINE void pass_period(const backward_t *b, const int vectors, v4 *restrict pull, int t) {
    const int states = b->states;
    const double *x = b->x + (size_t)t * b->width, *gain = b->gain + (size_t)t * b->width;
    v4 *restrict score = (v4 *)b->score, *restrict information = (v4 *)b->information;
    v4 own_score = splat(b->innovation[t] * b->precision[t] / 4);
    v4 own_information = splat(b->precision[t] / 4);
    for (int c = 0; c < vectors; c++) {
        v4 sum = splat(0);
        for (int i = 0; i < states; i++) sum += gain[i] * information[i * vectors + c];
        pull[c] = sum;
        own_score -= AT(gain + 4 * c) * score[c];
        own_information += AT(gain + 4 * c) * sum;
    }
    own_score = spread_total(own_score);
    own_information = spread_total(own_information);
    for (int c = 0; c < vectors; c++) {
        const v4 beside = AT(x + 4 * c), rest = own_information * beside - pull[c];
        score[c] += own_score * beside;
        for (int i = 0; i < states; i++)
            information[i * vectors + c] += x[i] * rest - ((double *)pull)[i] * beside;
    }
}

/* Take in period t. */
KERNEL(void, backward_period, (const backward_t *b, int t), (b, t)) {
    BY_WIDTH(b, pass_period, t)
}

INLINE void widen(const backward_t *b, const int vectors, v4 *restrict row, int i, double share) {
    const int states = b->states;
    const double shift = share * b->score[i];
    v4 *restrict score = (v4 *)b->score, *restrict information = (v4 *)b->information;
    for (int c = 0; c < vectors; c++) {
        row[c] = information[i * vectors + c];
        score[c] -= shift * row[c];
    }
    for (int m = 0; m < states; m++)
        for (int c = 0; c < vectors; c++)
            information[m * vectors + c] -= ((double *)row)[m] * (share * row[c]);
}

/* Add delta to the variance of increment i in the period taken in last. `share` is delta / f. */
KERNEL(void, backward_widen, (const backward_t *b, int i, double share), (b, i, share)) {
    BY_WIDTH(b, widen, i, share)
}

INLINE void profile(
    const backward_t *b, const int vectors, v4 *work, int i, double *scores, double *informations
) {
    backward_begin(b);
    for (int t = b->periods - 1; t >= 0; t--) {
        pass_period(b, vectors, work, t);
        scores[t] = b->score[i];
        informations[t] = b->information[i * b->width + i];
    }
}

/* A whole pass, which overwrites both series, (periods), by r_i and N_ii in each period. */
KERNEL(void, backward_profile, (const backward_t *b, int i, double *scores, double *informations),
       (b, i, scores, informations)) {
    BY_WIDTH(b, profile, i, scores, informations)
}

/* The log likelihood of the filter's run, -sum_t (log F_t + v_t^2 / F_t) / 2. */
KERNEL(double, backward_log_likelihood, (const backward_t *b), (b)) {
    product4 determinant = empty_product();
    v4 squares = splat(0);
    int t = 0;
    for (; t + 4 <= b->periods; t += 4) {
        multiply(&determinant, AT(b->precision + t));
        squares += AT(b->innovation + t) * AT(b->innovation + t) * AT(b->precision + t);
    }
    double sum = total(log_product(&determinant) - squares);
    for (; t < b->periods; t++)
        sum += log(b->precision[t]) - b->innovation[t] * b->innovation[t] * b->precision[t];
    return sum / 2;
}

/* out_t = the gain in log likelihood if theta psi_t alone became `variance`, or -infinity where
 * theta psi_t is not below `bar`. n is a multiple of four, and `bar` is at most `variance`.
 */
KERNEL(void, jump_gains,
       (int n, double variance, double bar, double theta, const double *psi, const double *scores,
        const double *informations, double *out),
       (n, variance, bar, theta, psi, scores, informations, out)) {
    for (int t = 0; t < n; t += 4) {
        const v4 present = theta * AT(psi + t), delta = variance - present;
        const v4 f = 1 + delta * AT(informations + t);
        const v4 gain = (delta * AT(scores + t) * AT(scores + t) / f - log4(f)) / 2;
        AT(out + t) = blend((bits4)(present < bar) & (bits4)(f > 0.0), gain, splat(-INFINITY));
    }
}

/* sum log(1 + factor a_t), for a_t >= 0 and n a multiple of four */
KERNEL(double, sum_log1p, (int n, double factor, const double *a), (n, factor, a)) {
    product4 product = empty_product();
    for (int t = 0; t < n; t += 4) multiply(&product, 1 + factor * AT(a + t));
    return total(log_product(&product));
}

/* Overwrite `out`, which is (2), by that sum's first two derivatives in log(factor). */
KERNEL(void, sum_log1p_slopes, (int n, double factor, const double *a, double *out),
       (n, factor, a, out)) {
    v4 first = splat(0), second = splat(0);
    for (int t = 0; t < n; t += 4) {
        const v4 odds = factor * AT(a + t), rest = 1 / (1 + odds);
        first += odds * rest;
        second += odds * rest * rest;
    }
    out[0] = total(first);
    out[1] = total(second);
}
