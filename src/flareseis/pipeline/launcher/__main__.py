"""`python -m flareseis.pipeline.launcher` runs the workflow of the current folder."""

import sys

from flareseis.pipeline.launcher.run import main

sys.exit(main())
