"""Result files, and the folders in which their runs keep unfinished work."""

from tvpshrink.store.fit import FitResult
from tvpshrink.store.plan import Plan
from tvpshrink.store.result import Result, open_result
from tvpshrink.store.scores import ScoreResult
from tvpshrink.store.study import StudyResult

__all__ = ["FitResult", "Plan", "Result", "ScoreResult", "StudyResult", "open_result"]
