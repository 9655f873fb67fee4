"""Carry out a run of any kind: begin or resume it, and write its file."""

import os
import secrets
import shlex
import shutil
import tempfile
from collections.abc import Sequence
from contextlib import AbstractContextManager, ExitStack, suppress
from dataclasses import dataclass
from pathlib import Path

from tvpshrink.api.results import open_result
from tvpshrink.config import Config, load_config
from tvpshrink.data import Table
from tvpshrink.errors import InputError, Interrupted
from tvpshrink.plans.budget import check_budget
from tvpshrink.plans.changes import changes, is_rebuilt, obstacle
from tvpshrink.plans.plan import Plan
from tvpshrink.runs import Segments, Task, default_jobs
from tvpshrink.runs.engine.display import progress_for
from tvpshrink.runs.engine.pools import Pool, local_pool
from tvpshrink.runs.engine.progress import Progress
from tvpshrink.runs.engine.runner import Runner
from tvpshrink.runs.engine.shards import Shard
from tvpshrink.store import FitResult, Result
from tvpshrink.store.provenance import DamagedResult, Provenance
from tvpshrink.store.workspace import Workspace
from tvpshrink.wording import counted, listed


def execute(
    kind: type[Plan],
    config: Config,
    table: Table | None,
    output: str | os.PathLike[str] | None,
    *,
    jobs: int | None = None,
    shard: str | None = None,
    restart: bool = False,
    quiet: bool = False,
) -> Result | None:
    """Run to the end and open the result; or with `shard`, run that share and return None.

    Without an `output`, the file is temporary and lasts as long as the result does.
    """
    if jobs is not None and jobs < 1:
        raise InputError(f"jobs: Expected 1 or more, not {jobs}.")
    share = None if shard is None else Shard.parse(shard)
    if share:
        _check_shardable(output, restart=restart)
    folder = Path(tempfile.mkdtemp(prefix="tvpshrink-")) if output is None else None
    path = folder / f"{kind.kind}.h5" if folder else Path(output or "")
    try:
        run = _Run(Workspace(path), jobs or default_jobs(), share, progress_for(quiet=quiet))
        if restart or not run.has_nothing_to_do(kind, config, table):
            with run.workspace.held(share):
                run.carry_out(kind, config, table, restart=restart)
    except BaseException as error:
        if folder:
            shutil.rmtree(folder, ignore_errors=True)
            error.add_note("This run had no output, so nothing is kept to resume from.")
        elif restart and isinstance(error, Interrupted):
            raise Interrupted(f"{error} Leave --restart out, though.") from None
        raise
    if share:
        return None
    result = open_result(path if path.is_file() else run.workspace.output)
    return result.remove_with(folder) if folder else result


def _check_shardable(output: object, *, restart: bool) -> None:
    if output is None:
        raise InputError("--shard needs an output, beside which the shares are kept. Add -o.")
    if restart:
        raise InputError(
            "--restart would discard the work of the other shards. Remove the output and its "
            ".parts folder instead."
        )


def seeded(config: Config, earlier: Provenance | Result | None = None) -> Config:
    """The config with its own seed, or that of the earlier work at its output, or a new one."""
    if config.mcmc.seed is not None:
        return config
    seed = earlier.config.mcmc.seed if earlier else secrets.randbits(31)
    return load_config(config, {"mcmc.seed": seed})


