/* Run every kernel on fixed inputs, where no Python is at hand: on another CPU or compiler.
 *
 * A line of output has the name of a case, a digest of what it computed, and the CPU seconds of
 * one call. The argument, if any, is how many seconds to spend on timing each case.
 */
#include <stdio.h>
#include <time.h>

#include "aligned.h"
#include "evidence.h"
#include "gram.h"
#include "hamiltonian.h"
#include "increments.h"
#include "kalman.h"
#include "lanes.h"
#include "mixture.h"
#include "random.h"
#include "series.h"
#include "transport.h"

enum { T = 400, WIDEST = 40, SIZE = (T + 4) * WIDEST, INPUTS = 4, OUTPUTS = 8 };
static double *in[INPUTS], *out[OUTPUTS]; /* SIZE each; the inputs lie between 0.5 and 1.5 */
static const double *rows[WIDEST];        /* series in in[0] */

static void filter(int states, int is_dynamic) {
    const kalman_t k = {
        .periods = T, .states = states, .width = (states + 3) / 4 * 4, .x = in[0], .theta = in[1],
        .psi = is_dynamic ? rows : NULL, .start = in[2], .gain = out[0], .precision = out[1],
        .innovation = out[2], .mean = out[3], .covariance = out[4], .work = out[5]};
    kalman_run(&k, in[3], in[1]);
    kalman_solve(&k, out[6]);
}

static void static_filter(int states) { filter(states, 0); }

static void whiten(int states) {
    const kalman_t k = {
        .periods = T, .states = states, .width = states, .x = in[0], .gain = out[0],
        .precision = out[1]};
    const kalman_t gathered = {.periods = T, .width = states, .x = out[7]};
    filter(states, 0);
    kalman_gather(&gathered, rows);
    out[6][T] = out[7][5 * states + 2];
    memcpy(out[7], in[2], 24 * T * sizeof(double));
    kalman_whiten(&k, 24, T, out[7], out[5]);
}

static void increments(int states) {
    const backward_t b = {
        .periods = T, .states = states, .width = states, .x = in[0], .gain = out[0],
        .precision = out[1], .innovation = out[2], .score = out[3], .information = out[4],
        .work = out[5]};
    filter(states, 1);
    backward_profile(&b, 1, out[6], out[6] + T + 4);
    jump_gains(T, 0.5, 2, 0.1, in[1], in[2], in[3], out[7]);
    out[7][T] = backward_log_likelihood(&b) + sum_log1p(T, 0.3, in[0]);
    memset(out[3], 0, states * sizeof(double));
    memset(out[4], 0, states * states * sizeof(double));
    for (int t = T - 1; t >= 0; t--) {
        backward_period(&b, t);
        backward_widen(&b, t % states, 0.01);
    }
}

static void lanes(int count, int is_dynamic) {
    const lanes_t l = {
        .periods = T, .count = count, .visited = 2, .x = rows, .theta = in[1],
        .psi = is_dynamic ? rows : NULL, .start = in[2], .y = in[3], .offset = {in[1], in[2]},
        .variance = in[2], .factor = {{0, 1, 0, 1}, {0, 0, 1, 1}}, .scale = {1, 2, 3, 4},
        .work = out[0]};
    const evidence_t e = {.count = {2, 2}, .subtracted = {1, -1}, .variance = {{1, 2}, {3, 4}}};
    lanes_likelihood(&l, out[1], out[2]);
    evidence_add(&e, out[2], out[3], out[1]);
}

static void static_lanes(int count) { lanes(count, 0); }

static void dynamic_lanes(int count) { lanes(count, 1); }

static void gram(int count) {
    gram_fill(count, T, in[0], WIDEST, out[0]);
    for (int last = count - 1; last > 1; last--) gram_eliminate(last, 0.5, 0.1, WIDEST, out[0]);
}

static void mixture(int periods) {
    const mixture_t m = {
        .square = in[0], .log_square = out[0], .mixed = out[1], .uniform = in[1], .mean = out[2],
        .precision = out[3]};
    mixture_prepare(&m, periods);
    out[4][0] = mixture_weigh(&m, 0, periods, in[2], 1);
}

static void transport(int periods) {
    const transport_t m = {
        .periods = periods, .present = 2, .mu = 0.4, .phi = {0.9, 0.5, -0.3, 0.99},
        .sigma2 = {0.1, 1, 0.3, 0.01}, .h = in[0], .square = in[1], .weight = in[2],
        .curvature = in[1], .slope = in[3], .spread = out[0], .paths = out[1]};
    transport_paths(&m, out[2]);
}

