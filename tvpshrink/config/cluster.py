"""The `cluster` section: where tasks run when one machine is not enough."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, ByteSize, model_validator

from tvpshrink.config.fields import Count, KeyConflict, Section, Text, key

MAX_JOBS = 10_000
_CORE_BYTES = 1_000_000_000
_LEAST_WORKER_BYTES = 200_000_000


def _one_word(text: str) -> str:
    """These values go into a job script, and a config holds no code."""
    if not all(character.isalnum() or character in "_-.:,@+/" for character in text):
        raise ValueError(f"Expected one word of letters, digits and _-.:,@+/ but found {text!r}.")
    return text


Word = Annotated[Text, AfterValidator(_one_word)]


class ClusterConfig(Section):
    """A running Dask scheduler, or a batch system in which to start workers."""

    scheduler: Text | None = key(None, "The address of a running Dask scheduler.")
    type: Literal["slurm", "pbs", "sge"] | None = key(None, "The batch system.")
    jobs: Count = key(1, "The batch jobs to submit.", le=MAX_JOBS)
    cores: Count = key(1, "The workers in each job, with one core each.", le=MAX_JOBS)
    memory: ByteSize | None = key(
        None, "The memory of each job, such as `8GB`. Null is 1GB for each of its cores."
    )
    walltime: Word = key("01:00:00", "The time limit of each job.")
    queue: Word | None = key(None, "The queue or partition.")
    account: Word | None = key(None, "The account to charge.")
    interface: Word | None = key(None, "The network interface, such as `ib0`.")
    tls: bool = key(
        True,
        "Encrypt the scheduler that is started, and admit only its own workers. False is for a "
        "private network.",
    )

    @property
    def job_bytes(self) -> int:
        """The memory of each job."""
        return int(self.memory or self.cores * _CORE_BYTES)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.scheduler is None) == (self.type is None):
            raise ValueError("Give either scheduler (an address) or type (slurm, pbs or sge).")
        if self.memory is not None and self.memory < self.cores * _LEAST_WORKER_BYTES:
            raise KeyConflict(
                "memory", "A job needs at least 200MB for each core. Give a unit, as in 8GB."
            )
        return self
