import pytest

from tvpshrink import InputError, load_config


@pytest.fixture
def write(tmp_path):
    def write_file(content, name="run.yaml"):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write_file


@pytest.fixture
def load(write):
    return lambda content, *overrides: load_config(write(content), overrides)


@pytest.fixture
def refusal(load):
    def message(content, *overrides):
        with pytest.raises(InputError) as caught:
            load(content, *overrides)
        return str(caught.value)

    return message
