"""MATLAB files, laid out as replication files are."""

import io
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import pytest
import scipy.io

MATRIX = np.random.default_rng(1).normal(size=(12, 2))
SERIES = dict(zip(("gdp", "cpi"), MATRIX.T.tolist(), strict=True))
STARTS = pd.date_range("2001-01-01", periods=12, freq="QS")
QUARTERS = tuple(map(str, STARTS.to_period("Q")))
DATENUMS = np.array([start.toordinal() + 366.0 for start in STARTS])


def cell_array(*texts):
    return np.array(texts, dtype=object)


def classic(**variables):
    buffer = io.BytesIO()
    scipy.io.savemat(buffer, variables, do_compression=True)
    return buffer.getvalue()


NAMED = {"data": MATRIX, "names": cell_array("gdp", "cpi")}
LAYOUTS = {
    "vectors and year fractions": {**SERIES, "yearlab": 2001 + np.arange(12) / 4, "lags": 4},
    "matrix and datenum": {**NAMED, "tt": DATENUMS, "tcode": [5, 6]},
    "dates as texts": {**NAMED, "dates": cell_array(*QUARTERS)},
    "names as a char matrix": {"Y": MATRIX, "mnemonics": ["gdp", "cpi"], "time": DATENUMS},
    "descriptions too": {"long": cell_array("Real output", "Prices"), **NAMED, "time": DATENUMS},
    "struct": {"usa": {**NAMED, "time": DATENUMS}, "options": {"draws": 1000}},
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_arrays_of_one_length_form_a_dated_table(read, values, layout):
    content = classic(**LAYOUTS[layout])
    assert (values(content), read(content).timeline.labels) == (SERIES, QUARTERS)


def test_a_matrix_without_names_numbers_its_columns(values):
    assert values(classic(Y=MATRIX)) == {"Y_1": SERIES["gdp"], "Y_2": SERIES["cpi"]}


def test_arrays_of_two_lengths_need_a_wanted_name_or_the_key(refusal, values):
    content = classic(**SERIES, rate=np.arange(36) % 5)
    assert "'gdp' (12 rows), 'rate' (36 rows). Choose one with data.member" in refusal(content)
    assert values(content, member="gdp") == values(content, "gdp", "cpi") == SERIES


def version_7_3(path, **variables):
    """Write variables as MATLAB does: transposed, with texts in UTF-16 behind references."""

    def put(file, name, array, kind):
        file[name] = array
        file[name].attrs["MATLAB_class"] = np.bytes_(kind)
        return file[name]

    with h5py.File(path, "w", userblock_size=512) as file:
        for name, value in variables.items():
            if isinstance(value, str):
                put(file, name, np.zeros((1, 6), "u4"), value).attrs["MATLAB_object_decode"] = 3
            elif value.dtype == object:
                codes = {text: np.array([[ord(c)] for c in text], "u2") for text in value}
                cells = [put(file, f"#refs#/{t}", codes[t], "char").ref for t in value]
                put(file, name, np.array([cells], h5py.ref_dtype), "cell")
            else:
                put(file, name, np.atleast_2d(value.T), "double")
    with path.open("r+b") as stream:
        stream.write(b"MATLAB 7.3 MAT-file")
    return path


def test_version_7_3_is_read_alike(read, values, tmp_path):
    path = version_7_3(tmp_path / "a.mat", **NAMED, time=DATENUMS)
    assert (values(path), read(path).timeline.labels) == (SERIES, QUARTERS)


def test_objects_that_cannot_be_read_are_named_with_a_remedy(read, refusal, tmp_path):
    assert "writetable" in refusal(version_7_3(tmp_path / "a.mat", T="table"))
    path = version_7_3(tmp_path / "b.mat", **NAMED, dates="datetime")
    assert "They are left out" in read(path).dropped[0]


def test_files_that_matlab_itself_wrote_are_read(values):
    folder = Path(scipy.io.__file__).parent / "matlab/tests/data"
    if not folder.exists():
        pytest.skip("This SciPy is installed without its test data.")
    for name in ("testdouble_7.4_GLNX86.mat", "testdouble_6.1_SOL2.mat"):
        assert values(folder / name)["testdouble"] == pytest.approx(np.arange(9) * np.pi / 4)


def test_a_file_that_was_cut_short_is_refused(refusal):
    assert "It cannot be read as a MATLAB file" in refusal(classic(**NAMED)[:200])
