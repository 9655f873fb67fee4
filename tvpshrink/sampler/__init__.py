"""The compiled sampler for one equation: arrays in, arrays out."""

from tvpshrink.sampler import spec
from tvpshrink.sampler.chain import Chain

__all__ = ["Chain", "spec"]
