import pytest

import tvpshrink
from tests.runs.projects import CHOLESKY, differences, segment_files, write_project
from tests.runs.toys import Sum
from tvpshrink.runs.engine.shards import divide

RUNS = {
    "fit": {"model": CHOLESKY},
    "lpds": {"lpds": {"last": 6}, "variants": {"a": None, "b": {"prior": {"type": "lasso"}}}},
    "simulate": {"data": {"path": []}, "simulate": {"rows": 30, "replications": 4}},
}


@pytest.fixture
def shard(cli, tmp_path):
    config = write_project(tmp_path, model=CHOLESKY)
    return lambda share, *more, name="run.h5": cli(
        "fit", config, "-o", tmp_path / name, "--shard", share, "--jobs", 1, *more
    )


@pytest.mark.parametrize("verb", RUNS)
def test_merged_shards_equal_one_run(cli, tmp_path, verb):
    command, output = (verb, write_project(tmp_path, **RUNS[verb])), tmp_path / "run.h5"
    for index in (3, 1, 2):
        outcome = cli(*command, "-o", output, "--shard", f"{index}/3", "--jobs", 1)
        assert (outcome.code, outcome.out, output.exists()) == (0, "", False), outcome.err
    assert cli("merge", output).code == 0
    assert cli(*command, "-o", tmp_path / "whole.h5").code == 0
    assert not differences(output, tmp_path / "whole.h5")
    assert not list(tmp_path.glob("*.parts"))
    assert cli("merge", output).code == 0


def test_merge_names_the_shards_that_are_missing_or_damaged(cli, shard, tmp_path):
    output = tmp_path / "run.h5"
    shard("2/4")
    outcome = cli("merge", output)
    assert outcome.code == 2
    assert "merge: --shard 1/4, --shard 3/4, --shard 4/4." in outcome.err
    (segment,) = segment_files(output)
    for index in (1, 3, 4):
        shard(f"{index}/4")
    segment.write_bytes(b"torn")
    assert "chain 2 of z. Run again, and then merge: --shard 2/4." in cli("merge", output).err
    shard("2/4")
    assert cli("merge", output).code == 0


def test_shards_with_outputs_of_their_own_merge_if_they_are_of_one_run(cli, shard, tmp_path):
    a, b, c, output = (tmp_path / f"{name}.h5" for name in ("a", "b", "c", "run"))
    shard("1/2", name=a)
    shard("2/2", name=b)
    shard("2/2", "--set", "mcmc.seed=8", name=c)
    assert cli("merge", a, b).code == 2
    assert "mcmc.seed was 8 and is 7" in cli("merge", a, c, "-o", output).err
    assert cli("merge", a, b, "-o", tmp_path / "data.csv").code == 2
    assert cli("merge", a, b, "-o", output).code == 0
    cli("fit", tmp_path / "config.yaml", "-o", tmp_path / "whole.h5")
    assert not differences(output, tmp_path / "whole.h5")


def test_an_array_extends_a_finished_run_and_may_have_more_shards_than_tasks(cli, shard, tmp_path):
    command, longer = ("fit", tmp_path / "config.yaml", "-o"), ("--set", "mcmc.draws=90")
    cli(*command, tmp_path / "run.h5")
    assert [shard(f"{index}/7", *longer).code for index in range(1, 8)] == [0] * 7
    assert cli("merge", tmp_path / "run.h5").code == 0
    cli(*command, tmp_path / "whole.h5", *longer)
    assert not differences(tmp_path / "run.h5", tmp_path / "whole.h5")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["0/4"], "I from 1 to N"),
        (["5/4"], "I from 1 to N"),
        (["/4"], "I from 1 to N"),
        (["1/2", "--restart"], "other shards"),
    ],
)
def test_a_shard_that_cannot_work_is_refused(shard, arguments, words):
    outcome = shard(*arguments)
    assert (outcome.code, words in outcome.err) == (2, True)


def test_merge_without_shards_leaves_nothing_behind(cli, tmp_path):
    outcome = cli("merge", tmp_path / "run.h5")
    assert (outcome.code, "There are no shards" in outcome.err) == (2, True)
    assert not list(tmp_path.iterdir())


def test_shards_cover_the_tasks_once_and_cost_about_the_same():
    tasks = [Sum(str(cost), cost=cost) for cost in range(1, 41)]
    shares = divide(tasks, 3).values()
    assert sorted(task.cost for share in shares for task in share) == list(range(1, 41))
    loads = [sum(task.cost for task in share) for share in shares]
    assert max(loads) - min(loads) <= 2


def test_merge_dates_a_result_that_is_complete_and_calls_no_other_file_so(cli, tmp_path):
    config, output = write_project(tmp_path), tmp_path / "run.h5"
    with tvpshrink.fit(config, output, jobs=1) as result:
        assert f"completed at {result.file.attrs['created_at']}" in cli("merge", output).err
    assert cli("merge", config).err.startswith(f"Error: {config} is not a result file.")
