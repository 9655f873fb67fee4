/* Hamiltonian dynamics of the path h, split around a Gaussian approximation N(centre, M^-1).
 *
 * M is the tridiagonal precision of the AR(1) prior plus diag(curvature), and is also the mass
 * matrix. The potential is (h - centre)' M (h - centre) / 2 plus the remainder
 *
 *     R(h) = sum_t (e_t^2 exp(-h_t) + weight_t h_t) / 2 + slope_t h_t - curvature_t h_t^2 / 2.
 */
#include "simd.h"

typedef struct {
    int periods;
    double mu, phi, sigma2;
    const double *square;     /* e_t^2 */
    const double *weight;     /* of the period in the likelihood; 0 if unobserved */
    const double *curvature;  /* of the approximate log likelihood */
    const double *slope;      /* of the same, at h = 0 */
    double *pivot;            /* 1 / D, where M = L D L' */
    double *link;             /* minus the elements below the unit diagonal of L */
    double *centre;           /* the mean of the approximation */
    double *position;         /* h - centre */
    double *velocity;         /* M^-1 times the momentum */
    double *force;            /* -M^-1 times the gradient of R */
} hamiltonian_t;

/* Every series is zero from `periods` to the next multiple of four, and the last six, which the
 * kernel overwrites, for four more.
 */

/* x_t += link_t x_(t+1), from the end. Taking two steps at once halves the wait for the last. */
INLINE void solve_upper(const hamiltonian_t *m, double *restrict x) {
    const double *link = m->link;
    double later = 0;
    for (int t = (m->periods - 1) | 1; t > 0; t -= 2) {
        const double first = x[t - 1] + link[t - 1] * x[t];
        x[t] += link[t] * later;
        x[t - 1] = later = first + link[t - 1] * link[t] * later;
    }
}

/* x = M^-1 x */
INLINE void solve(const hamiltonian_t *m, double *restrict x) {
    const double *link = m->link;
    double carried = 0;
    for (int t = 0; t < m->periods; t += 2) {
        const double second = x[t + 1] + link[t] * x[t];
        x[t] = (x[t] + carried) * m->pivot[t];
        x[t + 1] = (second + link[t] * carried) * m->pivot[t + 1];
        carried = link[t + 1] * second + link[t + 1] * link[t] * carried;
    }
    solve_upper(m, x);
}

/* Overwrite `pivot`, `link` and `centre`. */
INLINE void factorise(const hamiltonian_t *m) {
    const int last = m->periods - 1;
    const double inverse = 1 / m->sigma2, off = m->phi * inverse;
    /* Pivots are ratios of leading minors, whose recursion need not wait for a division. */
    double minor = 1, before = 0;
    for (int t = 0; t <= last; t++) {
        const double diagonal = 1 + m->phi * m->phi * ((t < last) - (t == 0))
                              + m->curvature[t] * m->sigma2;
        const double next = diagonal * minor - m->phi * m->phi * before, ratio = minor / next;
        m->pivot[t] = ratio * m->sigma2;
        m->link[t] = t < last ? off * m->pivot[t] : 0;
        m->centre[t] = m->slope[t] - m->curvature[t] * m->mu;
        before = minor, minor = next;
        if (t % 8 == 7) before = ratio, minor = 1; /* rescale, long before they overflow */
    }
    solve(m, m->centre);
    for (int t = 0; t <= last; t++) m->centre[t] += m->mu;
}

/* The potential plus velocity' M velocity / 2. */
INLINE double energy(const hamiltonian_t *m) {
    v4 sum = splat(0);
    for (int t = 0; t < m->periods; t += 4) {
        const v4 h = AT(m->centre + t) + AT(m->position + t), pivot = AT(m->pivot + t);
        const v4 x = AT(m->position + t) - AT(m->link + t) * AT(m->position + t + 1);
        const v4 v = AT(m->velocity + t) - AT(m->link + t) * AT(m->velocity + t + 1);
        sum += (x * x + v * v) / blend((bits4)(pivot > 0), pivot, splat(1));
        sum += AT(m->square + t) * exp4(-h);
        sum += h * (AT(m->weight + t) + 2 * AT(m->slope + t) - AT(m->curvature + t) * h);
    }
    return total(sum) / 2;
}

/* The exact flow of the Gaussian part. */
INLINE void rotate(const hamiltonian_t *m, double angle) {
    const double c = cos(angle), s = sin(angle);
    for (int t = 0; t < m->periods; t += 4) {
        const v4 x = AT(m->position + t), v = AT(m->velocity + t);
        AT(m->position + t) = c * x + s * v;
        AT(m->velocity + t) = c * v - s * x;
    }
}

/* Start from h with standard normals in `velocity`, and return the fall in energy.
 *
 * Each of the `leaps` leapfrog steps is an exact rotation by angle / leaps, with the force of R
 * applied halfway. The path ends at `centre` + `position`.
 */
KERNEL(double, hamiltonian_flow, (const hamiltonian_t *m, const double *h, double angle, int leaps),
       (m, h, angle, leaps)) {
    const double step = angle / leaps;
    factorise(m);
    for (int t = 0; t < m->periods; t++) {
        m->position[t] = h[t] - m->centre[t];
        m->velocity[t] *= sqrt(m->pivot[t]);
    }
    solve_upper(m, m->velocity);
    const double before = energy(m);
    for (int leap = 0; leap < leaps; leap++) {
        rotate(m, leap ? step : step / 2);
        for (int t = 0; t < m->periods; t += 4) {
            const v4 here = AT(m->centre + t) + AT(m->position + t);
            AT(m->force + t) = (AT(m->square + t) * exp4(-here) - AT(m->weight + t)) / 2
                             - AT(m->slope + t) + AT(m->curvature + t) * here;
        }
        solve(m, m->force);
        for (int t = 0; t < m->periods; t += 4) AT(m->velocity + t) += step * AT(m->force + t);
    }
    rotate(m, step / 2);
    return before - energy(m);
}
