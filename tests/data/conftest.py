import pytest

from tvpshrink import InputError, load_config
from tvpshrink.data import read_table


@pytest.fixture
def write(tmp_path):
    def write_file(content, name="data.csv"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write_file


@pytest.fixture
def read(write):
    """The table in some text, bytes or files: `read(text, "y", decimal=",")`."""

    def read_content(content, *wanted, rest=False, **keys):
        path = write(content) if isinstance(content, str | bytes) else content
        config = load_config({"data": {"path": path, **keys}})
        return read_table(config.data, wanted=wanted or None, rest=rest)

    return read_content


@pytest.fixture
def values(read):
    """The same as lists by name, with None for missing."""

    def as_lists(*arguments, **keys):
        columns = read(*arguments, **keys).columns
        return {name: [v if v == v else None for v in columns[name].tolist()] for name in columns}

    return as_lists


@pytest.fixture
def refusal(read):
    def message(*arguments, **keys):
        with pytest.raises(InputError) as caught:
            read(*arguments, **keys)
        return str(caught.value)

    return message
