"""Let a new component be chosen by `prior.type` or by `model.errors`."""

from tvpshrink.config.model import ERROR_TYPES, ModelConfig
from tvpshrink.config.prior import PRIOR_TYPES, SharedPrior
from tvpshrink.config.schema import Config


def add_prior_type(section: type[SharedPrior]) -> None:
    """Accept the keys of `section` under `prior`, where `type` has the value of its own."""
    name = section.model_fields["type"].default
    if name not in PRIOR_TYPES:
        PRIOR_TYPES[name] = section
        rebuild_schema()
    elif PRIOR_TYPES[name] is not section:
        raise ValueError(f"There is already a prior of the type {name!r}. Choose another name.")


def add_error_type(name: str) -> None:
    """Accept `model.errors: name`."""
    if name not in ERROR_TYPES:
        ERROR_TYPES.append(name)
        rebuild_schema()


def rebuild_schema() -> None:
    """Make validation follow the lists of choices again."""
    ModelConfig.model_rebuild(force=True)
    Config.model_rebuild(force=True)
