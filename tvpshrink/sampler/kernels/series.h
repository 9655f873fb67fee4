/* Arithmetic on series whose length n is a multiple of four. */
#include "simd.h"

/* sum a_t b_t */
KERNEL(double, series_dot, (int n, const double *a, const double *b), (n, a, b)) {
    v4 sums[4] = {{0}};
    int t = 0;
    for (; t + 16 <= n; t += 16)
        for (int i = 0; i < 4; i++) sums[i] += AT(a + t + 4 * i) * AT(b + t + 4 * i);
    for (; t < n; t += 4) sums[0] += AT(a + t) * AT(b + t);
    return total((sums[0] + sums[1]) + (sums[2] + sums[3]));
}

/* sum a_t b_t / variance_t */
KERNEL(double, series_weighted_dot,
       (int n, const double *a, const double *b, const double *variance),
       (n, a, b, variance)) {
    v4 sums = splat(0);
    for (int t = 0; t < n; t += 4) sums += AT(a + t) * AT(b + t) / AT(variance + t);
    return total(sums);
}

/* out = value */
KERNEL(void, series_fill, (int n, double value, double *out), (n, value, out)) {
    for (int t = 0; t < n; t += 4) AT(out + t) = splat(value);
}

/* out += factor * a */
KERNEL(void, series_add, (int n, double factor, const double *a, double *out),
       (n, factor, a, out)) {
    for (int t = 0; t < n; t += 4) AT(out + t) += factor * AT(a + t);
}

/* out += x * (level + root * path) */
KERNEL(void, series_add_term,
       (int n, const double *x, double level, double root, const double *path, double *out),
       (n, x, level, root, path, out)) {
    for (int t = 0; t < n; t += 4) AT(out + t) += AT(x + t) * (level + root * AT(path + t));
}

/* out = a * b */
KERNEL(void, series_multiply, (int n, const double *a, const double *b, double *out),
       (n, a, b, out)) {
    for (int t = 0; t < n; t += 4) AT(out + t) = AT(a + t) * AT(b + t);
}

/* out = exp(factor * a) */
KERNEL(void, series_exp, (int n, double factor, const double *a, double *out),
       (n, factor, a, out)) {
    for (int t = 0; t < n; t += 4) AT(out + t) = exp4(factor * AT(a + t));
}

/* out *= sqrt(a) */
KERNEL(void, series_scale, (int n, const double *a, double *out), (n, a, out)) {
    for (int t = 0; t < n; t += 4) AT(out + t) *= sqrt4(AT(a + t));
}

/* out += sqrt(a) * b */
KERNEL(void, series_add_scaled, (int n, const double *a, const double *b, double *out),
       (n, a, b, out)) {
    for (int t = 0; t < n; t += 4) AT(out + t) += sqrt4(AT(a + t)) * AT(b + t);
}

/* a_t = start + a_0 + ... + a_t */
KERNEL(void, series_accumulate, (int n, double start, double *a), (n, start, a)) {
    v4 carried = splat(start);
    for (int t = 0; t < n; t += 4) AT(a + t) = running_sums(AT(a + t), &carried);
}

/* out_t += factor * (start + r_0 + ... + r_t), where r_0 = first and r_(t+1) = r_t - a_t b_t */
KERNEL(void, series_add_double_sum,
       (int n, double factor, double start, double first, const double *a, const double *b,
        double *out),
       (n, factor, start, first, a, b, out)) {
    v4 inner = splat(first), outer = splat(start);
    for (int t = 0; t < n; t += 4) {
        const v4 product = AT(a + t) * AT(b + t);
        AT(out + t) += factor * running_sums(running_sums(-product, &inner) + product, &outer);
    }
}

/* The same with scale_t r_t in the place of each r_t in the outer sum. */
KERNEL(void, series_add_scaled_double_sum,
       (int n, double factor, double start, double first, const double *a, const double *b,
        const double *scale, double *out),
       (n, factor, start, first, a, b, scale, out)) {
    v4 inner = splat(first), outer = splat(start);
    for (int t = 0; t < n; t += 4) {
        const v4 product = AT(a + t) * AT(b + t), r = running_sums(-product, &inner) + product;
        AT(out + t) += factor * running_sums(AT(scale + t) * r, &outer);
    }
}

/* sum (log precision_t - precision_t a_t^2) / 2, where observed_t is not 0 */
KERNEL(double, series_log_density,
       (int n, const double *a, const double *precision, const double *observed),
       (n, a, precision, observed)) {
    product4 product = empty_product();
    v4 squares = splat(0);
    for (int t = 0; t < n; t += 4) {
        const bits4 counts = (bits4)(AT(observed + t) != 0);
        multiply(&product, blend(counts, AT(precision + t), splat(1)));
        squares += (v4)(counts & (bits4)(AT(precision + t) * AT(a + t) * AT(a + t)));
    }
    return total(log_product(&product) - squares) / 2;
}

/* min a_t */
KERNEL(double, series_least, (int n, const double *a), (n, a)) {
    v4 least = AT(a);
    for (int t = 4; t < n; t += 4) least = blend((bits4)(AT(a + t) < least), AT(a + t), least);
    return fmin(fmin(least[0], least[1]), fmin(least[2], least[3]));
}

/* sum a_t, for any n */
KERNEL(double, series_sum, (int n, const double *a), (n, a)) {
    v4 sums = splat(0);
    int t = 0;
    for (; t + 4 <= n; t += 4) sums += AT(a + t);
    for (; t < n; t++) sums[0] += a[t];
    return total(sums);
}

/* sum (a_t - a_(t-1))^2 from t = 1, for any n */
KERNEL(double, series_squared_increments, (int n, const double *a), (n, a)) {
    v4 sums = splat(0);
    int t = 1;
    for (; t + 4 <= n; t += 4) sums += (AT(a + t) - AT(a + t - 1)) * (AT(a + t) - AT(a + t - 1));
    for (; t < n; t++) sums[0] += (a[t] - a[t - 1]) * (a[t] - a[t - 1]);
    return total(sums);
}
