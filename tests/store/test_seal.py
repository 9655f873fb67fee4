"""Damage to any byte of a result is named, and costs no file."""

import random
import shutil
import subprocess

import h5py
import pytest

import tvpshrink
from tests.runs.projects import differences, write_project
from tvpshrink import InputError, open_result


@pytest.fixture(scope="module")
def sound(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sound")
    config = write_project(folder, model={"predictors": [{"column": "x", "name": "Öl"}]})
    tvpshrink.fit(config, folder / "run.h5", jobs=1).close()
    return folder / "run.h5"


def flipped(content, bit):
    content = bytearray(content)
    content[bit // 8] ^= 1 << bit % 8
    return content


def test_every_flipped_bit_is_found(sound, tmp_path):
    content, path = sound.read_bytes(), tmp_path / "run.h5"
    bits = 8 * len(content)
    ends = [*range(0, 512, 3), *range(bits - 240, bits)]
    for bit in [*ends, *random.Random(1).sample(range(bits), 300)]:
        path.write_bytes(flipped(content, bit))
        with pytest.raises(InputError, match=r"run\.h5 is damaged"):
            open_result(path)


@pytest.mark.parametrize(
    "harm",
    [
        lambda content: flipped(content, 4 * len(content)),
        lambda content: content[:-4096] + bytes(4096),
        lambda content: content[:9000],
    ],
    ids=["flipped", "blanked", "cut"],
)
def test_a_damaged_result_is_made_again_and_kept_under_another_name(cli, sound, tmp_path, harm):
    (path := tmp_path / "run.h5").write_bytes(damaged := harm(sound.read_bytes()))
    outcome = cli("fit", sound.with_name("config.yaml"), "-o", path, "--jobs", 1)
    assert (outcome.code, "up to date" in outcome.err) == (0, False)
    assert f"It is kept as {path}.damaged-1" in outcome.err
    assert (tmp_path / "run.h5.damaged-1").read_bytes() == damaged
    assert not differences(path, sound)


@pytest.mark.parametrize("restart", [[], ["--restart"]])
def test_an_unreadable_file_of_another_program_is_never_touched(cli, sound, tmp_path, restart):
    with h5py.File(path := tmp_path / "theirs.h5", "w") as file:
        file["values"] = range(1000)
    path.write_bytes(damaged := path.read_bytes()[:3000])
    outcome = cli("fit", sound.with_name("config.yaml"), "-o", path, *restart)
    assert (outcome.code, "will not be replaced" in outcome.err) == (2, True)
    assert [each.read_bytes() for each in tmp_path.iterdir()] == [damaged]


def test_a_result_that_is_edited_through_hdf5_still_opens(sound, tmp_path):
    with h5py.File(shutil.copy(sound, tmp_path), "r+") as file:
        file["posterior/beta"][0, 0, 0] = 7
    assert open_result(tmp_path / "run.h5").read("beta")[0, 0, 0] == 7


def test_r_reads_a_result(sound):
    def run(script):
        return subprocess.run(["Rscript", "-e", script, sound], capture_output=True, text=True)

    if not shutil.which("Rscript") or run("library(ncdf4)").returncode:
        pytest.skip("needs R with ncdf4")
    done = run(
        "file <- ncdf4::nc_open(commandArgs(TRUE)); get <- function(n) ncdf4::ncvar_get(file, n);"
        "cat(mean(get('posterior/beta')[2, , ]), get('model/x_scale')[2])"
    )
    result = open_result(sound)
    expected = [result.read("beta")[..., 1].mean(), result.model.equations[0].scaling.x_scale[1]]
    assert list(map(float, done.stdout.split())) == pytest.approx(expected), done.stderr
