"""Bounds on the size of a model. The upper ones lie far above real use."""

MIN_OBSERVATIONS = 5
MAX_REGRESSORS = 2_000
MAX_EQUATIONS = 500
MAX_DESIGN_VALUES = 200_000_000
MAX_MAGNITUDE = 1e100
