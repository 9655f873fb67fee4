/* The normal mixture that stands in for log chi2(1) (Omori, Chib, Shephard and Nakajima 2007). */
#include "simd.h"

enum { COMPONENTS = 10 };
static const double MIXTURE_WEIGHT[COMPONENTS] = {
    0.00609, 0.04775, 0.13057, 0.20674, 0.22715, 0.18842, 0.12047, 0.05591, 0.01575, 0.00115};
static const double MIXTURE_MEAN[COMPONENTS] = {
    1.92677, 1.34744, 0.73504, 0.02266, -0.85173, -1.97278, -3.46788, -5.55246, -8.68384, -14.65};
static const double MIXTURE_VARIANCE[COMPONENTS] = {
    0.11265, 0.17788, 0.26768, 0.40611, 0.62699, 0.98583, 1.57469, 2.54498, 4.16591, 7.33342};

typedef struct {
    const double *square;  /* e_t^2; every series here is (stride) */
    double *log_square;    /* its log, or 0 where it is 0 */
    double *mixed;         /* 1 where the mixture stands in, 0 if exp(-h_t / 2) or nothing does */
    double *uniform;       /* variates that choose the components */
    double *mean;          /* of the chosen components */
    double *precision;     /* of the chosen components, and 0 where `mixed` is */
} mixture_t;

/* Overwrite `log_square` and `mixed`. A square below exp(-12) of the geometric mean lies where the
 * mixture's left tail is too thin, and where the likelihood is exp(-h_t / 2) to five digits.
 */
KERNEL(void, mixture_prepare, (const mixture_t *m, int stride), (m, stride)) {
    v4 sum = splat(0), count = splat(0);
    for (int t = 0; t < stride; t += 4) {
        const bits4 positive = (bits4)(AT(m->square + t) > 1e-300);
        sum += AT(m->log_square + t) = log4(blend(positive, AT(m->square + t), splat(1)));
        count += AT(m->mixed + t) = blend(positive, splat(1), splat(0));
    }
    const double least = total(sum) / fmax(total(count), 1) - 12;
    for (int t = 0; t < stride; t += 4) {
        const bits4 within = (bits4)(AT(m->log_square + t) > least);
        AT(m->mixed + t) = blend(within, AT(m->mixed + t), splat(0));
    }
}

/* The log of the exact likelihood of h over its stand-in, on periods first to stop - 1, both
 * multiples of four, but for a constant. With z = log e_t^2 - h_t, a mixed period adds
 *
 *     (z - exp(z)) / 2 - log sum_c weight_c N(z; mean_c, variance_c).
 *
 * With `choose`, it also draws a component for each period, and overwrites `mean` and `precision`.
 */
KERNEL(double, mixture_weigh,
       (const mixture_t *m, int first, int stop, const double *h, int choose),
       (m, first, stop, h, choose)) {
    product4 approximate = empty_product();
    v4 exact = splat(0);
    for (int t = first; t < stop; t += 4) {
        const bits4 mixed = (bits4)(AT(m->mixed + t) > 0);
        const v4 z = AT(m->log_square + t) - AT(h + t);
        v4 sums[COMPONENTS], sum = splat(0);
        UNROLL for (int c = 0; c < COMPONENTS; c++) {
            const v4 gap = z - MIXTURE_MEAN[c];
            const double height = MIXTURE_WEIGHT[c] / sqrt(MIXTURE_VARIANCE[c]);
            sums[c] = sum += height * bounded_exp4(gap * gap * (-0.5 / MIXTURE_VARIANCE[c]));
        }
        multiply(&approximate, blend(mixed, sum, splat(1)));
        exact += 0.5 * (blend(mixed, z, splat(0)) - AT(m->square + t) * exp4(-AT(h + t)));
        if (!choose) continue;
        const v4 point = AT(m->uniform + t) * sum;
        v4 mean = splat(MIXTURE_MEAN[0]), precision = splat(1 / MIXTURE_VARIANCE[0]);
        UNROLL for (int c = 1; c < COMPONENTS; c++) {
            const bits4 later = (bits4)(point > sums[c - 1]);
            mean = blend(later, splat(MIXTURE_MEAN[c]), mean);
            precision = blend(later, splat(1 / MIXTURE_VARIANCE[c]), precision);
        }
        AT(m->mean + t) = mean;
        AT(m->precision + t) = blend(mixed, precision, splat(0));
    }
    return total(exact - log_product(&approximate));
}
