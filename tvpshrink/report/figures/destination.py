"""Where figures go: into a folder with their report, or into one file."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count, takewhile
from pathlib import Path
from typing import Self

from tvpshrink.errors import InputError
from tvpshrink.report.figures.options import chosen
from tvpshrink.report.figures.rendering import FORMATS
from tvpshrink.runs.engine.files import write_output

# Whoever writes one of these means a file, and would be surprised by a folder.
_OTHER_ENDINGS = ("jpg", "jpeg", "eps", "tif", "tiff", "h5")


def page_name(kind: str, number: int) -> str:
    """What a page is called, counted from 1."""
    return kind if number == 1 else f"{kind}-{number}"


@dataclass
class Destination:
    """The `folder`, the `formats` of the figures in it, and the path of the `report`, if any.

    `single` is the name of the one figure that was asked for. `files` are those written so far,
    and `announce` hears of each.
    """

    folder: Path
    formats: Sequence[str]
    report: Path | None
    single: Path | None
    announce: Callable[[Path], object] | None
    files: list[Path] = field(default_factory=list)

    @classmethod
    def of(
        cls,
        output: Path,
        formats: Sequence[str],
        report: bool,
        announce: Callable[[Path], object] | None,
    ) -> Self:
        """A name that ends like a figure or a report is that file, and any other a folder."""
        formats = chosen("--format", formats, FORMATS) if formats else []
        ending = output.suffix.lower().removeprefix(".")
        if ending in _OTHER_ENDINGS:
            raise InputError(f"{output}: A figure's name ends in one of {', '.join(FORMATS)}.")
        if ending not in (*FORMATS, "html"):
            page = output / "report.html" if report else None
            return cls(output, formats or ["png"], page, None, announce)
        if set(formats) - {ending}:
            raise InputError(f"--format: The name {output} sets the format. Leave it out.")
        if ending == "html":
            return cls(output.parent, [], output, None, announce)
        return cls(output.parent, [ending], None, output, announce)

    def remove_further_pages(self, kind: str, pages: int) -> None:
        """Remove what an earlier call drew of a kind beyond this many pages.

        Only an unbroken series from the first page counts, so `paths-2020.png` is safe.
        """
        for format in () if self.single else self.formats:
            paths = (self.folder / f"{page_name(kind, number)}.{format}" for number in count(1))
            for path in list(takewhile(Path.is_file, paths))[pages:]:
                path.unlink()

    def save(self, name: str, contents: Mapping[str, bytes]) -> None:
        """Write a page in every format."""
        for format, content in contents.items():
            self.write(self.single or self.folder / f"{name}.{format}", [content])

    def write(self, path: Path, pieces: Iterable[bytes]) -> None:
        """Write a file and announce it."""
        write_output(path, pieces)
        self.files.append(path)
        if self.announce:
            self.announce(path)
