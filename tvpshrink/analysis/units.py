"""Say which units a table is in."""

from tvpshrink.models import Model


def units_note(model: Model, *, original: bool) -> str:
    """One sentence, or none when nothing was standardised and so the units are the same."""
    scalings = [equation.scaling for equation in model.equations]
    scaled = {
        "predictors": any(each.x_centre.any() or (each.x_scale != 1).any() for each in scalings),
        "response": any(each.y_centre != 0 or each.y_scale != 1 for each in scalings),
    }
    if not any(scaled.values()):
        return ""
    if original:
        return "In original units."
    what = " and ".join(name for name, is_scaled in scaled.items() if is_scaled)
    return f"For the standardised {what}; --units original undoes that."
