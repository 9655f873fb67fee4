"""The summary of one fit: its verdicts, its parameters, and whether the chains converged."""

from tvpshrink.analysis.fit.summary import summarize_fit
from tvpshrink.analysis.fit.trust import fit_warnings

__all__ = ["fit_warnings", "summarize_fit"]
