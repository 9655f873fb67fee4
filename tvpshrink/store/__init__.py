"""Result files, and the folders in which their runs keep unfinished work."""

import importlib
from typing import Any

from tvpshrink.store.fit import FitResult
from tvpshrink.store.result import Result
from tvpshrink.store.scores import ScoreResult
from tvpshrink.store.study import StudyResult

# Programs written against 0.1.0 find these here. Our own code imports them from their modules.
_RELEASED = {"Plan": "tvpshrink.plans.plan", "open_result": "tvpshrink.api.results"}

__all__ = ["FitResult", "Result", "ScoreResult", "StudyResult"]
__all__ += list(_RELEASED)


def __getattr__(name: str) -> Any:
    if name not in _RELEASED:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(_RELEASED[name]), name)
