"""Notice returns or growth rates that are regressed on the level of a price."""

import numpy as np

from tvpshrink.arrays import Floats
from tvpshrink.models import Model
from tvpshrink.models.variables import Variable
from tvpshrink.wording import listed

# T (1 - rho) is below this in 95% of random walks of length T (Dickey and Fuller).
_UNIT_ROOT = 14
_PERSISTENT = 0.8
_FLEETING = 0.4


def levels_beside_changes(model: Model) -> list[str]:
    """A remark on the predictors that wander like a price, where a response has little memory."""
    layout = model.layout
    prices = {
        position: variable.series.column
        for position in layout.used
        if isinstance(variable := layout.variables[position], Variable)
        and _is_like_a_price(variable, model.values[:, position])
    }
    for index, response in enumerate(layout.responses):
        if not _persistence(model.values[:, layout.position(index)]) < _FLEETING:
            continue
        columns = dict.fromkeys(prices[p] for p in layout.regressors[index].free if p in prices)
        if columns:
            return [
                f"{response.name!r} has little memory, like a return or a growth rate, but is "
                f"regressed on what wanders like a price level: {listed([*map(repr, columns)])}. "
                "For a price or an index, use its returns: transform: log_diff, multiply: 100."
            ]
    return []


def _is_like_a_price(variable: Variable, values: Floats) -> bool:
    operations = [step.operation for step in variable.series.steps]
    is_level = operations == ["log"] or (not operations and np.nanmin(values) > 0)
    rho = _persistence(values)
    return bool(is_level and rho > _PERSISTENT and len(values) * (1 - rho) < _UNIT_ROOT)


def _persistence(values: Floats) -> float:
    """The autocorrelation that the size of the changes implies, which a trend takes towards 1."""
    known = values[~np.isnan(values)]
    if len(known) < 2 or not (variance := known.var()):
        return np.nan
    return float(1 - np.mean(np.diff(known) ** 2) / (2 * variance))
