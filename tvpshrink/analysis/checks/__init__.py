"""Checks of a fit's model against its data, from one-step errors. See docs/checks.md."""

from tvpshrink.analysis.checks.advice import check_warnings
from tvpshrink.analysis.checks.finding import Check, Finding
from tvpshrink.analysis.checks.run import check_equation
from tvpshrink.analysis.checks.table import check_table

__all__ = ["Check", "Finding", "check_equation", "check_table", "check_warnings"]
