"""The benchmark: `make bench`, or `python -m tests.bench --help`. pytest does not collect it."""
