"""`check`: validate a config and its data, and say what a run would do and cost."""

import shutil
from dataclasses import asdict, replace
from typing import TYPE_CHECKING

from tvpshrink.analysis.design import describe_design
from tvpshrink.analysis.tables import ResultTable, Summary, records
from tvpshrink.config import Config, ConfigSource, Overrides, SimulateConfig, load_config, suggest
from tvpshrink.config.idle import idle_key_warnings
from tvpshrink.config.variants import variant_configs
from tvpshrink.errors import InputError
from tvpshrink.keywords import naming_keywords
from tvpshrink.models import Model, build_model, read_columns
from tvpshrink.plans.budget import budget, size
from tvpshrink.plans.fit import FitPlan
from tvpshrink.plans.plan import Plan
from tvpshrink.plans.scores import ScorePlan
from tvpshrink.plans.study import StudyPlan
from tvpshrink.runs import default_jobs
from tvpshrink.runs.engine.resources import memory_limit
from tvpshrink.runs.engine.timing import expected_seconds
from tvpshrink.runs.tasks.replication import draw_data_set
from tvpshrink.wording import counted, listed

if TYPE_CHECKING:
    import pandas as pd

_PLANS: dict[str, type[Plan]] = {"fit": FitPlan, "lpds": ScorePlan, "simulate": StudyPlan}


@naming_keywords
def check(
    config: ConfigSource,
    *,
    data: "pd.DataFrame | None" = None,
    overrides: Overrides | None = None,
    command: str | None = None,
    jobs: int | None = None,
) -> Summary:
    """What was read, the sample, the regressors, and the time, memory and disk of a `command`.

    It raises the InputError that the command would. The command is `fit`, or `simulate` for a
    config that has that section and no data. Nothing is kept.
    """
    settings = load_config(config, overrides)
    is_simulation = (
        data is None and not settings.data.path and settings.simulate != SimulateConfig()
    )
    command = command or ("simulate" if is_simulation else "fit")
    if command not in _PLANS:
        raise InputError(f"There is no command {command!r} to check. {suggest(command, _PLANS)}")
    if jobs is not None and jobs < 1:
        raise InputError(f"jobs: Expected 1 or more, not {jobs}.")
    model, plan = prepare(settings, data, command)
    summary = describe_design(model)
    summary = replace(summary, warnings=[*summary.warnings, *idle_key_warnings(settings)])
    if plan is None:
        return summary
    return _with_cost(summary, plan, command, min(jobs or default_jobs(), len(plan.tasks)))


def prepare(
    settings: Config, data: "pd.DataFrame | None", command: str
) -> tuple[Model, Plan | None]:
    """The model and the plan of a command, or the InputError that it would raise.

    There is no plan if `simulate` only draws data.
    """
    if settings.mcmc.seed is None:
        settings = load_config(settings, {"mcmc.seed": 0})
    # `lpds` runs the variants and not the config itself. The first stands for them.
    variants = variant_configs(settings) if command == "lpds" else {"": settings}
    if command == "simulate":
        table = draw_data_set(settings).table
    else:
        table = read_columns(variants.values(), data)
    if command == "fit":
        # A large model takes seconds to build, so it is built once.
        plan = FitPlan(settings, table)
        return plan.model, plan
    model = build_model(next(iter(variants.values())), table)
    if command == "simulate" and not settings.simulate.replications:
        return model, None
    return model, _PLANS[command](settings, None if command == "simulate" else table)


def _with_cost(summary: Summary, plan: Plan, command: str, jobs: int) -> Summary:
    needs, seconds = budget(plan, jobs), expected_seconds(plan.tasks, jobs)
    estimates = {
        "time": _duration(seconds),
        "memory": size(needs.memory),
        "disk": size(needs.disk),
        "result file": size(needs.file),
    }
    notes = ["The time is from a short trial on this machine."]
    if isinstance(plan, FitPlan) and plan.config.mcmc.stops_by_itself:
        notes.append(
            f"It is for the first {min(plan.lengths):,} draws a chain. The run goes on until it "
            f"has converged, to {plan.config.mcmc.max_draws:,} at most."
        )
    if plan.config.variants:
        names = listed(list(plan.config.variants))
        is_ignored = command == "fit"
        notes.append(
            f"fit ignores {names}; try --for lpds." if is_ignored else f"Variants: {names}."
        )
    cost = ResultTable(
        "cost",
        f"Expected cost of {command}: {counted(len(plan.tasks), 'task')} on {counted(jobs, 'job')}",
        records({"resource": list(estimates), "about": list(estimates.values())}),
        notes,
    )
    limits = {
        "memory": (needs.memory, memory_limit()),
        "disk": (needs.disk, shutil.disk_usage(".").free),
    }
    warnings = [
        f"The run needs about {size(needed)} of {resource}, and there is {size(free)} here, so "
        f"{command} would refuse to start."
        for resource, (needed, free) in limits.items()
        if needed > free
    ]
    facts = {"command": command, "tasks": len(plan.tasks), "jobs": jobs, "seconds": seconds}
    facts |= {f"{name}_bytes": count for name, count in asdict(needs).items()}
    tables, warnings = [*summary.tables, cost], [*summary.warnings, *warnings]
    return replace(summary, tables=tables, facts={**summary.facts, **facts}, warnings=warnings)


def _duration(seconds: float) -> str:
    for unit, length in ("day", 86_400), ("hour", 3_600), ("minute", 60):
        if seconds >= 2 * length:
            return counted(round(seconds / length), unit)
    return counted(max(round(seconds), 1), "second")
