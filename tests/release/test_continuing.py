"""Commands that meet the work of release 0.1.0 keep it, or say that they sample again."""

import pytest

import tvpshrink
from tests.release.specimens import VERBS
from tests.runs.projects import differences

FINISHED = [name for name in VERBS if not name.startswith("unfinished")]
UNFINISHED = [name for name in VERBS if name not in FINISHED]


def repeat(cli, name, *more, output=None):
    return cli(VERBS[name], f"{name}.yaml", "-o", output or f"{name}.h5", "--jobs", 1, *more)


@pytest.mark.parametrize("name", FINISHED)
def test_a_finished_result_is_up_to_date(cli, copies, name):
    before = (copies / f"{name}.h5").read_bytes()
    outcome = repeat(cli, name)
    assert (outcome.code, "is up to date" in outcome.err) == (0, True), outcome.err
    assert (copies / f"{name}.h5").read_bytes() == before


@pytest.mark.parametrize(
    ("name", "longer"), [("var-sv", "mcmc.draws=30"), ("study", "simulate.replications=4")]
)
def test_a_result_that_is_to_be_extended_is_sampled_again_with_a_note(cli, copies, name, longer):
    outcome = repeat(cli, name, "--set", longer)
    assert outcome.code == 0, outcome.err
    assert "another version of the sampler made it, in tvpshrink 0.1.0" in outcome.err
    repeat(cli, name, "--set", longer, output="whole.h5")
    assert not differences(f"{name}.h5", "whole.h5")


@pytest.mark.parametrize("name", UNFINISHED)
def test_an_unfinished_run_is_sampled_again_with_a_note(cli, copies, name):
    outcome = repeat(cli, name)
    assert (outcome.code, "It is sampled again" in outcome.err) == (0, True), outcome.err
    repeat(cli, name, output="whole.h5")
    assert not differences(f"{name}.h5", "whole.h5")
    assert not (copies / f"{name}.h5.parts").exists()


def test_unfinished_work_can_be_read_until_its_successor_is_complete(cli, copies):
    before = tvpshrink.open_result("unfinished-fit.h5").read("beta")
    outcome = repeat(cli, "unfinished-fit", "--shard", "1/2")
    aside = outcome.err.partition("can be read as ")[2].splitlines()[0].rstrip(".")
    assert before.size
    assert (tvpshrink.open_result(aside).read("beta") == before).all()
    assert "--shard 2/2" in cli("merge", "unfinished-fit.h5").err
