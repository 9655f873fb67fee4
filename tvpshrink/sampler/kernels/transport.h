/* Carry a log-variance path to other AR(1) parameters, one pair in each vector lane. */
#include "simd.h"

typedef struct {
    int periods;
    int present;             /* the lane that holds the present parameters */
    double mu;               /* the same in every lane */
    double phi[4];
    double sigma2[4];
    const double *h;         /* (periods) the present path */
    const double *square;    /* e_t^2 */
    const double *weight;    /* of the period in the likelihood; 0 if unobserved */
    const double *curvature; /* of the approximate log likelihood */
    const double *slope;     /* of the same, at h = 0 */
    double *spread;          /* (periods, 4) work */
    double *paths;           /* (periods, 4) h - mu in each lane */
} transport_t;

/* Let lane k approximate p(h | e) by N(c_k, (L_k L_k')^-1), and z = L'(h - c) in the present lane.
 * Overwrite `paths` by h_k - mu, where h_k = c_k + L_k'^-1 z, and `out`, which is (4), by
 *
 *     log p(e | h_k) + log p(h_k | mu, phi_k, sigma2_k) - log det L_k,    but for a constant.
 */
KERNEL(void, transport_paths, (const transport_t *m, double *out), (m, out)) {
    const int last = m->periods - 1, present = m->present;
    const v4 phi = AT(m->phi), inverse = 1 / AT(m->sigma2), link = phi * inverse;
    v4 *spread = (v4 *)m->spread, *paths = (v4 *)m->paths;

    product4 determinant = empty_product();
    v4 variance = splat(0), mean = splat(0);
    for (int t = 0; t <= last; t++) {
        const v4 prior = inverse + phi * link * (double)((t < last) - (t == 0));
        spread[t] = variance = 1 / (prior + m->curvature[t] - link * link * variance);
        paths[t] = mean = (m->slope[t] - m->curvature[t] * m->mu + link * mean) * variance;
        multiply(&determinant, variance * inverse);
    }

    v4 later = splat(0), steps = splat(0), fit = splat(0);
    double next = 0;
    for (int t = last; t >= 0; t--) {
        const v4 pull = link * spread[t], deviation = sqrt4(spread[t]);
        const double g = m->h[t] - m->mu;
        const double centre = paths[t][present] + link[present] * spread[t][present] * next;
        const double z = (g - centre) / deviation[present];
        const v4 path = paths[t] + z * deviation + pull * later, step = later - phi * path;
        if (t < last) steps += step * step;
        paths[t] = later = path;
        next = g;
    }
    for (int t = 0; t <= last; t++)
        fit += m->weight[t] * paths[t] + m->square[t] * exp4(-m->mu - paths[t]);

    const v4 stationary = 1 - phi * phi;
    multiply(&determinant, stationary);
    steps += stationary * later * later;
    AT(out) = 0.5 * (log_product(&determinant) - steps * inverse - fit);
}
