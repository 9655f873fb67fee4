import random

import pytest

from tests.runs.toys import Sum
from tvpshrink.runs import Segments
from tvpshrink.runs.engine.task_files import DamagedSegment
from tvpshrink.runs.engine.turn import Checkpoint, Turn, take_turn

TASK = Sum(steps=40)


def work(folder, *stops, origin=None):
    segments, origin = Segments(folder), origin or Checkpoint()
    for stop in stops:
        segment = take_turn(Turn(TASK, origin, stop, 100))
        segments.add(TASK, segment)
        origin = segment.end


def fill_gaps(folder):
    segments, warnings = Segments(folder), []
    segments.discard_damaged(TASK, warnings.append)
    gaps = segments.gaps(TASK)
    for origin, stop in gaps:
        work(folder, stop, origin=origin)
    assert Segments(folder).read(TASK)["total"].tolist() == TASK.answer
    return [(origin.done, stop) for origin, stop in gaps], warnings


def test_only_the_last_two_snapshots_stay(tmp_path):
    work(tmp_path, 10, 20, 30)
    names = {path.stem for path in (tmp_path / "sum").iterdir()}
    assert names == {"0-10", "10-20", "20-30", "20", "30"}


def test_work_that_two_runs_did_in_different_turns_is_read_once(tmp_path):
    work(tmp_path, 10, 20, 30)
    work(tmp_path, 15, 25, 35)
    assert fill_gaps(tmp_path) == ([(35, 40)], [])


@pytest.mark.parametrize(
    ("name", "gaps"),
    [
        ("20-30", [(20, 40)]),
        ("30", [(20, 40)]),
        ("0-10", [(0, 10), (30, 40)]),
        ("10-20", [(0, 20), (30, 40)]),
    ],
)
def test_a_damaged_file_is_named_and_the_work_after_it_is_kept(tmp_path, name, gaps):
    work(tmp_path, 10, 20, 30)
    (tmp_path / "sum" / f"{name}.npz").write_bytes(b"")
    found, (warning,) = fill_gaps(tmp_path)
    assert found == gaps
    assert f"{name}.npz is damaged" in warning
    assert "task sum" in warning


@pytest.mark.parametrize("seed", range(40))
def test_no_mixture_of_lost_cut_and_flipped_files_changes_the_outputs(tmp_path, seed):
    generator = random.Random(seed)
    work(tmp_path, *sorted(generator.sample(range(1, 41), 6)))
    for path in generator.sample(sorted((tmp_path / "sum").iterdir()), 3):
        content = bytearray(path.read_bytes())
        place = generator.randrange(len(content))
        if (harm := generator.choice(["lose", "cut", "flip"])) == "lose":
            path.unlink()
        else:
            content[place] ^= 1 << generator.randrange(8)
            path.write_bytes(content[:place] if harm == "cut" else content)
    fill_gaps(tmp_path)


def test_reading_a_damaged_segment_names_its_task(tmp_path):
    work(tmp_path, 10)
    (tmp_path / "sum" / "0-10.npz").write_bytes(b"torn")
    with pytest.raises(DamagedSegment, match="a part of task sum"):
        Segments(tmp_path).read(TASK)


def test_the_number_of_files_does_not_grow_with_the_turns(tmp_path):
    task, segments, origin, counts = Sum(steps=200), Segments(tmp_path), Checkpoint(), []
    for stop in range(1, 201):
        segment = take_turn(Turn(task, origin, stop, 100))
        segments.add(task, segment, resumable=stop < 200)
        origin = segment.end
        counts.append(len(list((tmp_path / "sum").iterdir())))
    assert (max(counts), counts[-1]) == (18, 1)
    assert Segments(tmp_path).read(task)["total"].tolist() == task.answer


def test_a_reader_follows_segments_that_are_joined_under_it(tmp_path):
    work(tmp_path, *range(1, 11))
    reader, watcher = Segments(tmp_path), Segments(tmp_path)
    stream, origin = reader.stream(TASK, "total"), watcher.checkpoint(TASK)
    first = [next(stream), next(stream)]
    work(tmp_path, *range(11, 41), origin=origin)
    assert not (tmp_path / "sum" / "2-3.npz").exists()
    assert [total for part in (*first, *stream) for total in part["total"]] == TASK.answer
    assert watcher.names(TASK) == ["total", "ballast"]
