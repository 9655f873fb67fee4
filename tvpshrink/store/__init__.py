"""Result files, and the folders in which their runs keep unfinished work."""

import importlib
from typing import TYPE_CHECKING, Any

from tvpshrink.store.fit import FitResult
from tvpshrink.store.result import Result

if TYPE_CHECKING:
    from tvpshrink.store.scores import ScoreResult
    from tvpshrink.store.study import StudyResult

# Programs written against 0.1.0 find these here. Our own code imports them from their modules.
_RELEASED = {"Plan": "tvpshrink.plans.plan", "open_result": "tvpshrink.api.results"}
# A fit needs none of these, so they are imported on first use.
_MODULES = {
    "ScoreResult": "tvpshrink.store.scores",
    "StudyResult": "tvpshrink.store.study",
    **_RELEASED,
}

__all__ = ["FitResult", "Result", "ScoreResult", "StudyResult"]
__all__ += list(_RELEASED)


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(_MODULES[name]), name)
