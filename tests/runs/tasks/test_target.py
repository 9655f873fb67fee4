import math

import pytest

from tvpshrink.runs.tasks.target import growth


@pytest.mark.parametrize(("ess", "rhat"), [(400, 1.0099), (math.nan, math.nan)])
def test_a_parameter_that_meets_the_target_or_is_fixed_asks_for_nothing(ess, rhat):
    assert growth(ess, rhat, 400) == 1


@pytest.mark.parametrize(("ess", "rhat"), [(399, 1.0), (1000, 1.01), (1000, 1.012)])
def test_a_near_miss_asks_for_a_fifth_more(ess, rhat):
    assert growth(ess, rhat, 400) == 1.2


@pytest.mark.parametrize(("ess", "rhat"), [(5, 1.0), (1000, 1.5), (1000, math.inf)])
def test_no_round_more_than_doubles_a_chain(ess, rhat):
    assert growth(ess, rhat, 400) == 2


def test_a_lack_of_ess_is_made_up_in_one_round_if_doubling_would_do():
    assert 400 < 250 * growth(250, 1.0, 400) < 500
