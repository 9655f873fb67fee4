"""The `output` section: what a result file keeps."""

from pydantic import ByteSize

from tvpshrink.config.fields import Section, Whole, key


class OutputConfig(Section):
    """How many draws of the coefficient and volatility paths are kept."""

    path_draws: Whole = key(1000, "The most draws of the paths, over all chains. 0 keeps none.")
    path_budget: ByteSize = key(
        ByteSize(1_000_000_000),
        "The most bytes that paths may take, such as `200MB`. They are thinned to fit.",
    )
