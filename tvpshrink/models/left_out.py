"""The periods that `model.leave_out` takes out of the likelihood."""

import numpy as np

from tvpshrink.arrays import Flags
from tvpshrink.config import Config
from tvpshrink.data import Timeline


def left_out(config: Config, timeline: Timeline) -> Flags:
    """Whether the response of each date is left out."""
    flags = np.zeros(len(timeline), bool)
    for number, given in enumerate(config.model.leave_out):
        first, dots, last = given.partition("..")
        key = config.where("model.leave_out", number)
        start = timeline.locate(first, key=key)
        stop = timeline.locate(last if dots else first, last=True, key=key) + 1
        if start >= stop:
            raise config.error(
                "model.leave_out",
                f"No period lies in {given}. Write a date of the data, or a range from the earlier "
                "to the later date, such as 2020-03..2020-08.",
            )
        flags[start:stop] = True
    return flags
