/* Arithmetic on series whose length n is a multiple of four. */
#include "simd.h"

KERNEL double series_dot(int n, const double *a, const double *b) {
    v4 sums[4] = {{0}};
    int t = 0;
    for (; t + 16 <= n; t += 16)
        for (int i = 0; i < 4; i++) sums[i] += AT(a + t + 4 * i) * AT(b + t + 4 * i);
    for (; t < n; t += 4) sums[0] += AT(a + t) * AT(b + t);
    return total((sums[0] + sums[1]) + (sums[2] + sums[3]));
}

/* out += factor * a */
KERNEL void series_add(int n, double factor, const double *a, double *out) {
    for (int t = 0; t < n; t += 4) AT(out + t) += factor * AT(a + t);
}

/* out += x * (level + root * path) */
KERNEL void series_add_term(
    int n, const double *x, double level, double root, const double *path, double *out
) {
    for (int t = 0; t < n; t += 4) AT(out + t) += AT(x + t) * (level + root * AT(path + t));
}

/* out = a * b */
KERNEL void series_multiply(int n, const double *a, const double *b, double *out) {
    for (int t = 0; t < n; t += 4) AT(out + t) = AT(a + t) * AT(b + t);
}

/* out = exp(factor * a) */
KERNEL void series_exp(int n, double factor, const double *a, double *out) {
    for (int t = 0; t < n; t += 4) AT(out + t) = exp4(factor * AT(a + t));
}

/* out = sqrt(a) */
KERNEL void series_sqrt(int n, const double *a, double *out) {
    for (int t = 0; t < n; t += 4) AT(out + t) = sqrt4(AT(a + t));
}
