/* Whole series of random variates, from four generators that run side by side.
 *
 * Each lane is Doty-Humphrey's SFC64, like the chain's own generator, which gives it a random state
 * for every series. So nothing here has to be saved with a chain.
 */
#include "simd.h"

enum { SEED_WORDS = 12 };

typedef struct {
    bits4 a, b, c, counter;
} stream4;

INLINE stream4 seeded(const unsigned long long *seed) {
    const bits4 *words = (const bits4 *)seed;
    return (stream4){words[0], words[1], words[2], {0}};
}

INLINE bits4 next_words(stream4 *s) {
    const bits4 words = s->a + s->b + s->counter;
    s->counter += 1;
    s->a = s->b ^ (s->b >> 11);
    s->b = s->c + (s->c << 3);
    s->c = (s->c << 24 | s->c >> 40) + words;
    return words;
}

/* Strictly between 0 and 1, from the highest 52 bits. */
INLINE v4 to_uniform(bits4 words) { return (v4)(words >> 12 | (bits4)splat(1)) - (1 - 0x1p-53); }

/* Of an angle within pi / 4 of zero, by their Taylor series, which are then right to rounding. */
INLINE void sine_and_cosine(v4 angle, v4 *sine, v4 *cosine) {
    const v4 square = angle * angle;
    v4 odd = splat(0), even = splat(0);
    double coefficient = -1. / 1307674368000; /* of the power 15 */
    UNROLL for (int power = 15; power > 0; power -= 2) {
        odd = odd * square + coefficient;
        even = even * square + coefficient * power;
        coefficient *= -power * (power - 1);
    }
    *sine = angle * odd;
    *cosine = even;
}

/* Write the first `count` of four values, or all. */
INLINE void put_some(v4 values, int count, double *out) {
    if (count >= 4) AT(out) = values;
    else
        for (int lane = 0; lane < count; lane++) out[lane] = values[lane];
}

/* Overwrite `out`, which is (count), by uniform variates. `seed` is (SEED_WORDS) random words. */
KERNEL(void, random_uniforms, (const unsigned long long *seed, int count, double *out),
       (seed, count, out)) {
    stream4 stream = seeded(seed);
    for (int t = 0; t < count; t += 4)
        put_some(to_uniform(next_words(&stream)), count - t, out + t);
}

/* The same for standard normals, by the method of Box and Muller, which has no branch.
 *
 * Doubling the angle gives half the circle, and a random sign of the radius the other half.
 */
KERNEL(void, random_normals, (const unsigned long long *seed, int count, double *out),
       (seed, count, out)) {
    enum { BATCH = 32 }; /* of the radii, which come first so that their long waits overlap */
    stream4 stream = seeded(seed);
    for (int begin = 0; begin < count; begin += 8 * BATCH) {
        const int size = count - begin < 8 * BATCH ? (count - begin + 7) / 8 : BATCH;
        v4 radii[BATCH], sine, cosine;
        for (int i = 0; i < size; i++) radii[i] = sqrt4(-2 * log4(to_uniform(next_words(&stream))));
        for (int i = 0, t = begin; i < size; i++, t += 8) {
            const bits4 words = next_words(&stream);
            const v4 radius = (v4)((bits4)radii[i] ^ words << 63);
            sine_and_cosine((to_uniform(words) - 0.5) * M_PI_2, &sine, &cosine);
            put_some(2 * radius * sine * cosine, count - t, out + t);
            put_some(radius * (cosine - sine) * (cosine + sine), count - t - 4, out + t + 4);
        }
    }
}

/* The same for squares of standard Cauchy variates. Each is the squared tangent of a uniform angle,
 * or with a random bit the squared cotangent.
 */
KERNEL(void, random_cauchy_squares, (const unsigned long long *seed, int count, double *out),
       (seed, count, out)) {
    stream4 stream = seeded(seed);
    for (int t = 0; t < count; t += 4) {
        const bits4 words = next_words(&stream), is_large = -(words & 1);
        v4 sine, cosine;
        sine_and_cosine(to_uniform(words) * M_PI_4, &sine, &cosine);
        const v4 ratio = blend(is_large, cosine, sine) / blend(is_large, sine, cosine);
        put_some(ratio * ratio, count - t, out + t);
    }
}
