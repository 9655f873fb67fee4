"""The measurements behind docs/evidence.md. Each is run as `python -m tests.evidence.NAME`."""