@dataclass(frozen=True)
class _Run:
    workspace: Workspace
    jobs: int
    shard: Shard | None
    progress: Progress

    def has_nothing_to_do(self, kind: type[Plan], config: Config, table: Table | None) -> bool:
        """Keep a result that is up to date without making a folder, which a kill could leave."""
        workspace = self.workspace
        workspace.deliver_pending()
        # `carry_out` meets any fault again, and deals with it.
        with suppress(InputError, OSError):
            if workspace.output.is_file() and not workspace.folder.exists():
                with open_result(workspace.output) as old:
                    return self._keeps(old, kind(seeded(config, old), table))
        return False

    def carry_out(
        self, kind: type[Plan], config: Config, table: Table | None, *, restart: bool
    ) -> None:
        workspace, say = self.workspace, self.progress.say
        with ExitStack() as opened:
            with workspace.lock.settling():
                is_reusable = workspace.check_replaceable(kind.kind, say) and not restart
                old = opened.enter_context(open_result(workspace.output)) if is_reusable else None
                begun = None if restart else self._begun()
                plan = kind(seeded(config, begun or old), table)
                if begun:
                    self._check_resumable(begun, plan)
                elif old and self._keeps(old, plan):
                    return
                self._check_budget(plan)
                if not begun:
                    workspace.discard()
                elif workspace.has_work() and (reason := obstacle(begun, plan)):
                    aside = workspace.set_aside()
                    say(
                        f"The run in {workspace.folder} cannot be resumed, since {reason}. It is "
                        f"sampled again. Until then, its work can be read as {aside}."
                    )
                workspace.begin(plan.provenance)
            segments = self._recover(plan)
            if old:
                self._build_on(old, plan, segments)
        self._sample(plan, segments)

    def _keeps(self, old: Result, plan: Plan) -> bool:
        """Whether a finished result is up to date."""
        if changes(old.provenance, plan) or is_rebuilt(old.provenance, plan):
            return False
        self.progress.say(f"{old.path} is up to date. --restart would run it again.")
        # Make asked because the file is older than its config. Another's file may only be read.
        with suppress(OSError):
            old.path.touch()
        return True

    def _recover(self, plan: Plan) -> Segments:
        """The sound part of the work so far."""
        segments, tasks = self.workspace.segments(plan.provenance), self._share(plan)
        for task in tasks:
            segments.discard_damaged(task, self.progress.say)
        if resumed := sum(segments.done(task) > 0 for task in tasks):
            self.progress.say(f"Resuming {counted(resumed, 'task')} from {self.workspace.folder}.")
        return segments

    def _build_on(self, old: Result, plan: Plan, segments: Segments) -> None:
        """Take over the work of a finished run if this one extends it, or else say why not."""
        longest = max(old.equation_draws) if isinstance(old, FitResult) else None
        found, say = changes(old.provenance, plan, longest), self.progress.say
        texts, stays = listed([each.text for each in found]), "stays until this run is complete."
        if not all(change.extends for change in found):
            say(f"Since {old.path} was written, {texts}. It {stays}")
        elif reason := obstacle(old.provenance, plan):
            say(f"{old.path} cannot be continued, since {reason}. It is sampled again, and {stays}")
        elif found:
            say(f"Extending {old.path}: {texts}.")
            plan.adopt(old, segments, self._share(plan))

    def _sample(self, plan: Plan, segments: Segments) -> None:
        tasks, seconds = self._share(plan), plan.config.output.checkpoint_seconds

        def sequel(task: Task) -> Sequence[Task]:
            if longer := plan.lengthen(task, segments):
                self._check_budget(plan)
            return longer

        if self.shard and not tasks:
            self.progress.say(f"Shard {self.shard} has nothing to do. {plan.describe_shares()}")
        with self._pool(plan.config, len(tasks)) as pool:
            runner = Runner(pool, segments, self.progress, seconds, plan.abreast, plan.lengthens)
            runner.run(tasks, sequel)
        if self.shard:
            command = f"tvpshrink merge {shlex.quote(str(self.workspace.output))}"
            self.progress.say(f"Shard {self.shard} is done. When all are, run: {command}")
        else:
            self.workspace.finish(lambda path: plan.write(path, segments, complete=True))

    def _check_budget(self, plan: Plan) -> None:
        check_budget(plan, 0 if plan.config.cluster else self.jobs, self.workspace.folder)

    def _begun(self) -> Provenance | None:
        """What the unfinished run here is made from, if there is one."""
        workspace = self.workspace
        # Other shards may be at work on a manifest without having saved anything yet.
        if not workspace.manifest.exists() or not (self.shard or workspace.has_work()):
            return None
        try:
            return workspace.provenance()
        except DamagedResult:
            raise InputError(
                f"{workspace.manifest} is damaged, so the work beside it cannot be matched to a "
                "config. Add --restart to discard that work, or choose another output."
            ) from None

    def _check_resumable(self, begun: Provenance, plan: Plan) -> None:
        if texts := [change.text for change in changes(begun, plan) if not change.extends]:
            restart = "" if self.shard else " or add --restart"
            raise InputError(
                f"{self.workspace.folder} holds an unfinished run, and since it began, "
                f"{listed(texts)}. Undo that to resume it, or choose another output. To discard "
                f"it, remove that folder{restart}."
            )

    def _share(self, plan: Plan) -> Sequence[Task]:
        return plan.shares(self.shard.count)[self.shard] if self.shard else plan.tasks

    def _pool(self, config: Config, tasks: int) -> AbstractContextManager[Pool]:
        if config.cluster is None:
            return local_pool(max(min(self.jobs, tasks), 1))
        from tvpshrink.runs.engine.cluster.pool import cluster_pool

        return cluster_pool(config, self.workspace.logs, self.progress.say)
