"""The settings of a run: their schema, and reading them from YAML."""

from tvpshrink.config import prior
from tvpshrink.config.cluster import ClusterConfig
from tvpshrink.config.data import DataConfig
from tvpshrink.config.load import ConfigSource, Overrides, load_config
from tvpshrink.config.lpds import LpdsConfig
from tvpshrink.config.mcmc import McmcConfig
from tvpshrink.config.messages import suggest
from tvpshrink.config.model import ModelConfig
from tvpshrink.config.output import OutputConfig
from tvpshrink.config.prior import PriorConfig
from tvpshrink.config.schema import Config
from tvpshrink.config.simulate import SimulateConfig
from tvpshrink.config.terms import Term

__all__ = [
    "ClusterConfig",
    "Config",
    "ConfigSource",
    "DataConfig",
    "LpdsConfig",
    "McmcConfig",
    "ModelConfig",
    "OutputConfig",
    "Overrides",
    "PriorConfig",
    "SimulateConfig",
    "Term",
    "load_config",
    "prior",
    "suggest",
]
