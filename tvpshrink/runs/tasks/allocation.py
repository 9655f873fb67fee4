"""Under `lpds.adaptive`, give each refit as many draws as the error of its score calls for.

A score from n draws has the error s / sqrt(n), where s is that of one draw. For a given number of
draws in all, a sum of scores is most precise if each n is proportional to its s (Neyman's
allocation). A few surprising observations have an s ten times that of the rest.
"""

import math

from tvpshrink.config import Config
from tvpshrink.stats.diagnostics import POOR_RHAT

MOST_MULTIPLE = 16
"""Of `lpds.draws`, which is what a score gets if its s is 1."""

_LEAST_SHARE = 0.25
# Fewer draws a chain than this cannot tell their own error.
_LEAST_DRAWS = 50
# A small step is not worth a round, and a large one rests on too rough an error.
_LEAST_GROWTH, _MOST_GROWTH = 1.25, 4


def is_adaptive(config: Config) -> bool:
    """A fit whose draws are reweighted serves many scores, so it keeps its length."""
    return config.lpds.adaptive and config.lpds.method == "refit"


def first_round(usual: int) -> int:
    """The draws a chain with which a refit begins, if `usual` is `lpds.draws`."""
    return max(math.ceil(usual * _LEAST_SHARE), min(usual, _LEAST_DRAWS))


def next_round(usual: int, chains: int, draws: int, error: float, rhat: float) -> int:
    """The draws that chains should have, whose present `draws` give a score with this error."""
    wanted = min(usual * error * math.sqrt(chains * draws), usual * MOST_MULTIPLE)
    if rhat > POOR_RHAT:
        wanted = max(usual, wanted)
    if not wanted >= _LEAST_GROWTH * draws:  # or the error is unknown
        return draws
    return min(math.ceil(wanted), _MOST_GROWTH * draws)
