"""The coefficients that `prior.dynamic` lets break."""

import numpy as np

from tvpshrink.arrays import Flags
from tvpshrink.config import Config, suggest
from tvpshrink.config.dynamic import dynamic_prior
from tvpshrink.models.layout import Layout
from tvpshrink.models.variables import Regressor, Variable

_KEY = "prior.dynamic.terms"


def dynamic_coefficients(config: Config, layout: Layout) -> Flags:
    """Whether each coefficient, of all equations, is named. It may still be kept from drifting."""
    prior, full_names = dynamic_prior(config.prior.dynamic), layout.coefficient_names
    if prior is None or prior.terms is None:
        return np.full(len(full_names), prior is not None)
    free = [layout.variables[position] for each in layout.regressors for position in each.free]
    spellings = [[full, *_names(each)] for full, each in zip(full_names, free, strict=True)]
    chosen = np.zeros(len(free), bool)
    for term in prior.terms:
        named = np.array([term in each for each in spellings], bool)
        if not named.any():
            known = list(dict.fromkeys(name for each in spellings for name in each))
            raise config.error(
                _KEY, f"No coefficient or term is called {term!r}. {suggest(term, known)}"
            )
        if not any(free[position].varying for position in np.flatnonzero(named)):
            raise config.error(
                _KEY,
                f"The model holds {term!r} constant, so it cannot break. Let it vary, or take it "
                "off this list.",
            )
        chosen |= named
    return chosen


def _names(regressor: Regressor) -> list[str]:
    """Its own name, and that of its term without the lag."""
    if isinstance(regressor, Variable):
        return [regressor.name, regressor.name.removesuffix(f"_l{-regressor.shift}")]
    return [regressor.name]
