"""A checksum of a whole HDF5 file, in one line of text after the end that HDF5 declares.

HDF5's own checksums leave out its heap of texts, and damage there can crash or hang the library.
This one covers every byte, and is checked before the library sees any. HDF5 ignores the line when
it reads and cuts it off when it writes, so a file that was edited on purpose is merely unsealed.
"""

import os
import zlib
from enum import Enum, auto
from typing import IO

SIGNATURE = b"\x89HDF\r\n\x1a\n"

_MARK = b"\ntvpshrink crc32 "
_SEAL_BYTES = len(_MARK) + 9
_BLOCK_BYTES = 1 << 20
# By the version of the superblock: where it has the size of an address, and the first address.
_SUPERBLOCKS = {0: (13, 24), 1: (13, 28), 2: (9, 12), 3: (9, 12)}
# The attribute that names the library is the first text in a file of any format.
_HEAD_BYTES = 8192


class Condition(Enum):
    """What the bytes of a file show."""

    INTACT = auto()
    ALTERED = auto()
    TRUNCATED = auto()
    UNSEALED = auto()
    NOT_HDF5 = auto()


def seal(stream: IO[bytes]) -> None:
    """Append the checksum to a file that HDF5 has closed."""
    stream.write(_seal_of(stream, stream.seek(0, os.SEEK_END)))


def condition(stream: IO[bytes]) -> Condition:
    """Check a file against its seal, if it has one."""
    head, tail, size = _ends(stream)
    if tail.startswith(_MARK):
        is_intact = tail == _seal_of(stream, size - _SEAL_BYTES)
        return Condition.INTACT if is_intact else Condition.ALTERED
    if not SIGNATURE.startswith(head[: len(SIGNATURE)]):
        return Condition.NOT_HDF5
    if len(head) < 64:
        return Condition.TRUNCATED
    if (end := _declared_end(head)) is None or end == size:
        return Condition.UNSEALED
    stream.seek(min(end, size))
    if size - end < _SEAL_BYTES:
        is_cut = _MARK.startswith(stream.read(len(_MARK)))
        return Condition.TRUNCATED if is_cut else Condition.UNSEALED
    # The damage is to the seal itself, or something follows it.
    was_sealed = size - end == _SEAL_BYTES or stream.read(len(_MARK)) == _MARK
    return Condition.ALTERED if was_sealed else Condition.UNSEALED


def is_ours(stream: IO[bytes]) -> bool:
    """Whether a file that cannot be opened shows that tvpshrink wrote it."""
    head, tail, _ = _ends(stream)
    return tail.startswith(_MARK) or (head.startswith(SIGNATURE) and b"tvpshrink" in head)


def _ends(stream: IO[bytes]) -> tuple[bytes, bytes, int]:
    size = stream.seek(0, os.SEEK_END)
    stream.seek(max(size - _SEAL_BYTES, 0))
    tail = stream.read()
    stream.seek(0)
    return stream.read(_HEAD_BYTES), tail, size


def _declared_end(head: bytes) -> int | None:
    """The end-of-file address, which is the third in the superblock."""
    if head[8] not in _SUPERBLOCKS:
        return None
    size_at, first = _SUPERBLOCKS[head[8]]
    return int.from_bytes(head[first + 2 * head[size_at] :][: head[size_at]], "little")


def _seal_of(stream: IO[bytes], size: int) -> bytes:
    """That of the first so many bytes."""
    stream.seek(0)
    checksum = 0
    for start in range(0, size, _BLOCK_BYTES):
        checksum = zlib.crc32(stream.read(min(_BLOCK_BYTES, size - start)), checksum)
    return b"%s%08x\n" % (_MARK, checksum)
