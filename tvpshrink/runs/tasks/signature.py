"""Tell apart the versions of the sampler, so that none goes on from another's snapshot."""

import hashlib
from collections.abc import Iterable

from tvpshrink.models import Model
from tvpshrink.runs.tasks.chain import start_chain

SAMPLER_VERSION = 5
"""Raise this when a change gives other draws from the same steps and buffers, or when a task lays
out its steps, its snapshot or its outputs in another way. Release 0.1.0 had 1."""


def sampler_signature(models: Iterable[Model]) -> str:
    """The version, and a digest of the steps, buffers and draws of each equation's chain.

    The chains themselves are asked, so a buffer that is added, renamed or resized is noticed.
    """
    digest = hashlib.sha256()
    for model in models:
        for equation in model.equations:
            chain = start_chain(equation, model.config.mcmc)
            steps = [type(step).__name__ for step in chain.sweep.steps]
            buffers = sorted((name, each.shape) for name, each in chain.snapshot().items())
            digest.update(repr((steps, buffers, sorted(chain.sample(0)))).encode())
    return f"{SAMPLER_VERSION}-{digest.hexdigest()[:16]}"
