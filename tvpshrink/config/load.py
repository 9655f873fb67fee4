"""Gather a config from files, a mapping and overrides."""

import os
import shlex
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from tvpshrink.config.decoding import decode
from tvpshrink.config.document import Document, KeyPath, Places, Tree
from tvpshrink.config.limits import MAX_BYTES, MAX_DEPTH, MAX_EXTENDS
from tvpshrink.config.merge import overlay
from tvpshrink.config.presets import names_preset
from tvpshrink.config.schema import Config, resolve
from tvpshrink.config.syntax import NULLS, parse
from tvpshrink.errors import InputError
from tvpshrink.keywords import naming_keywords

ConfigSource = str | os.PathLike[str] | Mapping[str, Any] | Config
Overrides = Iterable[str] | Mapping[str, Any]


@naming_keywords
def load_config(source: ConfigSource, overrides: Overrides | None = None) -> Config:
    """Read and validate a config: the path of a YAML file, a mapping, or a Config.

    `overrides` are texts such as `"mcmc.draws=500"`, or a mapping such as `{"mcmc.draws": 500}`.
    Paths are made absolute: from the file that names them, or else from the working directory.
    """
    changes = list(_override_documents(overrides or ()))
    if isinstance(source, Config):
        if not changes:
            return source
        document = source.document(new_preset=any(names_preset(each.tree) for each in changes))
    elif isinstance(source, Mapping):
        document = _with_base(Document(dict(source)), Path(), ())
    else:
        document = _read(Path(source), ())
    for override in changes:
        document = overlay(document, _anchored(override, Path()))
    return resolve(document)


def _read(path: Path, extending: tuple[Path, ...], referrer: str = "") -> Document:
    try:
        with path.open("rb") as file:
            content = file.read(MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", error)
        raise InputError(f"{referrer}Cannot read the config {path}: {cause}.") from None
    if len(content) > MAX_BYTES:
        raise InputError(
            f"{path} is over {MAX_BYTES:,} bytes, the limit for a config. Is it the right file?"
        )

    def place(line: int) -> str:
        return f"{path}, line {line}"

    tree, places = parse(decode(content, place), place)
    if not isinstance(tree, dict):
        raise InputError(
            f"{path}, line 1: A config has sections such as `data:` and `model:`, and this file "
            "has none. `tvpshrink init DATA` writes a config for a data file."
        )
    document = Document(tree, Places({**places.by_path, (): str(path)}))
    return _with_base(document, path.parent, (*extending, path.resolve()))


def _with_base(document: Document, folder: Path, extending: tuple[Path, ...]) -> Document:
    """Lay a document over the file that it extends, if any."""
    document = _anchored(document, folder)
    name = document.tree.pop("extends", None)
    if name is None:
        return document
    referrer = f"{document.places.describe(('extends',))}: "
    if not isinstance(name, str | os.PathLike):
        raise InputError(f"{referrer}Expected the name of one config file.")
    path = _located(name, folder)
    if any(_same_file(path, other) for other in extending):
        raise InputError(f"{referrer}{path} would extend itself. Remove one `extends`.")
    if len(extending) >= MAX_EXTENDS:
        raise InputError(f"{referrer}At most {MAX_EXTENDS} configs may extend one another.")
    return overlay(_read(path, extending, referrer), document)


def _same_file(path: Path, other: Path) -> bool:
    return path.exists() and path.samefile(other)


def _located(name: str | os.PathLike[str], folder: Path) -> Path:
    # Unlike Path.expanduser, this leaves a name such as ~$book.xlsx as it is.
    return folder / os.path.expanduser(name)  # noqa: PTH111


def _anchored(document: Document, folder: Path) -> Document:
    """A copy whose data paths no longer depend on `folder`."""
    tree = dict(document.tree)
    if isinstance(data := tree.get("data"), Mapping):
        tree["data"] = _absolute(data, folder)
    return Document(tree, document.places)


def _absolute(value: Any, folder: Path) -> Any:
    """Make absolute a path, a list of them, or the `path` of a mapping."""
    if isinstance(value, Mapping) and "path" in value:
        return {**value, "path": _absolute(value["path"], folder)}
    if isinstance(value, list | tuple):
        return [_absolute(item, folder) for item in value]
    if isinstance(value, str | os.PathLike) and value:
        return str(_located(value, folder).absolute())
    return value


def _override_documents(overrides: Overrides) -> Iterator[Document]:
    if isinstance(overrides, Mapping):
        for name, value in overrides.items():
            yield Document(_nested(_key_path(name), value))
    else:
        for text in [overrides] if isinstance(overrides, str) else overrides:
            yield _parse_override(text)


def _parse_override(text: str) -> Document:
    name, equals, written = text.partition("=")
    place = f"--set {shlex.quote(text) if ' ' in text else text}"
    if not equals:
        raise InputError(f"{place}: Expected KEY=VALUE, as in --set mcmc.draws=500.")
    path = _key_path(name)
    written = written.strip()
    # A single value is taken as it stands, so that a comma or a # needs no second quoting.
    value, places = None if written in NULLS else written, Places()
    if written.startswith(("[", "{", "'", '"')):
        value, places = parse(written, lambda _: place, path)
    parents: dict[KeyPath, str] = {path[:length]: place for length in range(1, len(path) + 1)}
    return Document(_nested(path, value), Places({**places.by_path, **parents}))


def _key_path(name: str) -> tuple[str, ...]:
    path = tuple(part.strip() for part in name.split("."))
    if not all(path) or len(path) > MAX_DEPTH:
        raise InputError(f"{name!r} is not a key. Write one such as mcmc.draws.")
    is_item = path[0] in ("data", "model") and len(path) > 2 and path[2].isdigit()
    if "[" in name or (is_item and path[1] not in ("restrictions", "rename")):
        raise InputError(f"{name}: A list is replaced whole, as in model.predictors=[a, b].")
    return path


def _nested(path: tuple[str, ...], value: Any) -> Tree:
    return {path[0]: _nested(path[1:], value) if path[1:] else value}
