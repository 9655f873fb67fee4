"""Read YAML into mappings, lists and text, keeping the line of every key.

No scalar is converted here, bar null, and no object is constructed: the schema decides types.
"""

import re
from collections.abc import Callable
from typing import Any

import yaml

from tvpshrink.config.document import KeyPath, Places, dotted
from tvpshrink.config.limits import MAX_DEPTH, MAX_VALUES
from tvpshrink.errors import InputError

NULLS = ("", "~", "null", "Null", "NULL")
_PLAIN_TAGS = {
    f"tag:yaml.org,2002:{name}" for name in ("str", "int", "float", "bool", "null", "seq", "map")
}
_BACKSLASH_REMEDY = "A backslash needs single quotes, as in 'C:\\data\\macro.csv'."
# A key whose value is a lone mark, or starts with % or @, which YAML allows only in quotes.
_BARE_MARK = re.compile(r"(\s*+\w++:\s++)([-,:?*]|[%@](?:\s*+[^'#\s])*+)(\s++#.*|\s*+)")
_CODE_FENCE = re.compile(r"```\w*\s*")
_TAB_WIDTHS = (4, 2, 8)
_QUOTED_OR_BLANK = re.compile(r"""(?<!\w)("[^"]*"|'[^']*')|\t|\u00a0""")


class _Fault(Exception):
    """What is wrong on a line, counted from 0."""

    def __init__(self, line: int, message: str) -> None:
        super().__init__(message)
        self.line = line


def parse(text: str, place: Callable[[int], str], root: KeyPath = ()) -> tuple[Any, Places]:
    """The value in `text`, which stands at `root`, and its places. `place` names a line."""
    builder = _Builder()
    try:
        node = _compose(text)
        value = None if node is None else builder.build(node, root)
    except _Fault as fault:
        raise InputError(f"{place(fault.line + 1)}: {fault}") from None
    return value, Places({path: place(line + 1) for path, line in builder.lines.items()})


def _compose(text: str) -> yaml.Node | None:
    """YAML forbids tabs, which editors insert, so try them at each usual width."""
    lines = [_made_valid(line) for line in re.split(r"\r\n|\r|\n", text)]
    faults = []
    for width in _TAB_WIDTHS if "\t" in text else _TAB_WIDTHS[:1]:
        spaced = "\n".join(_with_spaces(line, width) for line in lines)
        try:
            return _Composer(spaced).get_single_node()
        except yaml.MarkedYAMLError as error:
            faults.append(_syntax_fault(error))
        except yaml.reader.ReaderError as error:
            raise _Fault(
                spaced.count("\n", 0, error.position),
                f"The control character {error.character:#04x} is not text. Is this a YAML file?",
            ) from None
    raise max(faults, key=lambda fault: fault.line)


def _made_valid(line: str) -> str:
    """Allow what YAML refuses but has one meaning: a code fence, `decimal: ,` or `%d/%m/%Y`."""
    if match := _BARE_MARK.fullmatch(line):
        return f"{match[1]}'{match[2]}'"
    return "" if _CODE_FENCE.fullmatch(line) else line


def _with_spaces(line: str, width: int) -> str:
    """Replace tabs, and the no-break spaces of pasted text, except inside quotes."""
    growth = 0

    def replace(match: re.Match[str]) -> str:
        nonlocal growth
        if match[1]:
            return match[1]
        count = width - (match.start() + growth) % width if match[0] == "\t" else 1
        growth += count - 1
        return " " * count

    return _QUOTED_OR_BLANK.sub(replace, line)


def _syntax_fault(error: yaml.MarkedYAMLError) -> _Fault:
    mark, context = error.problem_mark, error.context or ""
    remedy = "Check the indentation, and put quotes around text with any of , : # * & % @ [ ] { }."
    if "simple key" in context:
        mark, remedy = error.context_mark, "Write `key: value`, with a space after the colon."
    elif "double-quoted" in context:
        remedy = _BACKSLASH_REMEDY
    elif "single document" in context:
        return _Fault(mark.line if mark else 0, "A second document starts here. Remove the ---.")
    elif error.context_mark and ("flow" in context or "quoted" in context):
        opened = error.context_mark.line + 1
        remedy = f"Check the commas, and close the bracket or quote that opens on line {opened}."
    return _Fault(mark.line if mark else 0, f"This is not valid YAML ({error.problem}). {remedy}")


