"""The summary of one fit: its verdicts, its parameters, and whether the chains converged."""

from tvpshrink.analysis.fit.summary import summarize_fit

__all__ = ["summarize_fit"]
