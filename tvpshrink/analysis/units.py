"""Say which units a table or a figure is in."""

from tvpshrink.models import Model

ORIGINAL_RESPONSE = "In the original units of the response."
_REMEDY = "--units original undoes that."


def coefficient_units(model: Model, *, original: bool) -> str:
    """What a coefficient measures, as a sentence."""
    scalings = [] if original else [equation.scaling for equation in model.equations]
    are_scaled = any((each.x_scale != 1).any() for each in scalings)
    is_response_scaled = any(each.y_scale != 1 for each in scalings)
    effect = (
        f"the effect of one {'standard deviation' if are_scaled else 'unit'} of each predictor"
        f"{f', in {_response_unit(model)}' if is_response_scaled else ''}"
    )
    kind = "standardised" if is_standardised(model, original=original) else "original"
    centred = [each for each in scalings if each.intercept is not None]
    intercept = []
    if any(each.x_centre.any() for each in centred):
        intercept.append("at the predictors' means")
    if any(each.y_centre for each in centred):
        intercept.append("measured from the response's mean")
    remark = f" The intercept is {', and '.join(intercept)}." if intercept else ""
    return f"In {kind} units: {effect}.{remark}"


def response_units(model: Model, *, original: bool) -> str:
    """What values and spreads of the response are measured in, as a sentence."""
    scalings = [] if original else [equation.scaling for equation in model.equations]
    is_centred = any(each.y_centre for each in scalings)
    if any(each.y_scale != 1 for each in scalings):
        return f"In {_response_unit(model)}{', from its mean' if is_centred else ''}."
    return "In the units of the response, from its mean." if is_centred else ORIGINAL_RESPONSE


def units_note(model: Model, *, original: bool, coefficients: bool = True) -> str:
    """The note under a table of `coefficients`, or else of values of the response."""
    describe = coefficient_units if coefficients else response_units
    note = describe(model, original=original)
    return note if note == describe(model, original=True) else f"{note} {_REMEDY}"


def is_standardised(model: Model, *, original: bool) -> bool:
    """Whether the coefficients that are shown differ from those in original units."""
    return not original and any(
        each.x_centre.any() or (each.x_scale != 1).any() or each.y_centre or each.y_scale != 1
        for each in (equation.scaling for equation in model.equations)
    )


def _response_unit(model: Model) -> str:
    """What a scaled response was divided by."""
    if not model.config.model.scale_free:
        return "standard deviations of the response"
    return "units of the response over the sd of its errors"
