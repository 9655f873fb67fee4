"""How often the checks warn: `python -m tests.evidence.checks [DATA_SETS [PRESET]]`."""

import sys
import time
from collections import Counter

from tests.evidence.designs import design
from tvpshrink import load_config
from tvpshrink.analysis.checks import Check, check_equation
from tvpshrink.api.fit import sample

# The checks read a few posterior means, so short chains are enough.
MCMC = {"chains": 1, "burnin": 200, "draws": 300}

CASES = [
    *((kind, {}) for kind in ("clean", "drift", "break", "ar", "overlap", "pandemic")),
    ("clean", {"rows": 100}),
    ("ar", {"rows": 100}),
    ("ar", {"persistence": 0.3}),
    ("ar", {"persistence": 0.9}),
    ("overlap", {"rows": 100, "horizon": 4}),
    ("overlap", {"rows": 500, "horizon": 2}),
    ("pandemic", {"rows": 100}),
    ("moderation", {}),
]


def measure(kind, settings, data_sets, preset):
    """The data sets that fail any check and each check, and the CPU seconds of the checks."""
    failures, seconds = Counter(), 0.0
    for seed in range(data_sets):
        data = design(kind, seed, **settings)
        config = {"preset": preset, "model": data.model, "mcmc": MCMC | {"seed": seed}}
        config = load_config(config, {"output.path_draws": 0})
        with sample(config, data=data.table, jobs=1, quiet=True) as result:
            equation, start = result.model.equations[0], time.process_time()
            failed = [each.check for each in check_equation(result, equation) if each.failed]
            seconds += time.process_time() - start
        failures.update([*failed, "any"] if failed else [])
    return failures, seconds


def main(data_sets="100", preset="paper"):
    columns = ["any", *Check]
    print("| design | changed |", " | ".join(columns), "| ms |")
    print("|---" * (len(columns) + 3) + "|")
    for kind, settings in CASES:
        failures, seconds = measure(kind, settings, int(data_sets), preset)
        changed = ", ".join(f"{name} {value}" for name, value in settings.items())
        shares = [f"{failures[column] / int(data_sets):.0%}" for column in columns]
        cells = [kind, changed, *shares, f"{1000 * seconds / int(data_sets):.0f}"]
        print("|", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
