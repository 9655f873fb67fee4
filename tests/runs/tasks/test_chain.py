import numpy as np
import pytest

from tests.runs.projects import write_project
from tvpshrink import load_config
from tvpshrink.models import load_model
from tvpshrink.runs import ChainTask, start_chain, task_seed
from tvpshrink.runs.tasks.thinning import most_lasting, nested_thinning


@pytest.mark.parametrize("sampler", ["collapsed", "asis", "gibbs"])
@pytest.mark.parametrize("errors", ["constant", "sv"])
def test_a_chain_cut_anywhere_gives_the_draws_and_paths_of_the_bare_sampler(
    tmp_path, sampler, errors
):
    settings = {"mcmc.thin": 3, "mcmc.sampler": sampler, "model.errors": errors}
    config = load_config(write_project(tmp_path), settings)
    equation = load_model(config).equations[0]
    chain, kept = start_chain(equation, config.mcmc, "fit", 0, 1), nested_thinning(30, 7)
    chain.advance(40)
    draws, paths = zip(*((chain.sample(1, 3), chain.paths()[0]) for _ in range(30)), strict=True)

    task, generator = ChainTask(equation, 1, config.mcmc, 30, 7, "chain"), np.random.default_rng(0)
    done, snapshot, outputs = 0, {}, []
    while done < task.steps:
        work = task.start(done, snapshot)
        outputs.append(work.advance(min(int(generator.integers(1, 12)), task.steps - done)))
        done, snapshot = work.done, work.snapshot()

    def joined(name, pieces):
        return np.concatenate([piece[name] for piece in pieces if name in piece])

    for name in draws[0]:
        assert np.array_equal(joined(name, outputs), joined(name, draws))
    assert joined("path_draw", outputs).tolist() == kept
    assert np.array_equal(joined("path_beta", outputs), np.array(paths, np.float32)[kept])


def test_each_seed_and_identity_has_a_stream_of_its_own():
    identities = [(1, "fit", 1, 11), (1, "fit", 11, 1), (1, "score", 1, 11), (2, "fit", 1, 11)]
    states = [task_seed(*identity).generate_state(1)[0] for identity in identities * 2]
    assert states[:4] == states[4:]
    assert len(set(states)) == 4


@pytest.mark.parametrize("most", [0, 1, 2, 7, 16])
def test_thinning_fills_its_room_and_a_longer_chain_needs_no_path_that_a_shorter_dropped(most):
    for draws in range(1, 200):
        kept, longer = nested_thinning(draws, most), nested_thinning(draws + 1, most)
        assert len(set(kept)) == min(most, draws)
        assert kept == most_lasting(range(draws), most)
        assert set(longer) - {draws} <= set(kept)
        if most:
            assert np.diff([-1, *kept, draws - 1]).max() <= 2 * draws / most + 1
