import json

from tests.runs.projects import write_project


def test_fit_prints_what_summarize_does_and_leaves_one_file(cli, tmp_path):
    (output := tmp_path / "new" / "run.h5").parent.mkdir()
    fitted = cli("fit", write_project(tmp_path), "-o", output, "--set", "mcmc.draws=80")
    assert (fitted.code, "2 chains of 80 draws" in " ".join(fitted.out.split())) == (0, True)
    assert fitted.out == cli("summarize", output).out
    assert list(output.parent.iterdir()) == [output]


def test_standard_output_holds_nothing_but_the_result(cli, tmp_path):
    command = ("fit", write_project(tmp_path), "-o", tmp_path / "run.h5", "--format", "json")
    first, again = cli(*command), cli(*command)
    assert json.loads(first.out) == json.loads(again.out)
    assert "up to date" in again.err
    assert "up to date" not in cli(*command, "--quiet").err


def test_a_variant_is_fitted_by_its_name(cli, tmp_path):
    command = ("fit", write_project(tmp_path), "-o", tmp_path / "run.h5", "--format", "json")
    command += ("--set", "variants={sparse: {prior: {type: lasso}}}")
    assert json.loads(cli(*command, "--variant", "sparse").out)["facts"]["prior"] == "lasso"
    refused = cli(*command, "--variant", "spares")
    assert (refused.code, "Did you mean 'sparse'?" in refused.err) == (2, True)
