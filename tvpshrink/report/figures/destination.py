"""Where figures go: into a folder with their report, or into one file."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from tvpshrink.errors import InputError
from tvpshrink.report.figures.page import FORMATS
from tvpshrink.runs import replacing


@dataclass(frozen=True)
class Destination:
    """The `folder`, the `formats` of the figures in it, and the path of the `report`, if any.

    `single` is the name of the one figure that was asked for.
    """

    folder: Path
    formats: Sequence[str]
    report: Path | None
    single: Path | None = None

    @classmethod
    def of(cls, output: Path, formats: Sequence[str], report: bool) -> "Destination":
        """A name that ends like a figure or a report is that file, and any other a folder."""
        for format in set(formats) - set(FORMATS):
            raise InputError(f"--format: Expected one of {', '.join(FORMATS)}, not {format!r}.")
        ending = output.suffix.lower().removeprefix(".")
        if ending not in (*FORMATS, "html"):
            page = output / "report.html" if report else None
            return cls(output, list(dict.fromkeys(formats)) or ["png"], page)
        if set(formats) - {ending}:
            raise InputError(f"--format: The name {output} sets the format. Leave it out.")
        if ending == "html":
            return cls(output.parent, [], output)
        return cls(output.parent, [ending], None, output)

    def path(self, name: str, format: str) -> Path:
        """The file of a page."""
        return self.single or self.folder / f"{name}.{format}"


def write(path: Path, pieces: Iterable[bytes]) -> Path:
    """Write a file whole or not at all, and any folder that it needs."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with replacing(path, sync=False) as draft, draft.open("wb") as file:
            file.writelines(pieces)
    except OSError as error:
        cause = "Not a directory" if isinstance(error, FileExistsError) else error.strerror
        raise InputError(f"Cannot write {path}: {cause}. Choose another output.") from None
    return path
