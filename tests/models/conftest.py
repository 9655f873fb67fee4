import numpy as np
import pytest

from tvpshrink.config import load_config
from tvpshrink.data import Frequency, Table, Timeline
from tvpshrink.models import build_model

JANUARY_2000 = 360


@pytest.fixture
def columns():
    """Sixty months of three noisy series and a positive price."""
    generator = np.random.default_rng(1)
    y, x, z, steps = generator.standard_normal((4, 60))
    return {"y": 2 + y, "x": 5 + 3 * x, "z": z, "price": 100 * np.exp(0.02 * steps.cumsum())}


@pytest.fixture
def monthly():
    """Makes a table of monthly columns that starts `first` months after January 2000."""

    def monthly(columns, first=0, **details):
        rows = len(next(iter(columns.values())))
        timeline = Timeline(Frequency.MONTHLY, JANUARY_2000 + first + np.arange(rows))
        return Table(timeline, {n: np.array(v, float) for n, v in columns.items()}, **details)

    return monthly


@pytest.fixture
def build(columns, monthly):
    """Builds a model of `columns` from the keys of the model section, and any other sections."""

    def build(*, data=None, prior=None, **model):
        config = load_config({"data": data, "model": model, "prior": prior})
        return build_model(config, monthly(columns))

    return build
