"""The C kernels, built alone for each instruction set, against dense algebra."""

import ctypes
import re
import shlex
import subprocess
import sysconfig
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from numpy._core._multiarray_umath import __cpu_features__
from numpy.testing import assert_allclose
from scipy import stats

from tests.sampler import dense
from tvpshrink.sampler import kernels

FOLDER = Path(kernels.__file__).parent
PERIODS, STRIDE = 21, 24
BUILDS = {"portable": ["-O1"], "vector": ["-O2", "-mavx2", "-mfma", "-ffp-contract=fast"]}


@pytest.fixture(scope="module", params=["portable", "vector"])
def library(request, tmp_path_factory):
    """The vector build has AVX2 and fuses multiplications with additions, which needs -O2."""
    if request.param == "vector" and not all(map(__cpu_features__.get, ("AVX2", "FMA3"))):
        pytest.skip("This CPU has no AVX2.")
    folder = tmp_path_factory.mktemp("kernels")
    source = "".join(f'#include "{header}"\n' for header in sorted(FOLDER.glob("*.h")))
    compiler = shlex.split(sysconfig.get_config_var("CC"))
    exported = ["-shared", "-fPIC", "-DLINKAGE=", "-DONE_VERSION"]
    flags = [*exported, *BUILDS[request.param], "-w", "-xc", "-", "-lm"]
    subprocess.run([*compiler, *flags, "-o", folder / "k.so"], input=source, text=True, check=True)
    built = ctypes.CDLL(folder / "k.so")
    built.mixture_weigh.restype = built.hamiltonian_flow.restype = ctypes.c_double
    built.series_log_density.restype = ctypes.c_double
    return built


@pytest.fixture
def rng():
    return np.random.default_rng(1)


def pointer(array):
    """It keeps the array alive."""
    return array.ctypes.data_as(ctypes.c_void_p)


def struct(header, **fields):
    """The struct of a header. Arrays become pointers and tuples are laid out in place."""
    body = re.search(r"typedef struct \{(.*?)\}", (FOLDER / header).read_text(), re.S)[1]
    names = re.findall(r"(\w+)(?:\[\d\])*[,;]", re.sub(r"/\*.*?\*/", "", body))
    kinds = {int: ctypes.c_int, float: ctypes.c_double, np.ndarray: ctypes.c_void_p}
    kinds[type(None)] = ctypes.c_void_p

    def plain(value):
        if isinstance(value, tuple):
            return tuple(map(plain, value))
        return value.ctypes.data if isinstance(value, np.ndarray) else value

    def kind(value):
        return kind(value[0]) * len(value) if isinstance(value, tuple) else kinds[type(value)]

    layout = [(name, kind(fields[name])) for name in names]
    made = type("Struct", (ctypes.Structure,), {"_fields_": layout})(
        *(plain(fields[name]) for name in names)
    )
    made.arrays = fields
    return ctypes.byref(made)


def padded(series, length=STRIDE + 4):
    series = np.asarray(series, float)
    padding = [(0, 0)] * (series.ndim - 1) + [(0, length - series.shape[-1])]
    return np.ascontiguousarray(np.pad(series, padding))


def test_the_vector_exponential_is_right_to_rounding_over_the_whole_range(library):
    x = np.r_[np.linspace(-706, 708, 9996), -1e9, -800, 710, np.nan]
    out = np.empty_like(x)
    library.series_exp(len(x), ctypes.c_double(1), pointer(x), pointer(out))
    assert_allclose(out, np.r_[np.exp(x[:-2]), np.inf, np.nan], rtol=1e-15)


def with_ones(series):
    """Variances, which are 1 in the padding."""
    return padded(series - 1) + 1


def addresses(rows):
    return np.array([row.ctypes.data for row in rows])


