"""No sampler goes on from the work of another."""

import numpy as np
import pytest

import tvpshrink
from tests.runs.projects import cut_short, differences, write_project
from tvpshrink.runs.tasks import signature
from tvpshrink.sampler import Chain


def with_another_buffer(monkeypatch):
    snapshot, restore = Chain.snapshot, Chain.restore
    monkeypatch.setattr(Chain, "snapshot", lambda c: snapshot(c) | {"new": np.zeros(1)})
    monkeypatch.setattr(Chain, "restore", lambda c, s: (s["new"], restore(c, snapshot(c) | s)))


def with_another_version(monkeypatch):
    monkeypatch.setattr(signature, "SAMPLER_VERSION", signature.SAMPLER_VERSION + 1)


@pytest.mark.parametrize("upgrade", [with_another_buffer, with_another_version])
@pytest.mark.parametrize("is_finished", [True, False])
def test_work_of_another_sampler_is_done_again_with_a_note(
    cli, tmp_path, monkeypatch, upgrade, is_finished
):
    config, output = write_project(tmp_path), tmp_path / "run.h5"
    if is_finished:
        tvpshrink.fit(config, output, jobs=1).close()
    else:
        cut_short(monkeypatch, config, output, 10)
    upgrade(monkeypatch)
    command = ("fit", config, "--set", "mcmc.draws=70", "--jobs", 1, "-o")
    outcome = cli(*command, output)
    assert (outcome.code, "another version of the sampler" in outcome.err) == (0, True)
    assert not {"Resuming", "Extending"} & set(outcome.err.split())
    cli(*command, tmp_path / "whole.h5")
    assert not differences(output, tmp_path / "whole.h5")


def test_shards_of_one_sampler_are_merged_by_another_but_never_with_its_own(
    cli, tmp_path, monkeypatch
):
    config, (a, b, c, output) = write_project(tmp_path), (tmp_path / f"{n}.h5" for n in "abco")
    tvpshrink.fit(config, a, shard="1/2", jobs=1)
    tvpshrink.fit(config, b, shard="2/2", jobs=1)
    with_another_version(monkeypatch)
    tvpshrink.fit(config, c, shard="2/2", jobs=1)
    assert "not shards of one run" in cli("merge", a, c, "-o", output).err
    assert cli("merge", a, b, "-o", output).code == 0
    longer = cli("fit", config, "-o", output, "--set", "mcmc.draws=70", "--jobs", 1)
    assert "another version of the sampler" in longer.err
