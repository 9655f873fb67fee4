"""Bayesian time-varying parameter regressions with shrinkage.

Each command has a function of the same name here. Names are imported on first use, so that a
command loads only what it runs.
"""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from tvpshrink.api.check import check as check
    from tvpshrink.api.fit import fit as fit
    from tvpshrink.api.forecast import forecast as forecast
    from tvpshrink.api.init import init as init
    from tvpshrink.api.lpds import lpds as lpds
    from tvpshrink.api.merge import merge as merge
    from tvpshrink.api.plot import plot as plot
    from tvpshrink.api.results import open_result as open_result
    from tvpshrink.api.reverse import reverse as reverse
    from tvpshrink.api.simulate import simulate as simulate
    from tvpshrink.api.summarize import summarize as summarize
    from tvpshrink.config import Config as Config
    from tvpshrink.config import load_config as load_config
    from tvpshrink.errors import FitWarning as FitWarning
    from tvpshrink.errors import InputError as InputError
    from tvpshrink.errors import SamplerError as SamplerError
    from tvpshrink.errors import TvpshrinkError as TvpshrinkError
    from tvpshrink.store.truth import read_truth as read_truth

__version__ = "0.2.0"

_MODULES = {
    "Config": "config",
    "FitWarning": "errors",
    "InputError": "errors",
    "SamplerError": "errors",
    "TvpshrinkError": "errors",
    "check": "api.check",
    "fit": "api.fit",
    "forecast": "api.forecast",
    "init": "api.init",
    "load_config": "config",
    "lpds": "api.lpds",
    "merge": "api.merge",
    "open_result": "api.results",
    "plot": "api.plot",
    "read_truth": "store.truth",
    "reverse": "api.reverse",
    "simulate": "api.simulate",
    "summarize": "api.summarize",
}

# Hidden from type checkers, which would otherwise accept any misspelt name.
if not TYPE_CHECKING:
    __all__ = sorted(_MODULES)

    def __getattr__(name: str) -> object:
        if name not in _MODULES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(importlib.import_module(f"{__name__}.{_MODULES[name]}"), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
