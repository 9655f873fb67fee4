"""How often the checks warn: `python -m tests.evidence.checks [PRESET]`."""

import sys
import time
from collections import Counter

from tests.evidence.designs import design
from tvpshrink import load_config
from tvpshrink.analysis.checks import Check, check_equation
from tvpshrink.api.fit import sample

# The checks read a few posterior means, so short chains are enough.
MCMC = {"chains": 1, "burnin": 200, "draws": 300}

# By preset: the design, what is changed in it, and the number of data sets.
CASES = {
    "paper": [
        *((kind, {}, 100) for kind in ("clean", "ar", "overlap", "pandemic")),
        ("clean", {"rows": 100}, 50),
        ("drift", {}, 50),
        ("break", {}, 50),
        ("ar", {"rows": 100}, 50),
        ("ar", {"persistence": 0.3}, 50),
        ("ar", {"persistence": 0.9}, 50),
        ("overlap", {"rows": 100, "horizon": 4}, 50),
        ("overlap", {"rows": 400, "horizon": 2}, 50),
        ("pandemic", {"rows": 100}, 50),
    ],
    "robust": [(kind, {}, 20) for kind in ("ar", "overlap", "pandemic", "t3", "moderation")],
}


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


def main(preset="paper"):
    columns = ["any", *Check]
    print("| design | changed | data sets |", " | ".join(columns), "| ms |")
    print("|---" * (len(columns) + 4) + "|")
    for kind, settings, data_sets in CASES[preset]:
        failures, seconds = measure(kind, settings, data_sets, preset)
        changed = ", ".join(f"{name} {value}" for name, value in settings.items())
        shares = [f"{failures[column] / data_sets:.0%}" for column in columns]
        cells = [kind, changed, str(data_sets), *shares, f"{1000 * seconds / data_sets:.0f}"]
        print("|", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
