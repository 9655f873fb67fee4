"""The build leaves Cython's glue unoptimised, which must never reach what a sweep runs."""

import re
import runpy
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path

import pytest
from Cython.Build import cythonize

import tvpshrink

SETUP = runpy.run_path(str(Path(__file__).parents[1] / "setup.py"))
MODULE = """
cdef inline int raised(int base, int power) noexcept nogil:
    return base ** <unsigned int>power

cdef class Step:
    cdef readonly int total

    def __init__(self, int total):
        self.total = total

    cdef describe(self):
        return str(self.total)

    cdef void run(self) noexcept nogil:
        self.total = raised(self.total, self.total)
"""


@pytest.fixture(scope="module")
def marked(tmp_path_factory):
    source = tmp_path_factory.mktemp("setup") / "step.pyx"
    source.write_text(MODULE)
    cythonize([str(source)], compiler_directives=SETUP["DIRECTIVES"], quiet=True)
    SETUP["leave_glue_unoptimised"](source.with_suffix(".c"))
    return source.with_suffix(".c")


def marks(source, name):
    """Whether the functions whose names end so are marked, as a set."""
    starts = re.findall(rf"^static ([^(=;\n]*){name}\(", source.read_text(), re.MULTILINE)
    return {"UNOPTIMISED" in start for start in starts}


@pytest.mark.parametrize("name", ["Step_run", "raised", r"__Pyx_pow_\w+"])
def test_what_runs_without_the_gil_is_optimised(marked, name):
    assert marks(marked, name) == {False}


@pytest.mark.parametrize(
    "name", ["__init__", "__get__", "Step_describe", "__pyx_pymod_exec_step", "__Pyx_AddTraceback"]
)
def test_the_glue_is_not_optimised(marked, name):
    assert marks(marked, name) == {True}


def test_a_marked_file_is_not_written_again_and_so_not_compiled_again(marked):
    written = marked.stat().st_mtime_ns
    SETUP["leave_glue_unoptimised"](marked)
    assert marked.stat().st_mtime_ns == written


def test_no_compiled_module_has_a_type_that_cython_would_share_with_other_libraries():
    """Whichever library is imported first supplies it, and ours would break pandas."""
    folder = Path(tvpshrink.__file__).parent
    modules = [path for suffix in EXTENSION_SUFFIXES for path in folder.rglob(f"*{suffix}")]
    assert modules
    assert [path.name for path in modules if b"_common_types_metatype" in path.read_bytes()] == []
