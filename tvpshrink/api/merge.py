"""Join the shards of a job array into one result."""

import os
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path

from tvpshrink.api.results import open_result
from tvpshrink.errors import InputError
from tvpshrink.keywords import naming_keywords
from tvpshrink.plans.changes import changes, obstacle
from tvpshrink.plans.kinds import plan_of
from tvpshrink.plans.plan import Plan
from tvpshrink.runs import Task
from tvpshrink.runs.engine.display import progress_for
from tvpshrink.store import Result
from tvpshrink.store.workspace import Workspace
from tvpshrink.wording import counted, listed


@naming_keywords
def merge(
    *runs: str | os.PathLike[str], output: str | os.PathLike[str] | None = None, quiet: bool = False
) -> Result:
    """Write the result of a run that was done in shards, or name the shards that are missing.

    `runs` are the outputs that the shards were given, usually one for all. With several, the
    result goes to `output`.
    """
    sources = list({each.folder.resolve(): each for each in map(_workspace, runs)}.values())
    if not sources or (output is None and len(sources) > 1):
        raise InputError("Name the output that the shards share, or several and one with -o.")
    target, say = _workspace(output or sources[0].output), progress_for(quiet=quiet).say
    target.deliver_pending()
    if output is None and target.output.is_file() and not target.manifest.exists():
        # Shards that found it complete leave an empty workspace, which goes once it is held.
        with target.held():
            result = open_result(target.output)
        # The date gives away an older result, whose new shards all failed before they began.
        written = result.file.attrs["created_at"]
        say(f"{target.output} was completed at {written}, and no shards wait to be merged.")
        return result

    for source in sources:
        if not source.manifest.is_file():
            raise InputError(
                f"There are no shards of {source.output}: {source.manifest} is missing. Give the "
                "name that followed -o in the commands with --shard."
            )
    others = [each for each in sources if each.folder.resolve() != target.folder.resolve()]
    with ExitStack() as stack:
        for workspace in (target, *others):
            stack.enter_context(workspace.held())
        plan = _common_plan([*sources, target] if target.has_work() else sources)
        target.check_replaceable(plan.kind, say)
        counts = [count for source in sources for count in source.shard_counts()]
        segments = target.segments(plan.provenance, *others)
        for task in plan.tasks:
            segments.discard_damaged(task, say)
        # A run that stops by itself takes its rounds again, as far as the draws reach.
        for task in plan.tasks:
            plan.lengthen(task, segments)
        if missing := [task for task in plan.tasks if segments.done(task) < task.steps]:
            raise InputError(_describe_missing(sources[0].output, plan, missing, counts))
        target.finish(lambda path: plan.write(path, segments, complete=True))
        for source in others:
            source.discard()
    return open_result(target.output)


def _workspace(path: str | os.PathLike[str]) -> Workspace:
    return Workspace(Path(path))


def _common_plan(workspaces: Sequence[Workspace]) -> Plan:
    first, plan = workspaces[0], plan_of(workspaces[0])
    for other in workspaces[1:]:
        theirs = other.provenance()
        texts = [change.text for change in changes(theirs, plan)]
        if not texts and obstacle(theirs, plan):
            texts = [f"tvpshrink changed ({theirs.version} and {plan.provenance.version})"]
        if texts:
            raise InputError(
                f"{other.folder} and {first.folder} are not shards of one run: from one to the "
                f"other, {listed(texts)}. Shards with separate outputs need one mcmc.seed."
            )
    return plan


def _describe_missing(name: Path, plan: Plan, missing: Sequence[Task], counts: list[int]) -> str:
    tasks = f"{counted(len(missing), 'task')}: {listed([task.label for task in missing])}"
    if not counts:
        return f"{name} lacks {tasks}. Repeat the command that began it."
    keys = {task.key for task in missing}
    shards = [
        shard
        for shard, share in plan.shares(counts[0]).items()
        if any(task.key in keys for task in share)
    ]
    return (
        f"{name} lacks {tasks}. Run again, and then merge: "
        f"{', '.join(f'--shard {shard}' for shard in shards)}."
    )
