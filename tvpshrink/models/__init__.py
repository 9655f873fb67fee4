"""Every model as a list of independent equations, and their draws put back together."""

from tvpshrink.components import Scaling
from tvpshrink.models.build import build_model, load_model, read_columns
from tvpshrink.models.equation import Equation
from tvpshrink.models.future import Future, forecastable_steps
from tvpshrink.models.model import Model
from tvpshrink.models.recombine import recombine
from tvpshrink.models.simulation import Simulation, simulate_data
from tvpshrink.models.system import System
from tvpshrink.models.truth import Truth
from tvpshrink.models.variables import wanted_columns

__all__ = [
    "Equation",
    "Future",
    "Model",
    "Scaling",
    "Simulation",
    "System",
    "Truth",
    "build_model",
    "forecastable_steps",
    "load_model",
    "read_columns",
    "recombine",
    "simulate_data",
    "wanted_columns",
]
