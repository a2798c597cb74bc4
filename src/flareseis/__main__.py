"""`python -m flareseis` is the `flareseis` command."""

import sys

from flareseis.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
