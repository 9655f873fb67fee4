"""Say how one run differs from another, so that their work is never mixed."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from tvpshrink.arrays import Floats
from tvpshrink.data import Table
from tvpshrink.plans.plan import Plan
from tvpshrink.store.provenance import Provenance
from tvpshrink.wording import span

# Where the data lie and how often work is saved do not bear on any result.
_IMMATERIAL = ("data.path", "output.checkpoint_seconds")
# This leaves the draws as they are, but the file has to record it.
_PRESENTATION = "output.units"
_LONGEST_VALUE = 60


@dataclass(frozen=True)
class Change:
    """One difference, in words. One that `extends` the run leaves its work valid."""

    text: str
    extends: bool = False


def changes(old: Provenance, plan: Plan, longest: int | None = None) -> list[Change]:
    """What the user has given a plan otherwise than an earlier run.

    If that is a finished fit, its `longest` equation has so many draws.
    """
    if old.kind != plan.kind:
        return [Change(f"the kind of result was {old.kind} and is {plan.kind}")]
    found = [Change(text) for text in _data_changes(old.table, plan.table)]
    before, after = old.config.dump(), plan.config.dump()
    for section in plan.sections:
        for key, was, now in _differences(section, before[section], after[section]):
            # A cap has had no effect on a run of fixed length, so it may also be lowered.
            was_idle = key == "mcmc.max_draws" and not old.config.mcmc.stops_by_itself
            extends = key in plan.extensible and (was_idle or _is_raised(was, now, longest))
            extends |= key == _PRESENTATION
            found.append(Change(f"{key} was {_shown(was)} and is {_shown(now)}", extends))
    return found


def is_rebuilt(old: Provenance, plan: Plan) -> bool:
    """Whether this version makes other equations of the settings than an earlier fit recorded."""
    was, now = old.model, plan.fitted_model
    if was is None or now is None:
        return False
    return (was.coefficient_names, was.dates()) != (now.coefficient_names, now.dates()) or not all(
        _are_close(one.y, other.y) and _are_close(one.x, other.x)
        for one, other in zip(was.equations, now.equations, strict=True)
    )


def obstacle(old: Provenance, plan: Plan) -> str | None:
    """Why this version cannot go on from an earlier run with the same settings, if it cannot."""
    if is_rebuilt(old, plan):
        return f"tvpshrink {old.version} prepared its data in another way"
    if old.sampler != plan.provenance.sampler:
        return f"another version of the sampler made it, in tvpshrink {old.version}"
    return None


def _is_raised(was: Any, now: Any, longest: int | None) -> bool:
    if was == "auto":
        return longest is not None and now >= longest
    return bool(now == "auto" or (now or 0) > (was or 0))


def _are_close(one: Floats, other: Floats) -> bool:
    """Equal but for rounding, in which machines differ."""
    return np.allclose(one, other, 1e-9, 1e-9 * np.nanmax(np.abs(one), initial=0), equal_nan=True)


def _differences(key: str, old: Any, new: Any) -> Iterator[tuple[str, Any, Any]]:
    if key in _IMMATERIAL:
        return
    if isinstance(old, dict) and isinstance(new, dict):
        if key == "variants" and list(old) != list(new):
            yield key, list(old), list(new)
            return
        for name in old | new:
            yield from _differences(f"{key}.{name}", old.get(name), new.get(name))
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for index, pair in enumerate(zip(old, new, strict=True)):
            yield from _differences(f"{key}[{index}]", *pair)
    elif old != new:
        yield key, old, new


def _shown(value: Any) -> str:
    if isinstance(value, list) and len(json.dumps(value)) > _LONGEST_VALUE:
        return f"a list of {len(value):,}"
    return json.dumps(value, ensure_ascii=False)


def _data_changes(old: Table | None, new: Table | None) -> Iterator[str]:
    if old is None or new is None:
        return
    if old.timeline != new.timeline:
        was, now = (f"{len(t):,} rows, {span(t.timeline.labels)}" for t in (old, new))
        yield f"the data had {was}, and have {now}" if was != now else "the data have other dates"
    elif old.names != new.names:
        yield f"the data's columns were {_shown([*old.names])} and are {_shown([*new.names])}"
    else:
        for name in new.names:
            same = (old[name] == new[name]) | (np.isnan(old[name]) & np.isnan(new[name]))
            if not same.all():
                yield f"the data's {name!r} changed, first in {new.timeline.labels[same.argmin()]}"
            elif old.codes.get(name) != new.codes.get(name):
                yield f"the transformation code of {name!r} changed"
