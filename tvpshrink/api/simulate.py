"""Draw a data set from a model, or run a Monte Carlo study on many."""

import os
from pathlib import Path
from typing import cast

from tvpshrink.api.execute import execute, seeded
from tvpshrink.config import ConfigSource, Overrides, load_config
from tvpshrink.keywords import naming_keywords
from tvpshrink.plans.study import StudyPlan
from tvpshrink.runs.tasks.replication import draw_data_set
from tvpshrink.store import StudyResult
from tvpshrink.store.simulation import SimulatedData, simulated_data, write_simulated_data


@naming_keywords
def simulate(
    config: ConfigSource,
    output: str | os.PathLike[str] | None = None,
    *,
    overrides: Overrides | None = None,
    jobs: int | None = None,
    shard: str | None = None,
    restart: bool = False,
    quiet: bool = False,
) -> SimulatedData | StudyResult | None:
    """Draw one data set, and write it to the folder or CSV file `output` if there is one.

    With `simulate.replications`, run a study and write its result file instead. A study resumes,
    grows to more replications and takes the other options as `fit` does.
    """
    settings = load_config(config, overrides)
    if settings.simulate.replications:
        result = execute(
            StudyPlan, settings, None, output, jobs=jobs, shard=shard, restart=restart, quiet=quiet
        )
        return cast(StudyResult | None, result)

    if shard or (output and Path(output).suffix == ".h5"):
        raise settings.error(
            "simulate.replications",
            "Shards and .h5 files are for studies, which need this key. For one data set, name a "
            "folder or a CSV file as the output.",
        )
    settings = seeded(settings)
    simulated = simulated_data(settings, draw_data_set(settings))
    return simulated if output is None else write_simulated_data(simulated, Path(output))
