"""`python -m flareseis.pipeline.launcher` runs the workflow of the current folder."""

import gc
import sys

# Imports and planning make many objects and little garbage. Looking for it so often as Python does
# by default would take a tenth of an idle run.
gc.set_threshold(100_000)

from flareseis.pipeline.launcher.run import main  # noqa: E402

status = main()
gc.freeze()  # nor is there any to look for on the way out
sys.exit(status)
