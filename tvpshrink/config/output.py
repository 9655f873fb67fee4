"""The `output` section: what a run writes."""

from typing import Literal

from pydantic import ByteSize

from tvpshrink.config.fields import Positive, Section, Whole, key


class OutputConfig(Section):
    """The units of the answers, the draws of the paths that are kept, and when work is saved."""

    units: Literal["standardized", "original"] = key(
        "standardized",
        "The units of a fit's tables and figures, unless `--units` names others: `original`, those "
        "of the data, or `standardized`, as sampled. Changing it needs no new draws.",
    )
    path_draws: Whole = key(1000, "The most draws of the paths, over all chains. 0 keeps none.")
    path_budget: ByteSize = key(
        ByteSize(1_000_000_000),
        "The most bytes that paths may take, such as `200MB`. They are thinned to fit.",
    )
    checkpoint_seconds: Positive = key(
        3.0, "How often each running task is saved, and so the most work that a kill loses."
    )
