"""Imports point one way, and a command loads no more than it needs."""

import ast
import graphlib
import importlib.util
import subprocess
import sys
from pathlib import Path

import pytest

import tvpshrink
from tvpshrink.cli.app import VERBS

PACKAGE = Path(tvpshrink.__file__).parent
CONFIG = PACKAGE.parent / "configs" / "us_inflation.yaml"
LEAVES = ["stats", "sampler"]
LAYERS = [
    "config",
    "data",
    "components",
    "models",
    "predict",
    "runs",
    "store",
    "plans",
    "analysis",
    "report",
    "api",
    "cli",
]


def imported_names(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            names = [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            names = [f"{node.module}.{alias.name}" for alias in node.names]
        else:
            continue
        yield from (name for name in names if name.startswith("tvpshrink."))


def imported_layers(path):
    return {name.split(".")[1] for name in imported_names(path)}


def module_name(path):
    return ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(
        ".__init__"
    )


def modules_after(code):
    script = f"{code}\nimport sys\nprint(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return set(done.stdout.split())


def test_every_package_has_a_place_in_the_order():
    assert {path.parent.name for path in PACKAGE.glob("*/__init__.py")} == {*LEAVES, *LAYERS}


@pytest.mark.parametrize("layer", LEAVES + LAYERS)
def test_a_layer_imports_only_those_before_it(layer):
    before = [] if layer in LEAVES else LEAVES + LAYERS[: LAYERS.index(layer)]
    allowed = {
        layer,
        "arrays",
        "errors",
        "keywords",
        "notebooks",
        "threads",
        "wording",
        "__version__",
        *before,
    }
    offences = {
        f"{path.relative_to(PACKAGE)} imports {name}"
        for path in (PACKAGE / layer).rglob("*.py")
        for name in imported_layers(path) - allowed
    }
    assert not offences


def test_no_modules_import_each_other_in_a_circle():
    """Imports inside functions and for type checkers count too. The root only hands names on."""
    paths = {module_name(path): path for path in PACKAGE.rglob("*.py")}
    del paths["tvpshrink"]
    graph = {
        module: {
            name if name in paths else name.rpartition(".")[0] for name in imported_names(path)
        }
        - {module}
        for module, path in paths.items()
    }
    assert "tvpshrink.runs.engine.progress" in graph["tvpshrink.runs.engine.bars"]
    graphlib.TopologicalSorter(graph).prepare()


def test_the_engine_knows_no_kind_of_task():
    engine = (PACKAGE / "runs" / "engine").glob("*.py")
    names = {name for path in engine for name in imported_names(path)}
    assert not [name for name in names if name.startswith("tvpshrink.runs.tasks")]


def test_the_command_line_is_parsed_before_numpy_loads():
    assert "numpy" not in modules_after("from tvpshrink.cli import main; main(['--help'])")


def modules_of_command(*arguments):
    return modules_after(
        f"from tvpshrink.cli import main\nassert not main({[*map(str, arguments)]})"
    )


@pytest.fixture(scope="module")
def small_fit(tmp_path_factory):
    """Its file, and the modules that the command loaded."""
    path = tmp_path_factory.mktemp("small") / "fit.h5"
    short = ["--set=mcmc.burnin=20", "--set=mcmc.draws=40", "--set=mcmc.chains=2"]
    return path, modules_of_command("fit", CONFIG, "-o", path, "--jobs=1", *short)


def test_fit_loads_no_library_that_it_does_not_use(small_fit):
    _, loaded = small_fit
    assert not loaded & {
        "matplotlib",
        "pandas",
        "scipy",
        "dask",
        "arviz",
        "xarray",
        "threadpoolctl",
    }


@pytest.mark.parametrize(
    "module",
    [
        "sampler.components.errors.volatility.hamiltonian",
        "sampler.components.errors.tails",
        "sampler.components.errors.autocorrelation",
        "sampler.collapsed.noise",
        "store.scores",
        "store.study",
    ],
)
def test_a_plain_fit_loads_no_part_of_other_models_or_results(small_fit, module):
    assert importlib.util.find_spec(f"tvpshrink.{module}")
    assert f"tvpshrink.{module}" not in small_fit[1]


def test_a_config_builds_the_validator_of_its_own_prior_alone():
    modules_after(
        "from tvpshrink.config import load_config, prior\n"
        "load_config({'prior': {'type': 'ridge'}}).dump()\n"
        "built = [name for name, kind in prior.PRIOR_TYPES.items() if kind.__pydantic_complete__]\n"
        "assert built == ['ridge'], built"
    )


def test_the_figures_and_report_of_a_fit_do_without_pandas_and_scipy(small_fit, tmp_path):
    kinds = [f"--kind={kind}" for kind in ("fitted", "forecast")]
    loaded = modules_of_command("plot", small_fit[0], "-o", tmp_path, "--jobs=1", *kinds)
    assert "jinja2" in loaded
    assert not loaded & {"pandas", "scipy"}


def test_summarize_and_check_do_without_pandas(small_fit):
    assert "pandas" not in modules_of_command("summarize", small_fit[0])
    assert "pandas" not in modules_of_command("check", CONFIG)


def test_every_verb_is_also_a_function():
    assert all(callable(getattr(tvpshrink, verb)) for verb in VERBS)


def test_type_checkers_see_the_names_that_the_package_exports():
    tree = ast.parse((PACKAGE / "__init__.py").read_text(encoding="utf-8"))
    declared = {node.asname for node in ast.walk(tree) if isinstance(node, ast.alias)} - {None}
    assert declared == set(tvpshrink.__all__)
    assert all(getattr(tvpshrink, name).__name__ == name for name in declared)