static void hamiltonian(int periods) {
    const hamiltonian_t m = {
        .periods = periods, .mu = 0.4, .phi = 0.9, .sigma2 = 0.2, .square = in[1], .weight = in[2],
        .curvature = in[1], .slope = in[3], .pivot = out[0], .link = out[1], .centre = out[2],
        .position = out[3], .velocity = out[4], .force = out[5]};
    memcpy(m.velocity, in[3], periods * sizeof(double));
    out[6][0] = hamiltonian_flow(&m, in[0], 1, 4);
}

static void variates(int count) {
    unsigned long long seed[SEED_WORDS];
    memcpy(seed, in[0], sizeof seed);
    random_uniforms(seed, count, out[0]);
    random_normals(seed, count, out[1]);
    random_cauchy_squares(seed, count, out[2]);
}

static void series(int n) {
    const double *a = in[0], *b = in[1], *c = in[2];
    series_fill(n, 0.5, out[0]);
    series_add(n, 2, a, out[0]);
    series_add_term(n, a, 0.3, 0.7, b, out[0]);
    series_scale(n, c, out[0]);
    series_add_scaled(n, a, b, out[0]);
    series_multiply(n, a, b, out[1]);
    series_exp(n, -3, a, out[2]);
    series_accumulate(n, 1, out[2]);
    series_add_double_sum(n, 1e-4, 1, 2, a, b, out[1]);
    series_add_scaled_double_sum(n, 1e-4, 1, 2, a, b, c, out[1]);
    out[3][0] = series_dot(n, a, b) + series_weighted_dot(n, a, b, c) + series_least(n, a);
    out[3][1] = series_sum(n - 1, a) + series_squared_increments(n, a);
    out[3][2] = series_log_density(n, a, b, c);
}

static const struct {
    const char *name;
    void (*run)(int);
    int size;
} CASES[] = {
    {"filter", static_filter, 4}, {"filter", static_filter, 8}, {"filter", static_filter, 12},
    {"filter", static_filter, 40}, {"whiten", whiten, 8}, {"increments", increments, 4},
    {"increments", increments, 16}, {"lanes", static_lanes, 3}, {"lanes", static_lanes, 6},
    {"lanes", static_lanes, 10}, {"lanes", static_lanes, 12}, {"dynamic_lanes", dynamic_lanes, 3},
    {"gram", gram, 36}, {"mixture", mixture, T}, {"transport", transport, T},
    {"hamiltonian", hamiltonian, T}, {"variates", variates, T}, {"series", series, T}};

/* A sum of all outputs under uneven weights, so that a value in the wrong place shows. */
static double digest(void) {
    double sum = 0;
    for (int i = 0; i < OUTPUTS; i++)
        for (int t = 0; t < SIZE; t++) sum += out[i][t] * in[i % INPUTS][t];
    return sum;
}

/* The least CPU time of a call over batches, which other processes disturb least. */
static double seconds_a_call(void (*run)(int), int size, double budget) {
    enum { BATCH = 50 };
    double least = INFINITY;
    for (double spent = 0; spent < budget;) {
        const clock_t start = clock();
        for (int i = 0; i < BATCH; i++) run(size);
        const double seconds = (double)(clock() - start) / CLOCKS_PER_SEC;
        spent += seconds;
        if (seconds > 0) least = fmin(least, seconds / BATCH);
    }
    return least;
}

int main(int count, char **arguments) {
    const size_t bytes = SIZE * sizeof(double);
    const double budget = count > 1 ? atof(arguments[1]) : 0;
    unsigned long long state = 1; /* of Knuth's linear congruential generator */
    for (int i = 0; i < INPUTS; i++) {
        in[i] = allocate_aligned(bytes);
        for (int t = 0; t < SIZE; t++) {
            state = state * 6364136223846793005ULL + 1442695040888963407ULL;
            in[i][t] = 0.5 + (double)(state >> 12) * 0x1p-52;
        }
    }
    for (int i = 0; i < OUTPUTS; i++) out[i] = allocate_aligned(bytes);
    for (int i = 0; i < WIDEST; i++) rows[i] = in[0] + i * (T + 4);
    for (size_t c = 0; c < sizeof CASES / sizeof *CASES; c++) {
        for (int i = 0; i < OUTPUTS; i++) memset(out[i], 0, bytes);
        CASES[c].run(CASES[c].size);
        printf("%s_%d %.17g", CASES[c].name, CASES[c].size, digest());
        printf(" %g\n", seconds_a_call(CASES[c].run, CASES[c].size, budget));
    }
    for (int i = 0; i < INPUTS; i++) free_aligned(in[i]);
    for (int i = 0; i < OUTPUTS; i++) free_aligned(out[i]);
    return 0;
}
