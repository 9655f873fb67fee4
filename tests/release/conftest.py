import pytest

from tests.release.specimens import unpack


@pytest.fixture(scope="session")
def released(tmp_path_factory):
    """A folder of the release's files, to be read and not changed."""
    return unpack(tmp_path_factory.mktemp("release"))


@pytest.fixture
def copies(tmp_path, monkeypatch):
    """The working directory, with copies of those files that a test may change."""
    monkeypatch.chdir(unpack(tmp_path))
    return tmp_path
