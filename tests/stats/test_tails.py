"""The tail probabilities agree with SciPy's."""

import numpy as np
import pytest
from scipy import special

from tvpshrink.stats.tails import kolmogorov_tail, normal_tail, student_tails


def test_normal_tail():
    z = np.linspace(-8, 30, 77)
    np.testing.assert_allclose(normal_tail(z), special.ndtr(-z), rtol=1e-11)


@pytest.mark.parametrize("degrees", [2.5, 5, 12.5, 100, 1500, 10_000])
def test_student_tails(degrees):
    t = np.array([0, 0.1, 1, 2, 3.5, 5, 8, np.inf, np.nan])
    np.testing.assert_allclose(student_tails(t, degrees), 2 * special.stdtr(degrees, -t), rtol=1e-3)


@pytest.mark.parametrize("x", [0, 0.19, 0.2, 0.5, 1, 1.36, 4])
def test_kolmogorov_tail(x):
    assert kolmogorov_tail(x) == pytest.approx(special.kolmogorov(x), rel=1e-10)
