"""The files that release 0.1.0 wrote, and the commands whose output was recorded with them."""

import contextlib
import io
import json
import zipfile
from pathlib import Path

import numpy as np

from tvpshrink.cli import main

RELEASE = Path(__file__).parent / "0.1.0"

_DATED = ["paths", "volatility", "error_volatility", "fitted", "residuals"]
_SYSTEM = ["contemporaneous", "covariance", "correlation", "weights"]
_VAR = ["impulse_responses", "explosive"]
FITS = {
    "regression": _DATED,
    "regression-sv": _DATED,
    "multivariate": _DATED,
    "cholesky": _DATED + _SYSTEM,
    "cholesky-sv": _DATED + _SYSTEM,
    "var": _DATED + _SYSTEM + _VAR,
    "var-sv": _DATED + _SYSTEM + _VAR,
    "unfinished-fit": ["paths"],
}
"""Each fit, with its tables by date."""
VERBS = {
    **dict.fromkeys(FITS, "fit"),
    **dict.fromkeys(["scores", "unfinished-scores"], "lpds"),
    **dict.fromkeys(["study", "unfinished-study"], "simulate"),
}
"""The command that made NAME.h5, or NAME.h5.parts, from NAME.yaml."""


def command_lines():
    """Those whose JSON is recorded. They run in the folder of the files."""
    for name, tables in FITS.items():
        for units in ("standardized", "original"):
            line = f"summarize {name}.h5 --units {units}"
            yield line
            yield from (f"{line} -t {table} --at first --at last --steps 2" for table in tables)
    yield from (f"summarize {name}.h5" for name in VERBS if name not in FITS)
    yield "summarize cholesky.h5 cholesky-sv.h5"
    yield from ("check var.yaml", "forecast var-sv.h5 --steps 2")


def run(line):
    """The facts and the rows of each table that a command prints."""
    with contextlib.redirect_stdout(io.StringIO()) as out:
        assert main([*line.split(), "--format", "json"]) == 0, line
    printed = json.loads(out.getvalue())
    tables = {name: table["rows"] for name, table in printed["tables"].items()}
    return {"facts": printed["facts"], "tables": tables}


def describe_equations(model):
    """What the sampler was given, and the way back to the data's units."""
    scales = ("y_centre", "y_scale", "x_centre", "x_scale", "intercept")
    return {
        each.name: {
            "names": list(each.names),
            "dates": list(model.dates()),
            **{n: getattr(each, n).tolist() for n in ("y", "x", "offset", "varying")},
            **{n: np.asarray(getattr(each.scaling, n)).tolist() for n in scales},
        }
        for each in model.equations
    }


def unpack(folder):
    """Put the files, with their configs and data, in a folder."""
    with zipfile.ZipFile(RELEASE / "files.zip") as archive:
        archive.extractall(folder)
    return folder
