"""Find the plan of a run from what it left on disk."""

from pathlib import Path

from tvpshrink.errors import InputError
from tvpshrink.plans.plan import Plan
from tvpshrink.store.workspace import Workspace


def plan_type(kind: str, path: Path) -> type[Plan]:
    """The plan of the kind of run that the file at `path` says it holds, imported only now."""
    if kind == "fit":
        from tvpshrink.plans.fit import FitPlan

        return FitPlan
    if kind == "scores":
        from tvpshrink.plans.scores import ScorePlan

        return ScorePlan
    if kind == "study":
        from tvpshrink.plans.study import StudyPlan

        return StudyPlan
    raise InputError(f"{path} holds a {kind!r} result, which needs a newer tvpshrink.")


def plan_of(workspace: Workspace) -> Plan:
    """The plan of an unfinished run."""
    provenance = workspace.provenance()
    return plan_type(provenance.kind, workspace.manifest).recorded(provenance)
