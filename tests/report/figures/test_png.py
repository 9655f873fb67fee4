import io

import numpy as np
import pytest
from PIL import Image

from tvpshrink.report.figures.png import encode_png


@pytest.mark.parametrize("mode", ["RGB", "P"])
def test_pillow_reads_back_the_pixels_and_the_resolution(mode):
    pixels = np.random.default_rng(1).integers(256, size=(5, 7, 3), dtype=np.uint8)
    image = Image.fromarray(pixels).convert(mode)
    Image.open(io.BytesIO(encode_png(image, 200))).verify()
    found = Image.open(io.BytesIO(encode_png(image, 200)))
    np.testing.assert_array_equal(found.convert("RGB"), image.convert("RGB"))
    assert found.info["dpi"] == pytest.approx((200, 200), abs=0.02)
