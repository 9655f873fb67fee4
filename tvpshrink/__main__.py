"""`python -m tvpshrink` is the `tvpshrink` command."""

import sys

from tvpshrink.cli import main

if __name__ == "__main__":
    sys.exit(main())
