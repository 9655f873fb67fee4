"""The tables of predictive scores."""

from tvpshrink.analysis.scores.summary import summarize_scores

__all__ = ["summarize_scores"]
