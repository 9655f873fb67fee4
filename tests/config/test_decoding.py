"""A config that is not Unicode is read as Windows-1252 only if it looks Western."""

import pytest

from tvpshrink import InputError, load_config


@pytest.fixture
def name_in(tmp_path):
    def load(name, encoding, comment=""):
        text = f"model:\n  response: {{column: y, name: {name}}}  # {comment}\n"
        (tmp_path / "run.yaml").write_bytes(text.encode(encoding))
        return load_config(tmp_path / "run.yaml").model.response[0].name

    return load


@pytest.mark.parametrize(
    "name", ["Größe", "inflação", "créée", "taux à terme", "m²", "in €", "l\u2019été"]
)
def test_western_names_are_read(name_in, name):
    assert name_in(name, "cp1252") == name


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Инфляция", "cp1251"),
        ("ЦБ", "cp1251"),
        ("物价", "gbk"),
        ("złoty", "cp1250"),
        ("Δείκτης", "cp1253"),
    ],
)
def test_others_are_refused_and_not_garbled(name_in, name, encoding):
    with pytest.raises(InputError, match="line 2: The file's encoding is not UTF-8"):
        name_in(name, encoding)
    assert name_in("y", encoding, comment=name) == "y"
