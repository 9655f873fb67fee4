"""The files in r/ were written by R, with r/write.R."""

import gzip
import zipfile
from pathlib import Path

import pytest

FOLDER = Path(__file__).with_name("r")
Y = [1.5, 2.5, None, -999, 4.125, 0.5, 3, 1, 2, 7, 5, 6]
X = [7, 4, 9, None, 1, 3, 8, 2, 6, 5, 2, 4]
MONTHS = tuple(f"2001-{month:02}" for month in range(1, 13))
OTHERS = ("write.R", "two_tables.RData", "reversed.rds")


@pytest.mark.parametrize("name", sorted(p.name for p in FOLDER.iterdir() if p.name not in OTHERS))
def test_every_kind_of_object_gives_the_same_dated_table(read, values, name):
    assert values(FOLDER / name) == {"y": Y, "x": X}
    assert read(FOLDER / name).timeline.labels == MONTHS


def test_a_table_is_chosen_by_the_wanted_names_or_by_the_key(read, refusal, values):
    path = FOLDER / "two_tables.RData"
    assert "'frame' (12 rows), 'gdp' (12 rows). Choose one with data.member" in refusal(path)
    assert values(path, "y") == {"y": Y}
    assert values(path, member="gdp") == {"gdp": X}
    assert read(path, "gdp").timeline.labels[:2] == ("1959Q2", "1959Q3")
    assert "Did you mean 'gdp'?" in refusal(path, member="gpd")


@pytest.mark.parametrize("keys", [{"member": "a.RData"}, {"member": "frame"}])
def test_in_an_archive_the_key_names_the_file_or_the_object(values, tmp_path, keys):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.write(FOLDER / "two_tables.RData", "a.RData")
    assert values(tmp_path / "a.zip", "y", **keys) == {"y": Y}


def test_row_names_that_sorting_left_do_not_undo_it(values):
    assert values(FOLDER / "reversed.rds") == {"y": Y[::-1], "x": X[::-1]}


def test_moving_times_without_a_zone_is_said(read):
    assert "nearest midnight" in read(FOLDER / "no_zone.rds").dropped[0]


def test_a_file_that_was_cut_short_is_refused(refusal):
    content = gzip.decompress((FOLDER / "frame.rds").read_bytes())
    assert "It cannot be read as an R file" in refusal(content[:200])
