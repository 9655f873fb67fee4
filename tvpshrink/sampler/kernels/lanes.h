/* The likelihoods of four versions of a small random-walk regression, one in each vector lane.
 *
 * Each lane runs the filter of kalman.h, with its own `theta` and `start`, on
 *
 *     response   y_t - factor_0 offset_0t - factor_1 offset_1t,   error variance  scale variance_t
 *
 * The regressors of the visited states are filtered too, as if they were the response.
 *
 * Four periods are taken in at once, so that each element of the covariance P that is fetched
 * serves four multiplications. With X their regressors and Q the steps made up to each of them,
 *
 *     C = (P + Q) X',    Cov(y) = X C + diag(variance) = L F L',    U = C L'^-1,    P -= U F^-1 U'.
 *
 * P has a further row for each filtered series, which holds minus its mean of the states. That row
 * of C is then the series less its forecast, that of U its innovations, and the corner of P
 * collects minus their Gram matrix. So one update does all.
 */
#include "simd.h"

typedef struct {
    int periods;              /* a multiple of four */
    int count;                /* of the states */
    int visited;              /* the first one or two, whose regressors enter the Gram matrix */
    const double **x;         /* (count) regressors */
    double *theta;            /* (count, 4) variances of the increments */
    const double **psi;       /* (count) as in kalman.h, or NULL if all are 1 */
    double *start;            /* (count, 4) variances at time 0 */
    const double *y;          /* (periods) */
    double *offset[2];        /* (periods) each */
    double factor[2][4];      /* of each offset, by lane */
    const double *variance;   /* (periods) */
    double scale[4];          /* of the error variance, by lane */
    double *work;             /* ((count + 3) (count + 7), 4) */
} lanes_t;

/* The matrices of a pass, whose elements are vectors. */
typedef struct {
    int states, order;  /* the order counts the series too */
    v4 *covariance;     /* (order, order) P */
    v4 (*cross)[4];     /* (order) C, and then U */
} lanes_matrices_t;

/* The sum of psi from period t to each of the four. */
INLINE v4 lanes_steps(const lanes_t *l, int i, int t) {
    v4 none = splat(0);
    return l->psi ? running_sums(AT(l->psi[i] + t), &none) : (v4){1, 2, 3, 4};
}

/* Add P X' to `sums`, and make them the rows of C from `first` on. */
INLINE void lanes_cross(
    const lanes_t *l, lanes_matrices_t m, int t, int first, const int rows, v4 sums[3][4]
) {
    const v4 *column = m.covariance + first * m.order;
    for (int j = 0; j < m.states; j++, column++) {
        const double *x = l->x[j] + t;
        UNROLL for (int s = 0; s < 4; s++)
            UNROLL for (int r = 0; r < rows; r++) sums[r][s] += column[r * m.order] * x[s];
    }
    UNROLL for (int r = 0; r < rows; r++)
        UNROLL for (int s = 0; s < 4; s++) m.cross[first + r][s] = sums[r][s];
}

/* Rows of C for up to three states. It then adds the four periods' steps to their variances. */
INLINE void lanes_cross_states(
    const lanes_t *l, lanes_matrices_t m, int t, int first, const int rows
) {
    v4 sums[3][4];
    UNROLL for (int r = 0; r < rows; r++) {
        const v4 stepped = lanes_steps(l, first + r, t) * AT(l->x[first + r] + t);
        UNROLL for (int s = 0; s < 4; s++) sums[r][s] = AT(l->theta + 4 * (first + r)) * stepped[s];
    }
    lanes_cross(l, m, t, first, rows, sums);
    UNROLL for (int i = first; i < first + rows; i++)
        m.covariance[i * m.order + i] += AT(l->theta + 4 * i) * lanes_steps(l, i, t)[3];
}

/* Rows of C for the response and the visited regressors. */
INLINE void lanes_cross_series(const lanes_t *l, lanes_matrices_t m, int t, const int visited) {
    v4 sums[3][4];
    UNROLL for (int s = 0; s < 4; s++) {
        sums[0][s] = l->y[t + s] - AT(l->factor[0]) * l->offset[0][t + s]
                                 - AT(l->factor[1]) * l->offset[1][t + s];
        UNROLL for (int r = 0; r < visited; r++) sums[r + 1][s] = splat(l->x[r][t + s]);
    }
    lanes_cross(l, m, t, m.states, visited + 1, sums);
}

