"""The parts of an equation: its random walk, its shrinkage prior and the law of its errors.

Each part declares its parameters, and says how it simulates, advances and predicts. The other
packages follow those declarations. docs/architecture.md shows how to add a part.
"""

from tvpshrink.components.assembly import Components
from tvpshrink.components.component import Component, Design, Draws, TrueValues
from tvpshrink.components.error_scale import ErrorScale
from tvpshrink.components.parameter import Category, Parameter
from tvpshrink.components.period import Multiplier, Observation, Period
from tvpshrink.components.registry import register
from tvpshrink.components.scaling import Scaling
from tvpshrink.components.shrinkage import Hyperparameter, Shrinkage

__all__ = [
    "Category",
    "Component",
    "Components",
    "Design",
    "Draws",
    "ErrorScale",
    "Hyperparameter",
    "Multiplier",
    "Observation",
    "Parameter",
    "Period",
    "Scaling",
    "Shrinkage",
    "TrueValues",
    "register",
]
