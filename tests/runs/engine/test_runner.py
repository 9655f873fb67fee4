import signal

import pytest

from tests.runs.toys import Sum
from tvpshrink.errors import Interrupted, TvpshrinkError
from tvpshrink.runs import Segments
from tvpshrink.runs.engine.pools import InlinePool, local_pool
from tvpshrink.runs.engine.progress import Progress
from tvpshrink.runs.engine.runner import Runner
from tvpshrink.runs.engine.turn import SEGMENT_BYTES, Checkpoint, Turn, take_turn

ONE_STEP = 1e-9


class Recorder(InlinePool):
    def __init__(self, signal_at=None):
        super().__init__()
        self.order, self.signal_at = [], signal_at

    def submit(self, turn):
        self.order.append(turn.task.key)
        if len(self.order) == self.signal_at:
            signal.raise_signal(signal.SIGTERM)
        super().submit(turn)


def run(folder, tasks, pool=None, seconds=ONE_STEP, **options):
    Runner(pool or InlinePool(), Segments(folder), Progress(), seconds, **options).run(tasks)


def totals(folder, task):
    return Segments(folder).read(task, "total")["total"].tolist()


@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.parametrize("seconds", [ONE_STEP, 10])
def test_outputs_depend_on_neither_the_workers_nor_the_turns(tmp_path, jobs, seconds):
    tasks = [Sum("a", 12), Sum("b", 1), Sum("c", 30)]
    with local_pool(jobs) as pool:
        run(tmp_path, tasks, pool, seconds)
    assert [totals(tmp_path, task) for task in tasks] == [task.answer for task in tasks]


def test_the_longest_task_begins_first_and_is_finished_first(tmp_path):
    run(
        tmp_path,
        [Sum("a", 2, cost=1), Sum("b", 2, cost=3), Sum("c", 2, cost=2)],
        pool := Recorder(),
    )
    assert "".join(pool.order) == "bbccaa"


def test_tasks_abreast_advance_at_one_pace(tmp_path):
    run(tmp_path, [Sum("a", 2, cost=1), Sum("b", 4, cost=2)], pool := Recorder(), abreast=True)
    assert "".join(pool.order) == "babbab"


def test_a_signal_ends_the_turn_at_once_and_the_next_run_goes_on_from_it(tmp_path):
    tasks, before = [Sum("a", 50, cost=2), Sum("b", 50)], signal.getsignal(signal.SIGTERM)
    with pytest.raises(Interrupted, match="same command resumes"):
        run(tmp_path, tasks, Recorder(signal_at=2), seconds=10)
    assert [Segments(tmp_path).done(task) for task in tasks] == [50, 1]
    assert signal.getsignal(signal.SIGTERM) == before
    run(tmp_path, tasks, pool := Recorder(), seconds=10)
    assert pool.order == ["b"]
    assert totals(tmp_path, tasks[1]) == tasks[1].answer


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_failed_task_is_named_and_stops_no_other(tmp_path, jobs):
    tasks = [Sum("bad", cost=2, fails_at=4), Sum("good")]
    with (
        local_pool(jobs) as pool,
        pytest.raises(TvpshrinkError, match=r"task bad.*Step 4 met a NaN"),
    ):
        run(tmp_path, tasks, pool)
    assert [Segments(tmp_path).done(task) for task in tasks] == [3, 10]


def test_a_worker_that_dies_is_reported_with_its_task_and_the_work_is_kept(tmp_path):
    tasks = [Sum("doomed", cost=2, dies_at=4), Sum("other", 50)]
    with local_pool(2) as pool, pytest.raises(TvpshrinkError, match=r"task doomed.*was killed"):
        run(tmp_path, tasks, pool)
    assert [Segments(tmp_path).done(task) for task in tasks] == [3, 50]


def test_a_turn_ends_before_its_outputs_take_much_memory():
    task = Sum(steps=10_000, width=100_000)
    segment = take_turn(Turn(task, Checkpoint(), task.steps, seconds=100))
    assert SEGMENT_BYTES <= segment.outputs["ballast"].nbytes < 2 * SEGMENT_BYTES


def test_fast_steps_are_taken_in_few_batches():
    heard, task = [], Sum(steps=100_000)
    take_turn(Turn(task, Checkpoint(), task.steps, 100), lambda done: not heard.append(done))
    assert heard[-1] == task.steps
    assert len(heard) < 100


def test_only_an_extensible_task_keeps_a_snapshot_when_finished(tmp_path):
    for extensible in (False, True):
        run(folder := tmp_path / str(extensible), [Sum()], extensible=extensible)
        assert Segments(folder).checkpoint(Sum()).done == (10 if extensible else 0)


def test_a_task_is_lengthened_without_waiting_for_the_others(tmp_path):
    first, longer, other = Sum("a", 1, cost=2), Sum("a", 3, cost=6), Sum("b", 6)
    runner = Runner(
        pool := Recorder(),
        Segments(tmp_path),
        progress := Progress(),
        ONE_STEP,
        abreast=True,
        extensible=True,
    )
    runner.run([first, other], lambda task: [longer] * (task == first))
    assert "".join(pool.order) == "abbabbabb"
    assert totals(tmp_path, longer) == longer.answer
    assert (progress.done, progress.share) == ({"a": 3, "b": 6}, pytest.approx(1))
