import io
import re
import sys
import time

from tests.runs.toys import Sum
from tvpshrink.runs.engine.display import progress_for
from tvpshrink.runs.engine.turn import Checkpoint, Turn


class Terminal(io.StringIO):
    def isatty(self):
        return True


def watch(monkeypatch, stream, tasks, seconds_a_step, *, quiet=False):
    clock = [0.0]
    monkeypatch.setattr(time, "monotonic", lambda: clock[0])
    monkeypatch.setattr(sys, "stderr", stream)
    monkeypatch.setenv("TERM", "xterm")
    progress, turns = progress_for(quiet=quiet), [Turn(t, Checkpoint(), t.steps, 1) for t in tasks]
    with progress.showing(tasks, turns):
        for turn in turns:
            for done in range(1, turn.stop + 1):
                clock[0] += seconds_a_step
                progress.update(turn, done)
    return stream.getvalue()


def test_without_a_terminal_an_hour_takes_a_few_plain_lines(monkeypatch):
    lines = watch(monkeypatch, io.StringIO(), [Sum(steps=3600)], 1).splitlines()
    assert 10 < len(lines) < 20
    assert "9% done after 0:05:20, and about 0:54:40 to go." in lines


def test_a_short_or_quiet_run_prints_nothing(monkeypatch):
    assert not watch(monkeypatch, io.StringIO(), [Sum()], 0.1)
    assert not watch(monkeypatch, Terminal(), [Sum()], 10, quiet=True)


def test_a_terminal_has_a_bar_for_each_task_whose_label_stays_text(monkeypatch):
    shown = watch(monkeypatch, Terminal(), [Sum("[red]a\x07"), Sum("b")], 1)
    shown = re.sub(r"\x1b\[[\d;?]*\w", "", shown)
    assert re.search(
        r"task \[red\]a .* 100% 10 of 10 *\ntask b .* 50% 5 of 10 *\nin all .* 75%", shown
    )
    assert "\x07" not in shown


def test_many_tasks_share_a_few_bars(monkeypatch):
    shown = watch(monkeypatch, Terminal(), [Sum(str(n), 1) for n in range(50)], 1)
    last = shown.split("in all")[-2]
    assert re.findall(r"task (\d+)", last) == [str(n) for n in range(42, 50)]
