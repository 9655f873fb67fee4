import pytest

from tests.docs.pages import ROOT


@pytest.fixture
def clone(tmp_path, monkeypatch):
    """A working directory that looks like an installed clone."""
    for name in ("Makefile", "pyproject.toml", "configs", "data", "docs", "tests"):
        (tmp_path / name).symlink_to(ROOT / name)
    (tmp_path / ".venv/bin").mkdir(parents=True)
    (tmp_path / ".venv/bin/activate").touch()
    monkeypatch.chdir(tmp_path)
    return tmp_path
