"""Read the outcomes of a Monte Carlo study."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tvpshrink.arrays import Floats
from tvpshrink.runs.tasks.replication import STUDIED
from tvpshrink.store.netcdf import read_texts
from tvpshrink.store.result import Result

PARAMETERS = tuple(parameter.name for parameter in STUDIED)
MEASURES = {
    **dict.fromkeys(["mean", "variance", "ess", "rhat"], "parameter"),
    "probability": "verdict",
}
"""What is kept of each coefficient of each fit, and the name of its last axis."""


@dataclass(frozen=True, eq=False)
class VariantOutcomes:
    """The finished fits of one variant, in the units of the data.

    `true` is (coefficient, parameter), where the parameters are beta and |sqrt theta|.
    `probability` is (data set, coefficient, verdict), and the rest (data set, coefficient,
    parameter).
    """

    coefficients: tuple[str, ...]
    true: Floats
    mean: Floats
    variance: Floats
    ess: Floats
    rhat: Floats
    probability: Floats


class StudyResult(Result):
    """The posterior moments, diagnostics and verdicts of every fit of a study."""

    @cached_property
    def variants(self) -> dict[str, VariantOutcomes]:
        """The outcomes by the name of the variant."""
        group = self.file["study"]
        names, variants = np.array(read_texts(group["coef"]), object), {}
        for index, variant in enumerate(read_texts(group["variant"])):
            true = group["true"][index]
            has = ~np.isnan(true[:, 0])
            measures = {name: group[name][index][:, has] for name in MEASURES}
            finished = ~np.isnan(measures["probability"]).any(axis=(1, 2))
            variants[variant] = VariantOutcomes(
                tuple(names[has]), true[has], *(each[finished] for each in measures.values())
            )
        return variants
