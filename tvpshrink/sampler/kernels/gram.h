/* Gram matrices, kept as lower triangles in rows `pitch` apart. What lies above is scratch. */
#include "simd.h"

/* gram_ij = sum_t series_it series_jt for j <= i < count, where `series` is (count + 3, stride).
 *
 * It works in tiles, so it reads up to three series too many and writes up to two rows too many.
 * `pitch` is at least `count` rounded up to a multiple of four.
 */
KERNEL(void, gram_fill,
       (int count, ptrdiff_t stride, const double *series, int pitch, double *gram),
       (count, stride, series, pitch, gram)) {
    for (int i = 0; i < count; i += 3)
        for (int j = 0; j < i + 3 && j < count; j += 4) {
            const double *a = series + i * stride, *b = series + j * stride;
            v4 sums[3][4] = {{{0}}};
            for (const double *end = a + stride; a < end; a += 4, b += 4)
                for (int c = 0; c < 4; c++)
                    for (int r = 0; r < 3; r++)
                        sums[r][c] += AT(a + r * stride) * AT(b + c * stride);
            for (int r = 0; r < 3; r++) AT(gram + (size_t)(i + r) * pitch + j) = totals(sums[r]);
        }
    for (int i = 1; i < count; i++) gram[(size_t)i * pitch + i] *= ROUNDED_UP;
}

/* Integrate out the coefficient of the last series, `last`, under the prior N(0, variance).
 *
 * Series 0 is the response, which has lost `subtracted` times the last series already. With l for
 * `last` and q = 1 + variance G_ll, it overwrites rows 1 to l - 1 by
 *
 *     G_ij -= variance G_li G_lj / q,    and further    G_i0 += subtracted G_li / q.
 *
 * G_00 is not kept, and row l stays, for drawing the coefficient later.
 */
KERNEL(void, gram_eliminate,
       (int last, double variance, double subtracted, int pitch, double *gram),
       (last, variance, subtracted, pitch, gram)) {
    const double *pivot = gram + (size_t)last * pitch;
    const double information = variance * (pivot[last] > 0 ? pivot[last] : 0);
    const double factor = variance / (1 + information), returned = subtracted / (1 + information);
    if (information > 0x1p-60) /* less would change nothing but rounding errors */
        for (int i = 1; i < last; i++) {
            double *row = gram + (size_t)i * pitch;
            const double weight = factor * pivot[i];
            for (int j = 0; j <= i; j += 4) AT(row + j) -= weight * AT(pivot + j);
        }
    if (subtracted != 0)
        for (int i = 1; i < last; i++) gram[(size_t)i * pitch] += returned * pivot[i];
}