def _check_size(line: int, depth: int, values: int) -> None:
    if depth > MAX_DEPTH:
        raise _Fault(
            line, f"Settings nest over {MAX_DEPTH} levels deep, or an alias contains itself."
        )
    if values > MAX_VALUES:
        raise _Fault(line, f"There are over {MAX_VALUES:,} values, counting each use of an alias.")


class _Composer(yaml.BaseLoader):
    """Stops at the limits while reading, before recursion or memory give out."""

    depth = 0
    values = 0

    def compose_node(self, parent: yaml.Node | None, index: int) -> yaml.Node | None:
        self.depth += 1
        self.values += 1
        _check_size(self.line, self.depth, self.values)
        node = super().compose_node(parent, index)
        self.depth -= 1
        return node

    def fetch_double(self) -> None:
        try:
            super().fetch_double()
        except (ValueError, OverflowError):
            # PyYAML lets an escape past the end of Unicode through to chr().
            raise _Fault(self.line, _BACKSLASH_REMEDY) from None


class _Builder:
    """Expands aliases within the limits, and notes the line of each path."""

    def __init__(self) -> None:
        self.lines: dict[KeyPath, int] = {}
        self._values = 0

    def build(self, node: yaml.Node, path: KeyPath, depth: int = 1) -> Any:
        line = node.start_mark.line
        self._values += 1
        _check_size(line, depth, self._values)
        if node.tag not in _PLAIN_TAGS:
            tag = node.tag.replace("tag:yaml.org,2002:", "!!")
            raise _Fault(line, f"A config holds no tags or code. Remove {tag}, or quote the text.")
        self.lines[path] = line
        if isinstance(node, yaml.MappingNode):
            return self._mapping(node, path, depth + 1)
        if isinstance(node, yaml.ScalarNode):
            return None if node.style is None and node.value in NULLS else node.value
        return [self.build(item, (*path, i), depth + 1) for i, item in enumerate(node.value)]

    def _mapping(self, node: yaml.MappingNode, path: KeyPath, depth: int) -> dict[str, Any]:
        pairs = _unique_pairs(node, path)
        mapping = self._merged(pairs.pop("<<")[1], path, depth) if "<<" in pairs else {}
        for name, (line, value) in pairs.items():
            mapping[name] = self.build(value, (*path, name), depth)
            self.lines[(*path, name)] = line
        return mapping

    def _merged(self, node: yaml.Node, path: KeyPath, depth: int) -> dict[str, Any]:
        """The keys that `<<` brings in. The first of several mappings wins."""
        mapping: dict[str, Any] = {}
        for source in reversed(node.value) if isinstance(node, yaml.SequenceNode) else [node]:
            if not isinstance(source, yaml.MappingNode):
                raise _Fault(source.start_mark.line, "<< needs a mapping, or an alias of one.")
            mapping |= self.build(source, path, depth)
        return mapping


def _unique_pairs(node: yaml.MappingNode, path: KeyPath) -> dict[str, tuple[int, yaml.Node]]:
    """The line and value of each key."""
    pairs: dict[str, tuple[int, yaml.Node]] = {}
    for name, value in node.value:
        line = name.start_mark.line
        if not isinstance(name, yaml.ScalarNode):
            raise _Fault(line, "A key must be a name, not a list or a mapping.")
        if name.value in pairs:
            raise _Fault(
                line,
                f"{dotted((*path, name.value))}: This key is also on line "
                f"{pairs[name.value][0] + 1}. Keep one of the two.",
            )
        pairs[name.value] = line, value
    return pairs
