"""The rule for breaks, on paths whose answer is plain."""

import numpy as np
import pytest

from tvpshrink.stats.breaks import BREAK_BAR, break_sizes, likely_breaks, manner, reach

ROWS = 160
TIMES, ONES = np.arange(ROWS), np.ones(ROWS)


def jump(row, size=2.0):
    return size * (row <= TIMES)


def rows_of_breaks(path, squares=ONES):
    return np.flatnonzero(break_sizes(path[None], squares)[0]).tolist()


def plainly(path, squares):
    """The rule, a step at a time."""
    width, sizes = reach(len(path)), np.zeros(len(path))
    for t in range(1, len(path)):
        before = path.take(range(t - width, t), mode="clip")
        after = path.take(range(t, t + width), mode="clip")
        step, shift = path[t] - path[t - 1], after.mean() - before.mean()
        lasting = min(abs(step), abs(shift)) * (step * shift > 0)
        weight = squares[:t].sum() * squares[t:].sum() / squares.sum()
        if abs(step) > max(np.ptp(before), np.ptp(after)) and lasting**2 * weight > BREAK_BAR:
            sizes[t] = step
    return sizes


@pytest.mark.parametrize("rows", [5, 50, 117])
def test_the_rule_is_as_its_plain_statement_on_heavy_tailed_paths(rows):
    generator = np.random.default_rng(rows)
    paths, squares = generator.standard_cauchy((30, rows)).cumsum(1), generator.random(rows)
    expected = np.array([plainly(path, squares) for path in paths])
    assert expected.any()
    assert (break_sizes(paths, squares) == expected).all()


def test_a_lasting_jump_is_a_break_at_its_first_period_but_a_blip_or_a_trend_is_none():
    assert rows_of_breaks(jump(60)) == [60]
    assert rows_of_breaks(jump(60) - jump(61, 1.9)) == []
    assert rows_of_breaks(3.0 * TIMES) == []


def test_a_jump_must_be_larger_near_an_end_and_has_no_units():
    assert rows_of_breaks(jump(80, 0.6)) == [80]
    assert rows_of_breaks(jump(5, 0.6)) == []
    assert rows_of_breaks(1e6 + jump(80, 600), ONES / 1e6) == [80]


def test_draws_that_disagree_on_the_date_make_one_break_with_a_range():
    rows = [70] * 3 + [72] * 10 + [74] * 6 + [77] + [120] * 5
    paths = np.array([jump(row, -2.0) for row in rows])
    (found,) = likely_breaks(break_sizes(paths, ONES))
    assert (found.row, found.first, found.last, found.jump) == (72, 70, 74, -2)
    assert found.probability == pytest.approx(0.8)


def test_a_path_moves_by_breaks_gradually_or_both():
    paths = {"by breaks": jump(60), "gradually": TIMES / 20, "both": jump(30) - TIMES / 20}
    for expected, path in paths.items():
        assert manner(path, likely_breaks(break_sizes(path[None], ONES))) == expected
