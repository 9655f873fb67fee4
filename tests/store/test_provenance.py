import h5py
import pytest

from tests.runs.projects import write_project
from tvpshrink import fit


@pytest.fixture
def path(tmp_path):
    with fit(write_project(tmp_path), tmp_path / "run.h5", jobs=1) as result:
        return result.path


def refusal(cli, path):
    outcome = cli("summarize", path)
    assert (outcome.code, str(path) in outcome.err) == (2, True)
    return outcome.err


@pytest.mark.parametrize("length", [0, 4, 50, 3000, -1])
def test_a_truncated_file_is_named_as_such(cli, path, length):
    path.write_bytes(path.read_bytes()[:length])
    assert "is truncated" in refusal(cli, path)


def test_a_foreign_file_is_named_as_such(cli, path):
    with h5py.File(path, "w") as file:
        file["posterior/beta"] = [1.0]
    assert "not one that tvpshrink wrote" in refusal(cli, path)
    assert "not a result file" in refusal(cli, path.with_name("data.csv"))
    assert "No such file" in refusal(cli, path.with_name("absent.h5"))


@pytest.mark.parametrize(
    ("name", "value"), [("format_version", 99), ("kind", "filter"), ("config", '{"filter": 1}')]
)
def test_a_file_from_a_newer_version_is_named_as_such(cli, path, name, value):
    with h5py.File(path, "r+") as file:
        file.attrs[name] = value
    assert "newer" in refusal(cli, path)


@pytest.mark.parametrize("name", ["data/series", "posterior", "paths/draw", "model/x_scale"])
def test_a_file_that_lacks_a_part_is_called_damaged(cli, path, name):
    with h5py.File(path, "r+") as file:
        del file[name]
    assert "is damaged" in refusal(cli, path)
