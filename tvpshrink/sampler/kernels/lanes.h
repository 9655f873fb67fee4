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

/* Add P X' to `sums`, and make them the rows of C from `first` on. */
INLINE void lanes_cross(
    const lanes_t *l, lanes_matrices_t m, int t, int first, const int rows, v4 sums[][4]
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

/* Rows of C for one or two states. It then adds the four periods' steps to their variances.
 *
 * Three would fill every register, and GCC would then keep a sum in memory.
 */
INLINE void lanes_cross_states(
    const lanes_t *l, lanes_matrices_t m, const int has_psi, int t, int first, const int rows
) {
    v4 sums[2][4], stepped[2];
    UNROLL for (int r = 0; r < rows; r++) {
        const v4 theta = AT(l->theta + 4 * (first + r));
        double steps = 0;
        UNROLL for (int s = 0; s < 4; s++) {
            steps += has_psi ? l->psi[first + r][t + s] : 1;
            stepped[r] = theta * steps;
            sums[r][s] = stepped[r] * l->x[first + r][t + s];
        }
    }
    lanes_cross(l, m, t, first, rows, sums);
    UNROLL for (int r = 0; r < rows; r++) m.covariance[(first + r) * (m.order + 1)] += stepped[r];
}

INLINE void lanes_cross_all(const lanes_t *l, lanes_matrices_t m, const int has_psi, int t) {
    for (int i = 0; i + 2 <= m.states; i += 2) lanes_cross_states(l, m, has_psi, t, i, 2);
    if (m.states % 2) lanes_cross_states(l, m, has_psi, t, m.states - 1, 1);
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

/* Overwrite the lower triangle `factor` by L, with 1 / F on its diagonal.
 *
 * The determinant gets each product of two F times `unit`, which keeps that from overflowing.
 */
INLINE void lanes_factorise(
    const lanes_t *l, lanes_matrices_t m, int t, double unit, v4 factor[10], product4 *determinant
) {
    v4 sums[10] = {{0}};
    UNROLL for (int s = 0; s < 4; s++) sums[LOWER(s, s)] = AT(l->scale) * l->variance[t + s];
    for (int i = 0; i < m.states; i++)
        UNROLL for (int s = 0; s < 4; s++)
            UNROLL for (int r = 0; r <= s; r++) sums[LOWER(s, r)] += m.cross[i][r] * l->x[i][t + s];
    UNROLL for (int r = 0; r < 4; r++) {
        if (r % 2 == 0) { /* the next F is found at once, so that the two divisions overlap */
            const v4 first = sums[LOWER(r, r)] * unit, between = sums[LOWER(r + 1, r)];
            const v4 both = first * sums[LOWER(r + 1, r + 1)] - between * unit * between;
            factor[LOWER(r, r)] = 1 / sums[LOWER(r, r)];
            factor[LOWER(r + 1, r + 1)] = first / both;
            multiply(determinant, (v4)((bits4)both | sign_of(first)));
        }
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
    const double unit = 1 / l->variance[0];
    product4 determinant = empty_product();
    memset(m.covariance, 0, sizeof(v4) * order * order);
    for (int i = 0; i < n; i++) m.covariance[i * order + i] = AT(l->start + 4 * i);
    for (int t = 0; t < l->periods; t += 4) {
        v4 factor[10];
        if (l->psi) lanes_cross_all(l, m, 1, t);
        else lanes_cross_all(l, m, 0, t);
        lanes_factorise(l, m, t, unit, factor, &determinant);
        if (l->visited > 1) lanes_cross_series(l, m, t, 2);
        else lanes_cross_series(l, m, t, 1);
        lanes_update(m, factor);
    }
    memset(gram, 0, 6 * sizeof(v4));
    for (int i = 0; i <= l->visited; i++)
        for (int j = 0; j <= i; j++)
            AT(gram + 4 * LOWER(i, j)) =
                -m.covariance[(n + i) * order + n + j] * (i == j && i ? ROUNDED_UP : 1);
    AT(out) = -0.5 * (log_product(&determinant) - l->periods / 2 * log(unit) + AT(gram));
}