@pytest.mark.parametrize("has_psi", [False, True])
@pytest.mark.parametrize("states", [*range(14), 18, 20, 27])
def test_the_filter_solves_and_whitens_as_the_dense_covariance_does(library, rng, states, has_psi):
    width = max(-(-states // 4) * 4, 4)
    x, y = rng.normal(size=(PERIODS, width)), rng.normal(size=PERIODS)
    theta, start = rng.exponential(size=(2, width)) * (np.arange(width) < states)
    variance = rng.exponential(size=PERIODS)
    psi, columns = rng.exponential(size=(width, STRIDE)), padded(x.T)
    rows, mean, spread = np.zeros((STRIDE + 4, width)), np.zeros(width), np.zeros((width, width))
    kernel = struct(
        "kalman.h", periods=PERIODS, states=states, width=width, x=rows, theta=theta, start=start,
        gain=np.zeros_like(rows), precision=padded([]), innovation=padded([]), mean=mean,
        covariance=spread, work=np.zeros(5 * width), psi=addresses(psi) if has_psi else None,
    )  # fmt: skip
    steps = theta[:, None] * psi[:, :PERIODS] if has_psi else theta
    solved, series = np.zeros(PERIODS), padded(rng.normal(size=(12, PERIODS)), STRIDE)
    covariance = dense.response_covariance(x, steps, start, variance)
    whitened = np.linalg.solve(np.linalg.cholesky(covariance), series[:, :PERIODS].T).T
    means, covariances = dense.state_posterior(y, x, steps, start, variance)

    library.kalman_gather(kernel, pointer(addresses(columns)))
    library.kalman_run(kernel, pointer(padded(y)), pointer(with_ones(variance)))
    library.kalman_solve(kernel, pointer(solved))
    library.kalman_whiten(kernel, 12, STRIDE, pointer(series), pointer(np.zeros(12 * width)))

    run = (pointer(kernel._obj.arrays[name]) for name in ("innovation", "precision"))
    density = library.series_log_density(STRIDE, *run, pointer(padded(np.ones(PERIODS))))
    assert density == pytest.approx(dense.log_density(y, covariance), rel=1e-11)
    assert_allclose(solved, np.linalg.solve(covariance, y), atol=1e-12)
    assert_allclose(series, padded(whitened, STRIDE), atol=1e-12)
    assert_allclose(mean, means[:, -1], atol=1e-12)
    assert_allclose(spread, covariances[:, -1, :, -1], atol=1e-11)


@pytest.mark.parametrize("states", [1, 3, 6, 12, 14])
def test_the_backward_pass_follows_changes_of_the_increments_variances(library, rng, states):
    width = -(-states // 4) * 4
    x, y = rng.normal(size=(PERIODS, width)), rng.normal(size=PERIODS)
    is_state, variance = 1.0 * (np.arange(width) < states), rng.exponential(size=PERIODS)
    psi, rows = rng.exponential(size=(width, STRIDE)), padded(x.T).T.copy()
    run = {"periods": PERIODS, "states": states, "width": width, "x": rows}
    run |= {"gain": np.zeros_like(rows), "precision": padded([]), "innovation": padded([])}
    kernel = struct(
        "kalman.h", **run, theta=is_state, start=is_state, psi=addresses(psi),
        mean=np.zeros(width), covariance=np.zeros(width**2), work=np.zeros(5 * width),
    )  # fmt: skip
    r, n = np.zeros(width), np.zeros((states, width))
    backward = struct("increments.h", **run, score=r, information=n, work=np.zeros(width))
    library.kalman_run(kernel, pointer(padded(y)), pointer(with_ones(variance)))

    def log_likelihood():
        steps = is_state[:, None] * psi[:, :PERIODS]
        return dense.log_density(y, dense.response_covariance(x, steps, is_state, variance))

    library.backward_log_likelihood.restype = ctypes.c_double
    total = library.backward_log_likelihood(backward)
    for t in reversed(range(PERIODS)):
        library.backward_period(backward, t)
        for i in rng.integers(states, size=2).tolist():
            delta = rng.exponential() - psi[i, t]
            psi[i, t] += delta
            f = 1 + delta * n[i, i]
            total += (delta * r[i] ** 2 / f - np.log(f)) / 2
            library.backward_widen(backward, i, ctypes.c_double(delta / f))
        assert total == pytest.approx(log_likelihood(), rel=1e-10)


@pytest.mark.parametrize("has_psi", [False, True])
@pytest.mark.parametrize(("count", "visited"), [(1, 1), *product(range(2, 13), (1, 2))])
def test_each_lane_has_its_dense_likelihood_and_gram_matrix(library, rng, count, visited, has_psi):
    psi = rng.exponential(size=(count, STRIDE)) if has_psi else np.ones((count, STRIDE))
    x, (y, *offsets) = rng.normal(size=(count, STRIDE)), rng.normal(size=(3, STRIDE))
    theta, start = rng.exponential(size=(2, count, 4))
    variance, scale, factor = rng.exponential(size=STRIDE), rng.random(4), rng.normal(size=(2, 4))
    kernel = struct(
        "lanes.h", periods=STRIDE, count=count, visited=visited, theta=theta, start=start, y=y,
        x=addresses(x), offset=tuple(offsets), variance=variance,
        factor=tuple(map(tuple, factor.tolist())), scale=tuple(scale.tolist()),
        work=np.zeros(4 * (count + 3) * (count + 7)), psi=addresses(psi) if has_psi else None,
    )  # fmt: skip
    out, gram = np.zeros(4), np.zeros((6, 4))
    library.lanes_likelihood(kernel, pointer(out), pointer(gram))
    for lane in range(4):
        covariance = dense.response_covariance(
            x.T, theta[:, [lane]] * psi, start[:, lane], scale[lane] * variance
        )
        series = np.zeros((3, STRIDE))
        series[: 1 + visited] = [y - factor[:, lane] @ offsets, *x[:visited]]
        assert out[lane] == pytest.approx(dense.log_density(series[0], covariance), rel=1e-11)
        expected = series @ np.linalg.solve(covariance, series.T)
        assert_allclose(gram[:, lane], expected[np.tril_indices(3)], atol=1e-10)


@pytest.mark.parametrize("states", [1, 2])
@pytest.mark.parametrize(("drift", "noise"), [(1e-200, 1e-200), (1e200, 1e200), (1.0, 1e-90)])
def test_both_filters_keep_their_digits_at_extreme_variances(library, rng, states, drift, noise):
    """A product of two variances of the innovations would leave the range of a double."""
    x, y = rng.normal(size=(states, STRIDE)), rng.normal(size=STRIDE) * drift**0.5
    theta, variance = np.full((states, 4), drift), np.full(STRIDE, noise)
    lanes = struct(
        "lanes.h", periods=STRIDE, count=states, visited=1, theta=theta, start=theta, y=y,
        x=addresses(x), offset=(y, y), variance=variance, factor=((0.0,) * 4,) * 2,
        scale=(1.0,) * 4, work=np.zeros(4 * (states + 3) * (states + 7)), psi=None,
    )  # fmt: skip
    rows, own = np.pad(x.T, [(0, 4), (0, 4 - states)]).copy(), padded(theta[:, 0], 4)
    precision, innovation, out = padded([]), padded([]), np.zeros(4)
    kalman = struct(
        "kalman.h", periods=STRIDE, states=states, width=4, x=rows, theta=own, start=own,
        gain=np.zeros_like(rows), precision=precision, innovation=innovation, mean=np.zeros(4),
        covariance=np.zeros(16), work=np.zeros(20), psi=None,
    )  # fmt: skip
    library.lanes_likelihood(lanes, pointer(out), pointer(np.zeros((6, 4))))
    library.kalman_run(kalman, pointer(y), pointer(variance))
    run = pointer(innovation), pointer(precision), pointer(np.ones(STRIDE))
    ones = np.ones(states)
    covariance = dense.response_covariance(x.T, ones, ones, variance / drift)
    expected = dense.log_density(y / drift**0.5, covariance) - STRIDE * np.log(drift) / 2
    assert_allclose([*out, library.series_log_density(STRIDE, *run)], expected, rtol=1e-7)


def test_precisions_that_rounding_made_negative_give_no_density(library):
    precision, ones = np.array([-1.0, 1, 1, 1, -1, 1, 1, 1]), np.ones(8)
    assert np.isnan(library.series_log_density(8, pointer(ones), pointer(precision), pointer(ones)))


def test_the_vector_generators_are_sfc64_under_the_plain_formulas(library, rng):
    seed, size = rng.integers(2**64, size=(3, 4), dtype=np.uint64), 253
    words = []
    for lane in seed.T:
        generator = np.random.SFC64()
        generator.state |= {"state": {"state": np.r_[lane, np.uint64(0)]}}
        words.append(generator.random_raw(64))
    words = np.transpose(words)
    uniform, is_odd = ((words >> 12) + 0.5) / 2**52, words % 2 == 1
    radius = np.sqrt(-2 * np.log(uniform[:32])) * np.where(is_odd[32:], -1, 1)
    angle = (uniform[32:] - 0.5) * np.pi
    expected = {
        "uniforms": uniform,
        "normals": np.c_[radius * np.sin(angle), radius * np.cos(angle)],
        "cauchy_squares": np.tan(uniform * np.pi / 4) ** np.where(is_odd, -2, 2),
    }
    for law, values in expected.items():
        out = np.zeros(size + 3)
        getattr(library, f"random_{law}")(pointer(seed), size, pointer(out))
        assert_allclose(out, np.r_[values.ravel()[:size], 0, 0, 0], rtol=1e-13, atol=1e-14)


def test_the_evidence_sums_the_dense_likelihood_over_the_candidates_that_are_finite(library, rng):
    series, subtracted = rng.normal(size=(4, 3, PERIODS)), rng.normal(size=2)
    variance = np.array([[1e-300, 0.3, 2e3, 0], [0, 0.01, 5, np.inf]])
    log_weight = rng.normal(size=(2, 4))
    kernel = struct(
        "evidence.h", count=(3, 4), subtracted=tuple(subtracted.tolist()),
        variance=tuple(map(tuple, variance.tolist())),
        log_weight=tuple(map(tuple, log_weight.tolist())),
    )  # fmt: skip
    gram = np.array([(each @ each.T)[np.tril_indices(3)] for each in series]).T.copy()
    out, terms = -gram[0] / 2, np.zeros((4, 3, 4))
    library.evidence_add(kernel, pointer(gram), pointer(terms), pointer(out))
    for lane, (rest, *x) in enumerate(series):
        expected, x = np.zeros((4, 3)), np.array(x)
        for b, a in product(range(3), repeat=2):
            covariance = np.eye(PERIODS) + x.T * variance[[0, 1], [a, b]] @ x
            density = dense.log_density(rest + subtracted @ x, covariance)
            expected[b, a] = np.exp(density + log_weight[0, a] + log_weight[1, b])
        assert out[lane] == pytest.approx(np.log(expected.sum()), rel=1e-10)
        assert_allclose(terms[..., lane], expected / expected.max(), rtol=1e-8)


def test_eliminating_from_a_gram_matrix_integrates_coefficients_out(library, rng):
    series, gram, variances = rng.normal(size=(14, STRIDE)), np.zeros((14, 16)), [3e5, 1e-30, 0.2]
    covariance = np.eye(STRIDE) + series[8:11].T * variances @ series[8:11]
    expected = series[:8] @ np.linalg.solve(covariance, series[:8].T)
    subtracted = rng.normal(size=3)
    series[0] -= subtracted @ series[8:11]
    library.gram_fill(11, ctypes.c_ssize_t(STRIDE), pointer(series), 16, pointer(gram))
    for last in (10, 9, 8):
        prior = map(ctypes.c_double, (variances[last - 8], subtracted[last - 8]))
        library.gram_eliminate(last, *prior, 16, pointer(gram))
    assert_allclose(np.tril(gram[:8, :8])[1:], np.tril(expected)[1:], atol=1e-7)


def test_the_mixture_is_close_to_the_log_chi_square_and_picks_its_components_fairly(library, rng):
    size = 200_000
    square, mean, precision = rng.chisquare(1, size), np.zeros(size), np.zeros(size)
    kernel = struct(
        "mixture.h", square=square, log_square=np.log(square), mixed=np.ones(size),
        uniform=rng.random(size), mean=mean, precision=precision,
    )  # fmt: skip
    h = np.zeros(size)
    divergence = library.mixture_weigh(kernel, 0, size, pointer(h), 1) / size
    assert abs(divergence) < 1e-4
    assert stats.kstest((np.log(square) - mean) * np.sqrt(precision), "norm").pvalue > 1e-3


def test_the_mixture_takes_exact_logs_and_leaves_out_squares_near_zero(library, rng):
    square = np.r_[np.exp(rng.uniform(-8, 8, 9996)), 1e300, 1e-290, 1e-9, 0]
    work = {name: np.zeros(10_000) for name in ("log_square", "mixed", "uniform", "mean")}
    library.mixture_prepare(struct("mixture.h", square=square, precision=square, **work), 10_000)
    assert_allclose(work["log_square"][:-1], np.log(square[:-1]), rtol=1e-15)
    assert work["mixed"].tolist() == [1] * 9997 + [0] * 3


@pytest.fixture
def volatility(rng):
    observed = rng.random(PERIODS) > 0.2
    square = rng.chisquare(1, PERIODS) * observed
    series = {"square": square, "weight": observed, "curvature": square / 2}
    series["slope"] = (square - observed) / 2
    return {name: padded(each) for name, each in series.items()}


def approximation(volatility, mu, phi, sigma2):
    """The mean of h and the Cholesky factor of its precision, under the stand-in likelihood."""
    prior = np.linalg.inv(dense.autoregression_covariance(PERIODS, phi, sigma2))
    precision = prior + np.diag(volatility["curvature"][:PERIODS])
    linear = volatility["slope"][:PERIODS] + mu * prior.sum(axis=1)
    return np.linalg.solve(precision, linear), np.linalg.cholesky(precision)


def log_joint(volatility, h, mu, phi, sigma2):
    fit = volatility["weight"][:PERIODS] @ h + volatility["square"][:PERIODS] @ np.exp(-h)
    covariance = dense.autoregression_covariance(PERIODS, phi, sigma2)
    return dense.log_density(h - mu, covariance) - fit / 2


def test_transport_keeps_the_normal_scores_and_weighs_with_the_jacobian(library, rng, volatility):
    phi, sigma2, mu = (0.9, 0.5, -0.3, 0.99), (0.1, 1.0, 0.3, 0.01), -0.4
    h, paths, out = rng.normal(size=PERIODS), np.zeros((PERIODS, 4)), np.zeros(4)
    kernel = struct(
        "transport.h", periods=PERIODS, present=2, mu=mu, phi=phi, sigma2=sigma2, h=h, paths=paths,
        spread=np.zeros_like(paths), **volatility,
    )  # fmt: skip
    library.transport_paths(kernel, pointer(out))
    mean, root = approximation(volatility, mu, phi[2], sigma2[2])
    scores, weights = root.T @ (h - mean), []
    for lane in range(4):
        mean, root = approximation(volatility, mu, phi[lane], sigma2[lane])
        moved = mean + np.linalg.solve(root.T, scores)
        assert_allclose(mu + paths[:, lane], moved, atol=1e-10)
        joint = log_joint(volatility, moved, mu, phi[lane], sigma2[lane])
        weights.append(joint - np.log(np.diag(root)).sum())
    assert_allclose(out - out[0], np.array(weights) - weights[0], atol=1e-9)


def test_the_hamiltonian_flow_reports_the_true_energy_and_nearly_keeps_it(library, rng, volatility):
    parameters = {"mu": -0.4, "phi": 0.9, "sigma2": 0.2}
    mean, root = approximation(volatility, **parameters)
    h, momentum = mean + np.linalg.solve(root.T, rng.normal(size=PERIODS)), rng.normal(size=PERIODS)
    falls = []
    for leaps in (3, 300):
        work = {name: padded([]) for name in ("pivot", "link", "centre", "position", "force")}
        work["velocity"] = padded(momentum)
        kernel = struct("hamiltonian.h", periods=PERIODS, **parameters, **volatility, **work)
        falls.append(library.hamiltonian_flow(kernel, pointer(h), ctypes.c_double(2), leaps))
        moved = (work["centre"] + work["position"])[:PERIODS]
        expected = log_joint(volatility, moved, **parameters)
        expected -= log_joint(volatility, h, **parameters)
        expected += (momentum @ momentum - np.sum((root.T @ work["velocity"][:PERIODS]) ** 2)) / 2
        assert falls[-1] == pytest.approx(expected, abs=1e-9)
    assert abs(falls[1]) < abs(falls[0]) / 1000  # the error falls with the square of the step
