"""Keep BLAS to one thread, since jobs are processes."""

import os
import sys
from contextlib import AbstractContextManager, nullcontext

_VARIABLES = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)

_started_with_one = False


def start_with_one_thread() -> None:
    """Set what BLAS reads as NumPy is imported, here and in any process that this one starts."""
    global _started_with_one
    os.environ.update(dict.fromkeys(_VARIABLES, "1"))
    _started_with_one |= "numpy" not in sys.modules


def one_thread() -> AbstractContextManager[object]:
    """Limit BLAS from now until the context is left, unless it started with one thread."""
    if _started_with_one:
        return nullcontext()
    # It searches every shared library that is loaded, which is worth avoiding in a small fit.
    from threadpoolctl import threadpool_limits

    limits: AbstractContextManager[object] = threadpool_limits(1)
    return limits
