/* Gram matrices, kept as lower triangles in rows `pitch` apart. What lies above is scratch. */
#include "simd.h"

/* The inner products of `count` series. It reads three more, and writes as many more rows. */
KERNEL void gram_fill(int count, ptrdiff_t stride, const double *series, int pitch, double *gram) {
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
 * The first series is the response, from which `taken` times the last one has been subtracted.
 * Its own square is not kept.
 */
KERNEL void gram_eliminate(int last, double variance, double taken, int pitch, double *gram) {
    const double *pivot = gram + (size_t)last * pitch;
    const double information = variance * (pivot[last] > 0 ? pivot[last] : 0);
    const double factor = variance / (1 + information), returned = taken / (1 + information);
    if (information > 0x1p-60) /* less would change nothing but rounding errors */
        for (int i = 1; i < last; i++) {
            double *row = gram + (size_t)i * pitch;
            const double weight = factor * pivot[i];
            for (int j = 0; j <= i; j += 4) AT(row + j) -= weight * AT(pivot + j);
        }
    if (taken != 0)
        for (int i = 1; i < last; i++) gram[(size_t)i * pitch] += returned * pivot[i];
}
