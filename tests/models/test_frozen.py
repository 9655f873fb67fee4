import numpy as np
import pytest

from tvpshrink.errors import InputError
from tvpshrink.models.frozen import frozen_stretches

CHOLESKY = {"type": "cholesky", "response": ["z", "y"]}


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ([1, 0, 0, 2, 0, 3], []),
        ([1, 4, 4, 4, 2, 3], [range(1, 4)]),
        ([1, 0, 0, 0, 2, 3], [range(1, 5)]),
        ([4, 4, np.nan, 4, 2, 3], [range(4)]),
        ([0, 0, 0, 1, -1, 0, 0, 0], [range(8)]),
        ([4, 4, 4, 1, 2, 3, 5, 5, 5], [range(3), range(6, 9)]),
        ([np.nan, np.nan], []),
    ],
)
def test_stretches_bridge_stray_ticks_and_take_in_the_catch_up_return(values, expected):
    assert frozen_stretches(np.array(values, float), 3) == expected


def test_a_frozen_series_is_named_with_a_remedy_that_hides_only_its_own_response(build, columns):
    columns["z"][12:24] = 0
    with pytest.raises(InputError, match=r"'z' is frozen.*2001-01 to 2002-01.*frozen: unobserved"):
        build(**CHOLESKY)
    model = build(**CHOLESKY, frozen="unobserved")
    assert np.flatnonzero(~model.equations[0].observed).tolist() == list(range(12, 25))
    assert model.equations[1].observed.all()
    assert "'z' is frozen for 13 periods" in model.notes[0]


def test_scattered_zeros_are_left_alone(build, columns):
    columns["z"][::10] = 0
    np.testing.assert_array_equal(build(**CHOLESKY).equations[0].y, columns["z"])


@pytest.mark.parametrize("zeros", [np.arange(60) % 7 < 2, np.arange(60) // 9 == 2])
def test_crowded_zeros_are_named_and_can_be_hidden_or_kept(build, columns, zeros):
    columns["z"][zeros] = 0
    with pytest.raises(InputError, match=rf"'z' is exactly 0 in {zeros.sum()} of 60 periods"):
        build(**CHOLESKY)
    hidden, kept = (build(**CHOLESKY, frozen=way).equations[0] for way in ("unobserved", "keep"))
    np.testing.assert_array_equal(hidden.observed, ~zeros)
    assert kept.observed.all()


def test_a_constant_variance_does_not_mind_a_frozen_stretch(build, columns):
    columns["y"][12:24] = 0
    assert build().equations[0].observed.all()


@pytest.mark.parametrize("frozen", ["error", "unobserved"])
@pytest.mark.parametrize("moves", [slice(0), slice(None, None, 5), slice(30, 31)])
def test_a_pegged_series_is_refused_under_either_setting(build, columns, frozen, moves):
    kept = columns["z"][moves].copy()
    columns["z"][:] = 0
    columns["z"][moves] = kept
    with pytest.raises(InputError, match=r"'z' .*pegged.*Leave it out"):
        build(**CHOLESKY, frozen=frozen)


def test_a_series_pegged_to_an_earlier_one_is_refused(build, columns):
    columns["y"] = 2 * columns["z"]
    with pytest.raises(InputError, match="'y' is an exact linear function of z"):
        build(**CHOLESKY)
