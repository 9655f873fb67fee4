"""Score a model, or several variants of it, out of sample."""

from typing import TYPE_CHECKING, cast, overload

from tvpshrink.api.execute import execute
from tvpshrink.api.fit import Output
from tvpshrink.config import ConfigSource, Overrides, load_config
from tvpshrink.config.variants import variant_configs
from tvpshrink.keywords import naming_keywords
from tvpshrink.models import read_columns
from tvpshrink.plans.scores import ScorePlan
from tvpshrink.predict.comparison import build_comparison
from tvpshrink.runs.engine.display import progress_for
from tvpshrink.store import ScoreResult

if TYPE_CHECKING:
    import pandas as pd


@overload
def lpds(
    config: ConfigSource,
    output: Output = ...,
    *,
    data: "pd.DataFrame | None" = ...,
    overrides: Overrides | None = ...,
    jobs: int | None = ...,
    shard: None = ...,
    restart: bool = ...,
    quiet: bool = ...,
) -> ScoreResult: ...
@overload
def lpds(
    config: ConfigSource,
    output: Output = ...,
    *,
    data: "pd.DataFrame | None" = ...,
    overrides: Overrides | None = ...,
    jobs: int | None = ...,
    shard: str | None = ...,
    restart: bool = ...,
    quiet: bool = ...,
) -> ScoreResult | None: ...
@naming_keywords
def lpds(
    config: ConfigSource,
    output: Output = None,
    *,
    data: "pd.DataFrame | None" = None,
    overrides: Overrides | None = None,
    jobs: int | None = None,
    shard: str | None = None,
    restart: bool = False,
    quiet: bool = False,
) -> ScoreResult | None:
    """Compute the log predictive density scores of every variant of a config.

    `summarize` ranks the variants of the result. The arguments are those of `fit`.
    """
    settings = load_config(config, overrides)
    comparison = build_comparison(settings, read_columns(variant_configs(settings).values(), data))
    notes = (note for model in comparison.models.values() for note in model.notes)
    for note in dict.fromkeys([*comparison.table.dropped, *notes]):
        progress_for(quiet=quiet).say(note)
    result = execute(
        ScorePlan,
        settings,
        comparison.table,
        output,
        jobs=jobs,
        shard=shard,
        restart=restart,
        quiet=quiet,
    )
    return cast(ScoreResult | None, result)
