"""Bounds on a config, far above real use, that keep a slip from exhausting the machine."""

MAX_BYTES = 1_000_000
MAX_DEPTH = 20
MAX_VALUES = 100_000
MAX_VALUES_OF_VARIANTS = 500_000
MAX_EXTENDS = 20
MAX_VARIANTS = 200
MAX_LAG = 10_000
MAX_CHAINS = 1_000
MAX_SWEEPS = 1_000_000_000
