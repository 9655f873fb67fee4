"""The variants of a config by name."""

from tvpshrink.config.schema import Config

UNNAMED = "model"
"""What a config without variants calls its only one."""


def variant_configs(config: Config) -> dict[str, Config]:
    """The whole config of each variant."""
    return {name: config.variant(name) for name in config.variants} or {UNNAMED: config}
