"""BLAS has one thread in a run, however the process began."""

import os
import subprocess
import sys

import pytest

SCRIPT = """
{before}
from tvpshrink.threads import one_thread, start_with_one_thread
start_with_one_thread()
import numpy, threadpoolctl
with one_thread():
    assert all(each["num_threads"] == 1 for each in threadpoolctl.threadpool_info())
"""


@pytest.mark.parametrize("before", ["", "import numpy"])
def test_blas_has_one_thread_whether_or_not_numpy_was_loaded_first(before):
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "2", "OMP_NUM_THREADS": "2"}
    subprocess.run(
        [sys.executable, "-c", SCRIPT.format(before=before)], env=environment, check=True
    )
