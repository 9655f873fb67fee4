"""Scores beside those of a rival, over all dates and by subperiod."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from tvpshrink.analysis.request import rows_of
from tvpshrink.analysis.scores.diebold_mariano import diebold_mariano
from tvpshrink.analysis.scores.variants import ScoredVariant, rival_of
from tvpshrink.analysis.tables import Column, ResultTable, compact
from tvpshrink.arrays import Floats
from tvpshrink.predict.targets import positions

_USUAL_SUBPERIODS = 3
_MOST_ROWS_SHOWN = 30


def losses(variant: ScoredVariant, responses: tuple[str, ...]) -> dict[str, Floats]:
    """The squared error, the CRPS and minus the score, as (time, one of `responses`)."""
    values = {
        "rmse": (variant.read("mean") - variant.observed) ** 2,
        "crps": variant.read("crps"),
        "lpds": -variant.read("lpds"),
    }
    columns = positions(responses, variant.result.responses)
    return {name: each[:, columns] for name, each in values.items()}


def relative(variants: Sequence[ScoredVariant]) -> ResultTable | None:
    """Each model's RMSE and CRPS over the rival's and its score less the rival's, with tests."""
    rival = rival_of(variants)
    if rival is None or len(variants) == 1:
        return None
    steps, rows = rival.result.targets.steps_ahead, []
    for keys, own, theirs in _pairs(variants, rival, slice(None)):
        if keys["model"] != rival.name:
            row = {**keys, "rival": rival.name, **_against(own, theirs)}
            for name in own:
                test = diebold_mariano(own[name] - theirs[name], steps)
                row[f"{name}_dm_statistic"], row[f"{name}_p_value"] = test
            rows.append(row)
    columns = {
        "model": Column("model"),
        "rmse_ratio": Column("RMSE ratio", ".3f"),
        "rmse_p_value": Column("p", ".3f"),
        "crps_ratio": Column("CRPS ratio", ".3f"),
        "crps_p_value": Column("p", ".3f"),
        "lpds_difference": Column("LPDS gain", ".2f"),
        "lpds_p_value": Column("p", ".3f"),
    }
    note = (
        f"A ratio below 1 or a positive gain beats {rival.name}. p is that of a two-sided "
        "Diebold-Mariano test. `tvpshrink summarize --rival NAME` chooses another rival."
    )
    group = "equation" if len(rival.result.responses) > 1 else None
    title, detail = f"Relative to {rival.name}", len(rows) > _MOST_ROWS_SHOWN
    frame = pd.DataFrame(rows)
    return ResultTable("relative", title, frame, [note], columns, group=group, detail=detail)


def subperiods(variants: Sequence[ScoredVariant], spans: Sequence[str]) -> ResultTable:
    """Accuracy within each span of dates, or else within each third of them."""
    first, rival, rows = variants[0], rival_of(variants), []
    dates, timeline = first.dates, first.result.timeline[first.times]
    thirds = np.array_split(np.arange(len(dates)), min(_USUAL_SUBPERIODS, len(dates)))
    chosen = [rows_of(timeline, text.strip()) for text in spans]
    for times in chosen or [slice(part[0], part[-1] + 1) for part in thirds]:
        ends = {"start": dates[times][0], "end": dates[times][-1]}
        for keys, own, theirs in _pairs(variants, rival or first, times):
            row = {**keys, **ends, "observations": len(own["lpds"]), "lpds": -own["lpds"].sum()}
            row |= {"rmse": math.sqrt(own["rmse"].mean()), "crps": own["crps"].mean()}
            rows.append(row | (_against(own, theirs) if rival else {}))
    frame = pd.DataFrame(rows)
    headings = frame["start"] + " to " + frame["end"]
    if len(first.result.responses) > 1:
        headings += ", " + frame["equation"]
    columns = {
        "model": Column("model"),
        "lpds": Column("LPDS", ".2f"),
        "rmse": Column("RMSE", compact),
        "crps": Column("CRPS", compact),
    }
    if rival:
        columns["rmse_ratio"] = Column("RMSE ratio", ".3f")
        columns["crps_ratio"] = Column("CRPS ratio", ".3f")
        columns["lpds_difference"] = Column("LPDS gain", ".2f")
    title = "Accuracy by subperiod" + (f", and relative to {rival.name}" if rival else "")
    labels = {"heading": headings.tolist()}
    return ResultTable("subperiods", title, frame, (), columns, 1, "heading", labels, not spans)


def _pairs(
    variants: Sequence[ScoredVariant], rival: ScoredVariant, times: slice
) -> Iterator[tuple[dict[str, object], dict[str, Floats], dict[str, Floats]]]:
    """For each equation and model: its losses and the rival's, at the scored ones of `times`."""
    responses = rival.result.responses
    by_model = {variant.name: losses(variant, responses) for variant in variants}
    for column, response in enumerate(responses):
        scored = np.arange(len(rival.times))[times][~np.isnan(rival.observed[times, column])]
        chosen = {
            model: {name: values[scored, column] for name, values in each.items()}
            for model, each in by_model.items()
        }
        for model in chosen if len(scored) else ():
            yield {"model": model, "equation": response}, chosen[model], chosen[rival.name]


def _against(own: dict[str, Floats], theirs: dict[str, Floats]) -> dict[str, object]:
    with np.errstate(divide="ignore", invalid="ignore"):
        return {
            "rmse_ratio": np.sqrt(own["rmse"].sum() / theirs["rmse"].sum()),
            "crps_ratio": own["crps"].sum() / theirs["crps"].sum(),
            "lpds_difference": (theirs["lpds"] - own["lpds"]).sum(),
        }
