"""Measure speed and memory. Compare the ratios of one run; times depend on the machine."""

import argparse
import compileall
import os
import platform
import tempfile
from pathlib import Path

from threadpoolctl import threadpool_limits

import tvpshrink
from tests.bench import against, batch, convergence, dynamic, growth, rates, scores, versions
from tests.bench.cases import given_cases
from tests.bench.peer import Peer
from tests.bench.plan import Plan
from tvpshrink.analysis.tables import Summary
from tvpshrink.report import show

SECTIONS = {
    "sweeps": rates.sweep_rates,
    "effective": rates.effective_rates,
    "preset": rates.preset_cost,
    "dynamic": dynamic.dynamic_rates,
    "hard": rates.hard_designs,
    "examples": convergence.examples,
    "system": convergence.system,
    "scores": scores.score_cost,
    "length": growth.time_by_length,
    "memory": growth.peak_memory,
    "origins": scores.score_memory,
    "reading": growth.reading,
    "jobs": batch.two_jobs,
    "checkpoints": batch.checkpoint_cost,
}
SAMPLERS = ["collapsed", "asis", "gibbs"]


def inefficiency(text):
    name, _, value = text.partition("=")
    return name, float(value)


def parse_arguments():
    sections, comparisons = (
        [f"  {name:12} {run.__doc__.splitlines()[0]}" for name, run in runs.items()]
        for runs in (SECTIONS, against.COMPARISONS)
    )
    parser = argparse.ArgumentParser(
        prog="python -m tests.bench",
        description=__doc__,
        epilog="\n".join(["sections:", *sections, "", "comparisons:", *comparisons]),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("configs", nargs="*", type=Path, help="models to measure, in place of the built-in")
    add("--only", action="append", choices=SECTIONS, metavar="SECTION", help="may be repeated")
    add(
        "--against",
        metavar="COMMIT",
        help="compare with a commit, or with a folder where one is built; no section runs "
        "unless --only names it",
    )
    add(
        "--compare",
        action="append",
        choices=against.COMPARISONS,
        metavar="COMPARISON",
        help=f"with --against; may be repeated; default: {', '.join(against.USUAL)}",
    )
    add("--jobs", type=int, default=1, help="for the fits and scores of --against")
    add("--fred-md", type=Path, metavar="FILE", help="FRED-MD as published, for --compare hard")
    add("--sampler", action="append", choices=SAMPLERS, help="may be repeated; default: all")
    add("--quick", action="store_true", help="short runs, whose figures are only rough")
    add("--seed", action="append", type=int, help="may be repeated; default: 1, 2, 3 (quick: 1)")
    add("--no-peer", action="store_true", help="do not run shrinkTVP")
    add("--peer-draws", type=int, default=20_000, help="draws for shrinkTVP's inefficiency")
    add(
        "--peer-inefficiency",
        action="append",
        default=[],
        type=inefficiency,
        metavar="CASE=FACTOR",
        help="shrinkTVP's worst inefficiency factor on a config, named without its "
        "folder and suffix, in place of measuring it",
    )
    add("--format", choices=["table", "markdown"], default="table")
    arguments = parser.parse_intermixed_args()
    if arguments.compare and not arguments.against:
        parser.error("--compare needs --against")
    return arguments


def processor():
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = (line.partition(": ")[2] for line in lines if line.startswith("model name"))
    return next(names, platform.machine())


def main():
    arguments = parse_arguments()
    compileall.compile_dir(Path(tvpshrink.__file__).parent, quiet=1)
    with tempfile.TemporaryDirectory() as scratch, threadpool_limits(1):
        folder = Path(scratch)
        plan = Plan(
            folder=folder,
            given=given_cases(arguments.configs),
            samplers=arguments.sampler or SAMPLERS,
            seeds=arguments.seed or ([1] if arguments.quick else [1, 2, 3]),
            quick=arguments.quick,
            jobs=arguments.jobs,
            fred_md=arguments.fred_md,
            peer=Peer(
                folder,
                enabled=not arguments.no_peer,
                draws=arguments.peer_draws,
                known=dict(arguments.peer_inefficiency),
                quick=arguments.quick,
            ),
        )
        print(
            f"tvpshrink {tvpshrink.__version__}, {plan.peer}, {processor()}, {os.cpu_count()} cores"
        )
        if arguments.against:
            versions.check_presets(plan.given)
            other = versions.other_version(arguments.against, folder)
            for name in arguments.compare or against.USUAL:
                print()
                show(Summary("against", [against.COMPARISONS[name](plan, other)]), arguments.format)
        for name in arguments.only or ([] if arguments.against else SECTIONS):
            print()
            show(Summary(name, [SECTIONS[name](plan)]), arguments.format)


if __name__ == "__main__":
    try:
        main()
    except tvpshrink.InputError as error:
        raise SystemExit(f"Error: {error}") from None
