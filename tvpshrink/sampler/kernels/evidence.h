/* Integrate two levels out of a likelihood, under each pair of their candidate prior variances. */
#include "simd.h"

typedef struct {
    int count[2];            /* of the candidates */
    double taken[2];         /* the levels that have been taken from the response */
    double variance[2][4];
    double log_weight[2][4];
} evidence_t;

/* The log of the mean of exp(score d - information d^2 / 2) over taken + d ~ N(0, variance).
 *
 * Measuring from `taken` keeps the digits of a level that is huge beside the noise.
 */
INLINE v4 log_mean_likelihood(v4 score, v4 information, double taken, double variance) {
    const v4 precision = 1 + variance * information;
    const v4 quadratic = variance / precision * score * score
                       - taken * (2 * score + information * taken) / precision;
    return (quadratic - log4(precision)) / 2;
}

INLINE v4 positive_part(v4 x) { return (v4)((bits4)x & (bits4)(x > 0)); }

/* `gram` is as `lanes_likelihood` leaves it. Adds the log of the weighted sum to `out`, and writes
 * the terms of that sum to `terms`, which is (count[1], count[0], 4), in a scale for each lane.
 */
KERNEL void evidence_add(const evidence_t *e, const double *gram, double *terms, double *out) {
    const v4 *g = (v4 *)gram, own = g[LOWER(2, 2)], cross = g[LOWER(2, 1)];
    v4 *term = (v4 *)terms, top = splat(-INFINITY), sum = splat(0);
    for (int b = 0; b < e->count[1]; b++) {
        const double variance = e->variance[1][b];
        const v4 share = 1 / (1 + variance * own), pull = variance * share * cross;
        const v4 score = g[LOWER(1, 0)] - pull * g[LOWER(2, 0)] + share * cross * e->taken[1];
        const v4 information = positive_part(g[LOWER(1, 1)] - pull * cross);
        const v4 second = e->log_weight[1][b]
                        + log_mean_likelihood(g[LOWER(2, 0)], own, e->taken[1], variance);
        for (int a = 0; a < e->count[0]; a++, term++) {
            *term = second + e->log_weight[0][a]
                  + log_mean_likelihood(score, information, e->taken[0], e->variance[0][a]);
            top = blend((bits4)(*term > top), *term, top);
        }
    }
    /* A variance that overflowed gives NaN, which the exponential turns into zero. */
    while (term-- > (v4 *)terms) sum += *term = bounded_exp4(*term - top);
    AT(out) += top + log4(sum);
}
