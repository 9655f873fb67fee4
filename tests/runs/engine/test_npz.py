"""Our .npz files and NumPy's are the same to either reader."""

import io
import zipfile

import numpy as np

from tvpshrink.runs.engine.npz import array_names, read_array, write_npz

ARRAYS = {
    "chain/h": np.arange(6, dtype=np.float32).reshape(2, 3),
    "transposed": np.arange(6.0).reshape(2, 3).T,
    "strided": np.arange(9)[::2],
    "empty": np.empty((3, 0)),
    "flag": np.array(True),
    ".stamp": np.array("seed 1"),
    "blank": np.array(""),
}


def test_each_reads_what_the_other_wrote():
    ours, theirs = io.BytesIO(), io.BytesIO()
    write_npz(ours, ARRAYS)
    np.savez(theirs, **ARRAYS)
    archive, loaded = zipfile.ZipFile(theirs), np.load(io.BytesIO(ours.getvalue()))
    assert array_names(archive) == loaded.files == list(ARRAYS)
    for name, array in ARRAYS.items():
        np.testing.assert_array_equal(read_array(archive, name), array, strict=True)
        np.testing.assert_array_equal(loaded[name], array, strict=True)
