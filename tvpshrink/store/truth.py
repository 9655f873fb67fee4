"""The JSON file that holds the true parameters and paths of a simulated data set."""

import json
import os
from pathlib import Path

import numpy as np

from tvpshrink.config import Config
from tvpshrink.errors import InputError
from tvpshrink.models import Truth

_FORMAT = "tvpshrink truth 1"
DATA_NAME = "data.csv"


def truth_path(data: Path) -> Path:
    """Where the truth lies, given the data file or the folder that `simulate` wrote."""
    return (data / DATA_NAME if data.is_dir() else data).with_suffix(".truth.json")


def truth_text(truth: Truth) -> str:
    """The content of the file: one entry for each coefficient and one for each equation."""
    coefficients = [
        {"name": name, "beta": beta, "theta": theta, "path": path.tolist()}
        for name, beta, theta, path in zip(
            truth.coefficient_names, truth.beta, truth.theta, truth.paths.T, strict=True
        )
    ]
    equations = [
        {
            "name": name,
            "errors": {parameter: values[index] for parameter, values in truth.errors.items()},
            "log_variance": truth.log_variance[:, index].tolist(),
        }
        for index, name in enumerate(truth.responses)
    ]
    content = {"dates": truth.dates, "coefficients": coefficients, "equations": equations}
    return json.dumps({"format": _FORMAT, **content}, ensure_ascii=False) + "\n"


def read_truth(path: str | os.PathLike[str]) -> Truth:
    """The truth of a simulated data set, from its own file, its data file or its folder."""
    file = Path(path) if Path(path).suffix == ".json" else truth_path(Path(path))
    try:
        content = json.loads(file.read_bytes())
        if content["format"] != _FORMAT:
            raise ValueError(content["format"])
        dates, coefficients, equations = (
            content[k] for k in ("dates", "coefficients", "equations")
        )

        def over_time(series: list[list[float]]) -> np.typing.NDArray[np.float64]:
            return np.array(series, float).reshape(len(series), len(dates)).T

        return Truth(
            dates=tuple(dates),
            responses=tuple(entry["name"] for entry in equations),
            coefficient_names=tuple(entry["name"] for entry in coefficients),
            beta=np.array([entry["beta"] for entry in coefficients], float),
            theta=np.array([entry["theta"] for entry in coefficients], float),
            paths=over_time([entry["path"] for entry in coefficients]),
            log_variance=over_time([entry["log_variance"] for entry in equations]),
            errors={
                name: np.array([entry["errors"][name] for entry in equations], float)
                for name in equations[0]["errors"]
            },
        )
    except OSError as error:
        raise InputError(f"Cannot read the true values in {file}: {error.strerror}.") from None
    except (ValueError, LookupError, TypeError):
        raise InputError(
            f"{file} is not a file of true values that this version can read. Run "
            "`tvpshrink simulate` again to write one."
        ) from None


def find_truth(config: Config) -> Truth | None:
    """The truth that lies beside a config's data file, if `simulate` wrote that file."""
    paths = [truth_path(file.path) for file in config.data.path]
    return read_truth(paths[0]) if len(paths) == 1 and paths[0].is_file() else None
