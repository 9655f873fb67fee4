/* Integrate two levels out of a likelihood, under each pair of their candidate prior variances. */
#include "simd.h"

typedef struct {
    int count[2];             /* of the candidates, for each of the two levels */
    double subtracted[2];     /* the values of the levels that the response has lost already */
    double variance[2][4];    /* the candidates */
    double log_weight[2][4];  /* of each candidate, apart from the likelihood */
} evidence_t;

/* log E exp(score d - information d^2 / 2), where subtracted + d ~ N(0, variance).
 *
 * Measuring from `subtracted` keeps the digits of a level that is huge beside the noise.
 */
INLINE v4 log_mean_likelihood(v4 score, v4 information, double subtracted, double variance) {
    const v4 precision = 1 + variance * information;
    const v4 quadratic = variance / precision * score * score
                       - subtracted * (2 * score + information * subtracted) / precision;
    return (quadratic - log4(precision)) / 2;
}

INLINE v4 positive_part(v4 x) { return (v4)((bits4)x & (bits4)(x > 0)); }

/* In each lane, out += log sum_ab weight_0a weight_1b B_ab, where B_ab is the likelihood with the
 * levels integrated out under candidates a and b, over that with them at their subtracted values.
 *
 * `gram` is (6, 4), as `lanes_likelihood` leaves it, and `out` is (4). `terms`, which is
 * (count[1], count[0], 4), is overwritten by the terms of the sum, over the largest of each lane.
 */
KERNEL(void, evidence_add, (const evidence_t *e, const double *gram, double *terms, double *out),
       (e, gram, terms, out)) {
    const v4 *g = (v4 *)gram, own = g[LOWER(2, 2)], cross = g[LOWER(2, 1)];
    v4 *term = (v4 *)terms, top = splat(-INFINITY), sum = splat(0);
    for (int b = 0; b < e->count[1]; b++) {
        const double variance = e->variance[1][b];
        const v4 share = 1 / (1 + variance * own), pull = variance * share * cross;
        const v4 score = g[LOWER(1, 0)] - pull * g[LOWER(2, 0)] + share * cross * e->subtracted[1];
        const v4 information = positive_part(g[LOWER(1, 1)] - pull * cross);
        const v4 second = e->log_weight[1][b]
                        + log_mean_likelihood(g[LOWER(2, 0)], own, e->subtracted[1], variance);
        for (int a = 0; a < e->count[0]; a++, term++) {
            *term = second + e->log_weight[0][a]
                  + log_mean_likelihood(score, information, e->subtracted[0], e->variance[0][a]);
            top = blend((bits4)(*term > top), *term, top);
        }
    }
    /* A variance that overflowed gives NaN, which the exponential turns into zero. */
    while (term-- > (v4 *)terms) sum += *term = bounded_exp4(*term - top);
    AT(out) += top + log4(sum);
}
