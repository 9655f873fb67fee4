"""A file of one column, which has no dates to tell its rows from its heading."""

import numpy as np
import pytest

from tvpshrink.config import DataConfig
from tvpshrink.data import read_table


@pytest.mark.parametrize("values", [[1.5, np.nan, 4.2, 3], [np.nan, np.nan, 1, 4]])
def test_a_missing_value_near_the_top_is_not_taken_for_the_name(values, tmp_path):
    path = tmp_path / "z.csv"
    path.write_text("z\n" + "".join(f"{value}\n" for value in values).replace("nan", "NA"))
    np.testing.assert_array_equal(read_table(DataConfig(path=path))["z"], values)
