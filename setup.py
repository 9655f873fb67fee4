"""Compile the sampler. TVPSHRINK_CHECKED=1 builds it with AddressSanitizer."""

import gc
import os
import platform
import sysconfig
from pathlib import Path

import numpy
from Cython.Build import cythonize
from setuptools import Extension, setup

SAMPLER = Path("tvpshrink/sampler")
KERNELS = SAMPLER / "kernels"
CHECKS = ["-fsanitize=address", "-g1"] if os.environ.get("TVPSHRINK_CHECKED") else []
QUIET = ["-Wno-psabi", "-Wno-unused-function"]
# No -march: the kernels choose their instruction set at run time.
FLAGS = ["-O3", "-g0", "-fno-math-errno", "-ffp-contract=fast", "-fno-wrapv", *QUIET, *CHECKS]
# At -O1 and -O2, GCC 12 for ARM gives a wrong Kalman filter if arrays may share their stack slots.
COMPILER = os.environ.get("CC") or sysconfig.get_config_var("CC") or ""
if platform.machine() == "aarch64" and "gcc" in COMPILER:
    FLAGS.append("-fstack-reuse=none")
# Cython's shortcuts into the interpreter are a third of the compile time, and no sweep runs them.
SHORTCUTS = [
    "FAST_THREAD_STATE",
    "METH_FASTCALL",
    "UNPACK_METHODS",
    "USE_PYLIST_INTERNALS",
    "USE_PYLONG_INTERNALS",
    "USE_UNICODE_INTERNALS",
    "VECTORCALL",
]
MACROS = [(f"CYTHON_{name}", "0") for name in SHORTCUTS]
if os.name == "nt":
    MACROS.append(("_USE_MATH_DEFINES", "1"))  # M_PI and its like are not standard C
# More processes would each take seconds to start Cython, and then have little to do.
JOBS = min(os.cpu_count() or 1, 8)


def has_kernels(source: Path) -> bool:
    """Whether a module calls the C headers, through their .pxd files or directly."""
    text = source.read_bytes()
    return b"sampler.kernels" in text or b"cdef extern from" in text


# The vector loops are the slowest to compile, so their modules start first.
SOURCES = sorted(SAMPLER.rglob("*.pyx"), key=lambda path: (not has_kernels(path), path))
extensions = [
    Extension(
        ".".join(source.with_suffix("").parts),
        [str(source)],
        depends=sorted(map(str, KERNELS.glob("*.h"))),
        include_dirs=[str(KERNELS), numpy.get_include()],
        define_macros=MACROS,
        extra_compile_args=FLAGS,
        extra_link_args=CHECKS,
    )
    for source in SOURCES
]
directives = {
    "language_level": 3,
    "cdivision": True,
    "auto_pickle": False,
    "binding": False,
    "optimize.unpack_method_calls": False,
}

# Searching Cython's syntax trees for garbage would take a fifth of its time.
gc.set_threshold(200_000)

# Where workers are spawned, they import this file.
if __name__ == "__main__":
    setup(
        ext_modules=cythonize(
            extensions, build_dir="build", compiler_directives=directives, nthreads=JOBS
        ),
        options={"build_ext": {"parallel": JOBS}},
    )
