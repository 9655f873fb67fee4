"""The outliers of a fit with heavy tails, by date."""

import numpy as np

from tvpshrink.analysis.dated.limits import KEEP_PATHS
from tvpshrink.analysis.draws import BLOCK_VALUES, Fit
from tvpshrink.analysis.needs import Need
from tvpshrink.analysis.request import Request
from tvpshrink.analysis.tables import Column, ResultTable, Summary
from tvpshrink.arrays import Floats
from tvpshrink.components.student import ERROR_MULTIPLE
from tvpshrink.errors import InputError
from tvpshrink.models import Equation, Model
from tvpshrink.wording import counted, listed

OUTLIER_FROM = 3.0
"""The multiple of its usual standard deviation from which an error counts as an outlier."""
LIKELY = 0.5


def has_heavy_tails(model: Model) -> bool:
    """Whether each period's error has a multiplier of its own."""
    return ERROR_MULTIPLE in model.paths


def outlier_series(result: Fit, equation: Equation) -> tuple[Floats, Floats]:
    """Each period's probability of an outlier and its median multiple; NaN if it is unobserved."""
    size, column = result.model.size, slice(equation.index, equation.index + 1)
    step = max(BLOCK_VALUES // result.path_draws, 1)
    found = np.empty((2, size))
    for start in range(0, size, step):
        rows = slice(start, min(start + step, size))
        multiples = result.read_paths(ERROR_MULTIPLE.name, rows, column)[..., 0]
        found[:, rows] = (multiples > OUTLIER_FROM).mean(axis=(0, 1)), np.median(multiples, (0, 1))
    found[:, ~equation.observed] = np.nan
    return found[0], found[1]


def outlier_notes(result: Fit, request: Request) -> list[str]:
    """For the summary: the dates that are likelier outliers than not, in any chosen equation."""
    if not (has_heavy_tails(result.model) and result.path_draws):
        return []
    equations = request.chosen_equations(result.model)
    is_likely = np.any([outlier_series(result, each)[0] > LIKELY for each in equations], axis=0)
    dates = np.array(result.model.target_dates())[is_likely].tolist()
    return [f"Likely outliers, which get little weight: {listed(dates)}."] if dates else []


class OutlierTable:
    """A row for each equation and date."""

    name = "outliers"
    needs = Need(has_heavy_tails, "model.tails: outliers or student")

    def summarize(self, result: Fit, request: Request) -> Summary:
        """Dates are those of the predictors, as in the other tables."""
        import pandas as pd  # here, so that the summary of a fit starts without it

        model = result.model
        if not result.path_draws:
            raise InputError(f"{result.path} holds no paths, and so no outliers. {KEEP_PATHS}")
        rows, frames = request.chosen_rows(model), []
        for equation in request.chosen_equations(model):
            probability, multiple = outlier_series(result, equation)
            columns = {
                "date": model.dates(),
                **({"target_date": model.target_dates()} if model.horizon else {}),
                "equation": equation.name,
                "observed": equation.original_response(equation.y),
                "probability": probability,
                "multiple": multiple,
            }
            frames.append(pd.DataFrame(columns).take(rows))
        frame = pd.concat(frames, ignore_index=True)
        notes = [
            f"From {counted(result.path_draws, 'draw')}. An outlier has over {OUTLIER_FROM:g} "
            "times the usual standard deviation, and the multiple is the median of that factor. "
            "Observed values are in the response's own units."
        ]
        shown = {name: Column(name.replace("_", " ")) for name in frame.columns}
        shown |= {name: Column(name, ".2f") for name in ("probability", "multiple")}
        table = ResultTable(self.name, "Outliers", frame, notes, shown, len(shown) - 3)
        return Summary(str(result.path), [table], {"path_draws": result.path_draws})
