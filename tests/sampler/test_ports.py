"""The kernels under other compilers and on ARM, against the build that dense algebra checks."""

import platform
import shlex
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest
from numpy._core._multiarray_umath import __cpu_features__

from tvpshrink.sampler import kernels

pytestmark = pytest.mark.slow

DRIVER = Path(__file__).with_name("kernel_driver.c")
FOLDER = Path(kernels.__file__).parent


def require(*programs):
    for program in programs:
        if shutil.which(program) is None:
            pytest.skip(f"{program} is not installed.")


def compiled(folder, *command):
    program = folder / "driver.exe"
    subprocess.run([*command, "-Wno-psabi", "-I", FOLDER, DRIVER, "-lm", "-o", program], check=True)
    return program


def digests(*command):
    output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    return {name: float(digest) for name, digest, _ in map(str.split, output.splitlines())}


@pytest.fixture(scope="module")
def native(tmp_path_factory):
    """The digests of the portable build of test_kernels.py."""
    compiler = shlex.split(sysconfig.get_config_var("CC"))
    found = digests(compiled(tmp_path_factory.mktemp("native"), *compiler, "-O1", "-DONE_VERSION"))
    assert found
    return pytest.approx(found, rel=1e-10)


def test_the_arm_build_computes_what_the_native_one_does(tmp_path, request):
    require("aarch64-linux-gnu-gcc", "qemu-aarch64")
    flags = ["-O3", "-fno-math-errno", "-ffp-contract=fast", "-fstack-reuse=none"]  # as in setup.py
    program = compiled(tmp_path, "aarch64-linux-gnu-gcc", *flags, "-static")
    assert digests("qemu-aarch64", program) == request.getfixturevalue("native")


def test_mingw_compiles_and_links_the_kernels_without_posix(tmp_path):
    require("x86_64-w64-mingw32-gcc")
    strict = ["-std=c11", "-Werror=implicit-function-declaration"]
    program = compiled(tmp_path, "x86_64-w64-mingw32-gcc", "-O1", *strict)
    assert program.read_bytes().startswith(b"MZ")  # as every program for Windows does


@pytest.mark.skipif(
    (sys.platform, platform.machine()) != ("linux", "x86_64")
    or not all(map(__cpu_features__.get, ("AVX2", "FMA3"))),
    reason="The vector version needs x86-64 Linux, AVX2 and FMA.",
)
@pytest.mark.parametrize("compiler", ["clang", "gcc-11"])
def test_other_compilers_choose_the_vector_version_at_run_time(tmp_path, request, compiler):
    require(compiler)
    found = digests(compiled(tmp_path, compiler, "-O2", "-ffp-contract=fast"))
    native = request.getfixturevalue("native")
    assert found == native
    assert found != native.expected  # only the vector version fuses, and so rounds otherwise
