"""Without dates, only a counter of time turns the rows round."""

import pytest

Y = [1.5, 0.5, 4.5, 2.5]


def falling(name, numbers=(4, 3, 2, 1)):
    return f"{name},y\n" + "".join(f"{n},{y}\n" for n, y in zip(numbers, Y, strict=True))


@pytest.mark.parametrize("name", ["t", "time", "obs"])
def test_a_counter_of_time_that_falls_turns_the_rows_round_and_says_so(read, name):
    table = read(falling(name))
    assert table["y"].tolist() == Y[::-1]
    assert f"by {name!r} (data.time), and were turned round" in table.dropped[0]


@pytest.mark.parametrize("name", ["", "index", "Unnamed: 0", "id"])
def test_a_saved_index_that_falls_does_not_until_it_is_named(read, name):
    table = read(falling(name))
    assert table["y"].tolist() == Y
    assert "set data.time: 1" in table.dropped[0]
    assert read(falling(name), time=1)["y"].tolist() == Y[::-1]


@pytest.mark.parametrize("name", ["T", "period", "level"])
def test_a_variable_of_the_model_never_does(values, name):
    assert values(falling(name), "y", name) == {name: [4, 3, 2, 1], "y": Y}


@pytest.mark.parametrize("numbers", [(30.5, 29.1, 28.8, 20.2), (20.2, 28.8, 29.1, 30.5)])
def test_an_uneven_t_is_a_series(values, numbers):
    assert values(falling("T", numbers)) == {"T": [*numbers], "y": Y}
