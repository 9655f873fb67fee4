"""The `cluster` section: where tasks run when one machine is not enough."""

from typing import Literal, Self

from pydantic import model_validator

from tvpshrink.config.fields import Count, Section, Text, key


class ClusterConfig(Section):
    """A running Dask scheduler, or a batch system in which to start workers."""

    scheduler: Text | None = key(None, "The address of a running Dask scheduler.")
    type: Literal["slurm", "pbs", "sge"] | None = key(None, "The batch system.")
    jobs: Count = key(1, "The batch jobs to submit.")
    cores: Count = key(1, "The workers in each job, with one core each.")
    memory: Text = key("2GB", "The memory of each job.")
    walltime: Text = key("01:00:00", "The time limit of each job.")
    queue: Text | None = key(None, "The queue or partition.")
    account: Text | None = key(None, "The account to charge.")
    interface: Text | None = key(None, "The network interface, such as `ib0`.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.scheduler is None) == (self.type is None):
            raise ValueError("Give either scheduler (an address) or type (slurm, pbs or sge).")
        return self
