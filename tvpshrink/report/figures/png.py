"""Encode a page as PNG.

Pillow tries five filters on every row, which suits photographs. On a mostly white page that takes
three times as long as leaving the rows as they are, for a file that is an eighth smaller.
"""

import struct
import zlib

import numpy as np
from PIL import Image

_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_COLOUR_TYPES = {"RGB": 2, "P": 3}
_METRES_AN_INCH = 0.0254
_COMPRESSION = 2  # of zlib's levels 1 to 9


def encode_png(image: Image.Image, dpi: int) -> bytes:
    """The file of an image in RGB or with a palette."""
    pixels = np.frombuffer(image.tobytes(), np.uint8).reshape(image.height, -1)
    rows = np.pad(pixels, ((0, 0), (1, 0)))  # a row begins with its filter, and 0 is none
    dots = round(dpi / _METRES_AN_INCH)
    chunks = {
        b"IHDR": struct.pack(">IIBB3x", *image.size, 8, _COLOUR_TYPES[image.mode]),
        b"pHYs": struct.pack(">IIB", dots, dots, 1),
        **({b"PLTE": bytes(image.getpalette() or ())} if image.mode == "P" else {}),
        b"IDAT": zlib.compress(rows.data, _COMPRESSION),
        b"IEND": b"",
    }
    return _SIGNATURE + b"".join(_chunk(kind, content) for kind, content in chunks.items())


def _chunk(kind: bytes, content: bytes) -> bytes:
    checksum = zlib.crc32(content, zlib.crc32(kind))
    return b"".join([len(content).to_bytes(4), kind, content, checksum.to_bytes(4)])
