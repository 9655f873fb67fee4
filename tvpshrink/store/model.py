"""The group `model` of a fit: what its draws mean, whatever a later version would make of it."""

import json
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import h5py
import numpy as np

from tvpshrink.config import Config, Term
from tvpshrink.data import Table
from tvpshrink.models import Model, Scaling
from tvpshrink.models.layout import Layout, Regressors
from tvpshrink.models.recorded import RecordedModel
from tvpshrink.models.transforms import Series, Step
from tvpshrink.models.variables import Calendar, Regressor, Variable
from tvpshrink.store.netcdf import create_group, write_variable


def write_model(file: h5py.File, model: Model) -> None:
    """Write the variables of the sample, the regressors of each equation, and their scaling."""
    group = create_group(
        file,
        "model",
        time=model.dates(),
        variable=[variable.name for variable in model.layout.variables],
        equation=model.responses,
        coef=model.coefficient_names,
    )
    scalings = [equation.scaling for equation in model.equations]
    write_variable(group, "design", ["time", "variable"], model.values)
    observed = np.column_stack([equation.observed for equation in model.equations])
    write_variable(group, "observed", ["time", "equation"], observed)
    for name in ("y_centre", "y_scale"):
        write_variable(group, name, ["equation"], [getattr(each, name) for each in scalings])
    for name in ("x_centre", "x_scale"):
        write_variable(group, name, ["coef"], np.concatenate([getattr(s, name) for s in scalings]))
    about = {
        **asdict(model.layout),
        "intercepts": [scaling.intercept for scaling in scalings],
        "first": model.first,
        "notes": model.notes,
    }
    group.attrs["layout"] = json.dumps(about, default=lambda term: term.model_dump(mode="json"))


def read_model(group: h5py.Group, config: Config, table: Table) -> Model:
    """What `write_model` wrote."""
    about = json.loads(group.attrs["layout"])
    layout = Layout(
        tuple(map(_regressor, about["predictors"])),
        tuple(map(_variable, about["responses"])),
        tuple(map(_regressors, about["regressors"])),
    )
    y_centre, y_scale = (group[name][...].tolist() for name in ("y_centre", "y_scale"))
    x_centre, x_scale = (group[name][...] for name in ("x_centre", "x_scale"))
    return RecordedModel(
        config,
        table,
        layout,
        about["first"],
        group["design"][...],
        tuple(about["notes"]),
        scalings=tuple(
            Scaling(y_centre[i], y_scale[i], x_centre[own], x_scale[own], about["intercepts"][i])
            for i, own in enumerate(layout.slices)
        ),
        observed=group["observed"][...].astype(bool),
    )


def _regressor(fields: Mapping[str, Any]) -> Regressor:
    return _variable(fields) if "series" in fields else Calendar(**fields)


def _variable(fields: Mapping[str, Any]) -> Variable:
    steps = tuple(Step(*step) for step in fields["series"]["steps"])
    series = Series(**{**fields["series"], "steps": steps})
    return Variable(**{**fields, "term": Term.model_validate(fields["term"]), "series": series})


def _regressors(fields: Mapping[str, Any]) -> Regressors:
    fixed = {int(position): value for position, value in fields["fixed"].items()}
    return Regressors(**{**fields, "fixed": fixed})
