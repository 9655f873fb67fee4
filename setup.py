"""Compile the sampler. TVPSHRINK_CHECKED=1 builds it with AddressSanitizer.

Each .pyx file is a module. Most of the C that Cython writes for it is glue to Python, which no
sweep runs, so the build spends as little on that as it can. docs/platforms.md has the method.
"""

import gc
import os
import platform
import re
import sys
import sysconfig
from pathlib import Path

import numpy
from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

SAMPLER = Path("tvpshrink/sampler")
KERNELS = SAMPLER / "kernels"
# More processes would each take seconds to start Cython, and then have little to do.
JOBS = min(os.cpu_count() or 1, 8)

IS_GCC = "gcc" in (os.environ.get("CC") or sysconfig.get_config_var("CC") or "")
CHECKS = ["-fsanitize=address", "-g1"] if os.environ.get("TVPSHRINK_CHECKED") else []
QUIET = [
    "-Wno-duplicate-decl-specifier",  # some of the glue is `inline` twice
    "-Wno-misleading-indentation",  # slow to check
    "-Wno-psabi",
    "-Wno-unused-function",
]
# No -march: the kernels choose their instruction set at run time.
FLAGS = ["-O3", "-g0", "-fno-math-errno", "-ffp-contract=fast", "-fno-wrapv", *QUIET, *CHECKS]
# At -O1 and -O2, GCC 12 for ARM gives a wrong Kalman filter if arrays may share their stack slots.
if platform.machine() == "aarch64" and IS_GCC:
    FLAGS.append("-fstack-reuse=none")

# Cython's shortcuts into the interpreter are slow to compile, and no sweep runs them.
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
MACROS.append(("PY_SSIZE_T_CLEAN", ""))  # as Cython defines it, but for the precompiled header too
if os.name == "nt":
    MACROS.append(("_USE_MATH_DEFINES", "1"))  # M_PI and its like are not standard C
DIRECTIVES = {
    "language_level": 3,
    "cdivision": True,
    "auto_pickle": False,
    "binding": False,
    "optimize.unpack_method_calls": False,
}
# Cython writes this module. It holds helpers that would otherwise be copied into every module.
SHARED = "tvpshrink.sampler._cython"
# Cython keeps one function type for the whole process. Ours would lack the shortcuts, and break
# pandas if that is imported later. So the sampler has no closures, lambdas or generators.
UNUSED_FEATURES = ["CythonFunction", "MemoryView"]

# The start of a C function that is glue, which is known by Cython's name for it.
GLUE = re.compile(
    r"""^static\ (?=
        PyObject\ \*__pyx_f_                        # a cdef function that returns an object
      | [^(=;\n]* \b__pyx_(?!f_|fuse_)\w+\(         # a def function, a slot of a type, the import
      | [^(=;\n]* \b__Pyx_(?!pow_|div_|mod_)\w+\(   # a helper, unless it does arithmetic in C
    )""",
    re.MULTILINE | re.VERBOSE,
)
# Without `inline`, GCC would compile such a function even if nothing calls it. And after one
# function with a frame pointer, it would keep that register from the optimised ones too.
DEFINE_UNOPTIMISED = """\
#ifdef __clang__
#define UNOPTIMISED inline __attribute__((optnone))
#else
#define UNOPTIMISED inline __attribute__((optimize("O0", "omit-frame-pointer")))
#endif
"""


def leave_glue_unoptimised(source: Path) -> None:
    """Mark the glue in a C file from Cython, unless it is marked already."""
    # Cython knows its files by their first line.
    first_line, code = source.read_text("utf-8").split("\n", 1)
    if not code.startswith(DEFINE_UNOPTIMISED):
        code = GLUE.sub("static UNOPTIMISED ", code)
        source.write_text(f"{first_line}\n{DEFINE_UNOPTIMISED}{code}", "utf-8")


class BuildSampler(build_ext):
    """Translates the modules to C and compiles them, in so far as they have changed."""

    def build_extensions(self) -> None:
        self.translate()
        if IS_GCC and sys.platform == "linux":
            self.precompile_python_header()
        super().build_extensions()

    def translate(self) -> None:
        # Searching Cython's syntax trees for garbage would take a fifth of its time.
        gc.set_threshold(200_000)
        translations = cythonize(
            self.extensions,
            build_dir="build",
            compiler_directives=DIRECTIVES,
            nthreads=JOBS,
            shared_utility_qualified_name=SHARED,
            shared_utility_features_disabled=UNUSED_FEATURES,
        )
        for module, translation in zip(self.extensions, translations, strict=True):
            module.sources = translation.sources
            leave_glue_unoptimised(Path(module.sources[0]))

    def precompile_python_header(self) -> None:
        """GCC reads Python.h.gch in place of Python.h, if it was made with the same flags."""
        include = sysconfig.get_path("include")
        macros = [f"-D{name}={value}" for name, value in MACROS]
        command = [*self.compiler.compiler_so, *FLAGS, *macros, f"-I{include}", "-c"]
        self.mkpath(self.build_temp)
        self.spawn([*command, f"{include}/Python.h", "-o", f"{self.build_temp}/Python.h.gch"])
        self.compiler.include_dirs.insert(0, self.build_temp)


def extension(name: str, *sources: Path) -> Extension:
    return Extension(
        name,
        list(map(str, sources)),
        depends=sorted(map(str, KERNELS.glob("*.h"))),
        include_dirs=[str(KERNELS), numpy.get_include()],
        define_macros=MACROS,
        extra_compile_args=FLAGS,
        extra_link_args=CHECKS,
    )


def has_kernels(source: Path) -> bool:
    """Whether a module calls the C headers, through their .pxd files or directly."""
    text = source.read_bytes()
    return b"sampler.kernels" in text or b"cdef extern from" in text


# Where workers are spawned, they import this file.
if __name__ == "__main__":
    # The vector loops are the slowest to compile, so their modules start first.
    sources = sorted(SAMPLER.rglob("*.pyx"), key=lambda path: (not has_kernels(path), path))
    modules = [extension(".".join(path.with_suffix("").parts), path) for path in sources]
    setup(
        ext_modules=[*modules, extension(SHARED)],
        cmdclass={"build_ext": BuildSampler},
        options={"build_ext": {"parallel": JOBS}},
    )