/* Overwrite the lower triangle `factor` by L, with 1 / F on its diagonal. */
INLINE void lanes_factorise(
    const lanes_t *l, lanes_matrices_t m, int t, v4 factor[10], product4 *determinant
) {
    v4 sums[10] = {{0}};
    UNROLL for (int s = 0; s < 4; s++) sums[LOWER(s, s)] = AT(l->scale) * l->variance[t + s];
    for (int i = 0; i < m.states; i++)
        UNROLL for (int s = 0; s < 4; s++)
            UNROLL for (int r = 0; r <= s; r++) sums[LOWER(s, r)] += m.cross[i][r] * l->x[i][t + s];
    UNROLL for (int r = 0; r < 4; r++) {
        factor[LOWER(r, r)] = 1 / sums[LOWER(r, r)];
        multiply(determinant, sums[LOWER(r, r)]);
        UNROLL for (int s = r + 1; s < 4; s++) {
            factor[LOWER(s, r)] = sums[LOWER(s, r)] * factor[LOWER(r, r)];
            UNROLL for (int q = r + 1; q <= s; q++)
                sums[LOWER(s, q)] -= factor[LOWER(s, r)] * sums[LOWER(q, r)];
        }
    }
}

/* Overwrite C by U, and take U F^-1 U' from P. */
INLINE void lanes_update(lanes_matrices_t m, const v4 factor[10]) {
    for (int i = 0; i < m.order; i++) {
        v4 own[4], gain[4], *row = m.covariance + i * m.order, *column = m.covariance + i;
        v4 diagonal = row[i];
        UNROLL for (int s = 0; s < 4; s++) {
            own[s] = m.cross[i][s];
            UNROLL for (int r = 0; r < s; r++) own[s] -= factor[LOWER(s, r)] * own[r];
            gain[s] = own[s] * factor[LOWER(s, s)];
            diagonal -= gain[s] * own[s];
            m.cross[i][s] = own[s];
        }
        row[i] = diagonal;
        for (int j = 0; j < i; j++, column += m.order) {
            v4 element = row[j];
            UNROLL for (int s = 0; s < 4; s++) element -= gain[s] * m.cross[j][s];
            *column = row[j] = element;
        }
    }
}

/* Overwrite `out`, which is (4), by the log likelihoods -sum_t (log F_t + v_t^2 / F_t) / 2.
 *
 * `gram` is (6, 4), and gets the lower triangle of the Gram matrix of the response and the visited
 * regressors, all whitened, with zeros for an absent second one.
 */
KERNEL(void, lanes_likelihood, (const lanes_t *lanes, double *out, double *gram),
       (lanes, out, gram)) {
    const lanes_t copy = *lanes, *l = &copy; /* the compiler knows that no store changes a copy */
    const int n = l->count, order = n + 1 + l->visited;
    const lanes_matrices_t m = {n, order, (v4 *)l->work + 4 * order, (v4(*)[4])l->work};
    product4 determinant = empty_product();
    memset(m.covariance, 0, sizeof(v4) * order * order);
    for (int i = 0; i < n; i++) m.covariance[i * order + i] = AT(l->start + 4 * i);
    for (int t = 0; t < l->periods; t += 4) {
        v4 factor[10];
        int i = 0;
        for (; i + 3 <= n && i + 4 != n; i += 3) lanes_cross_states(l, m, t, i, 3);
        for (; i + 2 <= n; i += 2) lanes_cross_states(l, m, t, i, 2);
        if (i < n) lanes_cross_states(l, m, t, i, 1);
        lanes_factorise(l, m, t, factor, &determinant);
        if (l->visited > 1) lanes_cross_series(l, m, t, 2);
        else lanes_cross_series(l, m, t, 1);
        lanes_update(m, factor);
    }
    memset(gram, 0, 6 * sizeof(v4));
    for (int i = 0; i <= l->visited; i++)
        for (int j = 0; j <= i; j++)
            AT(gram + 4 * LOWER(i, j)) =
                -m.covariance[(n + i) * order + n + j] * (i == j && i ? ROUNDED_UP : 1);
    AT(out) = -0.5 * (log_product(&determinant) + AT(gram));
}
