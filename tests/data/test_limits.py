"""Data past the limits are refused before their cells are split or held."""

import gzip
import io
import tracemalloc

import pandas as pd
import pytest

from tvpshrink.data import limits
from tvpshrink.data.formats import archives
from tvpshrink.data.grid import TextGrid


@pytest.mark.parametrize(
    ("make", "noun"),
    [
        (lambda: b"y\n" + b"1\n" * 10_000_001, "rows"),
        (lambda: b"y\r" + b"1\r" * 10_000_001, "rows"),
        (lambda: b"1," * 20_000 + b"\n1,2" * 8_000, "cells"),
        (lambda: b"1 2\n" * 8_000 + b"1 " * 20_000, "cells"),
        (lambda: ("1;2\n" + "1;" * 100_001).encode("utf-16"), "columns"),
    ],
)
def test_text_is_refused_before_it_is_split(refusal, monkeypatch, make, noun):
    monkeypatch.delattr(TextGrid, "of")
    assert f"{noun}, which is the limit" in refusal(make())


def test_separators_in_quotes_do_not_count(values, monkeypatch):
    monkeypatch.setattr(limits, "MAX_COLUMNS", 2)
    assert values('y,x\n"1,234,567",1\n"2,234,567",3')["y"] == [1_234_567, 2_234_567]


def test_a_stata_file_is_refused_by_its_header(refusal, monkeypatch):
    buffer = io.BytesIO()
    pd.DataFrame({"y": range(100)}).to_stata(buffer)
    monkeypatch.setattr(limits, "MAX_ROWS", 99)
    assert "over 99 rows" in refusal(buffer.getvalue()[:-500])


def test_a_large_compressed_file_is_measured_before_it_is_held(refusal, values, monkeypatch):
    monkeypatch.setattr(archives, "_UNMEASURED_BYTES", 4)
    monkeypatch.setattr(limits, "MAX_BYTES", 20_000_000)
    assert values(gzip.compress(b"y\n1.5\n2.5")) == {"y": [1.5, 2.5]}
    content = gzip.compress(bytes(21_000_000), 1)
    tracemalloc.start()
    message, peak = refusal(content), tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert "over 20,000,000 bytes" in message
    assert peak < 10_000_000
