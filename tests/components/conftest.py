import importlib
import sys

import pytest

from tvpshrink.components.registry import COMPONENTS
from tvpshrink.config.choices import rebuild_schema
from tvpshrink.config.model import ERROR_TYPES
from tvpshrink.config.prior import PRIOR_TYPES


@pytest.fixture(scope="module")
def plug_in():
    """Imports a module of this folder, whose registration lasts until the test module ends."""
    components, error_types, prior_types = [*COMPONENTS], [*ERROR_TYPES], {**PRIOR_TYPES}
    imported = set()

    def load(name):
        imported.add(f"tests.components.{name}")
        return importlib.import_module(f"tests.components.{name}")

    yield load
    for name in imported:
        del sys.modules[name]
    COMPONENTS[:], ERROR_TYPES[:] = components, error_types
    PRIOR_TYPES.clear()
    PRIOR_TYPES.update(prior_types)
    rebuild_schema()
