"""A column that no file has is blamed on the line of the config that names it."""

import pytest

CONFIG = """\
data: {path: data.csv}
model:
  response: RESPONSE
  predictors:
    - x
    - SECOND
variants:
  base: {}
  other:
    model: {predictors: [VARIED]}
"""


@pytest.mark.parametrize(
    ("command", "typo", "place"),
    [
        ("fit", "RESPONSE", "line 3: model.response"),
        ("check", "SECOND", "line 6: model.predictors"),
        ("lpds", "SECOND", "line 6: model.predictors"),
        ("lpds", "VARIED", "line 10: model.predictors"),
    ],
)
def test_the_error_names_the_line_and_the_data_file(cli, write, command, typo, place):
    write("y,x,price\n1,2,3\n4,6,5\n")
    config = CONFIG.replace(typo, "prize")
    for mark, name in {"RESPONSE": "y", "SECOND": "price", "VARIED": "x"}.items():
        config = config.replace(mark, name)
    path = write(config, "run.yaml")
    output = () if command == "check" else ("-o", path.with_suffix(".h5"))
    message = " ".join(cli(command, path, *output).err.split())
    assert place in message
    assert "data.csv has no column 'prize'. Did you mean 'price'?" in message
