"""What `make reproduce` and `flareseis reproduce` add to plain Snakemake."""

import signal
import subprocess
from typing import Any


def wait_for(command: list[str], **options: Any) -> int:
    """Run the launcher in a process of its own, and return its exit status as a shell would."""
    with subprocess.Popen(command, **options) as process:
        # Ctrl-C reaches Snakemake directly, and it needs the time to tidy up.
        signal.signal(signal.SIGINT, lambda *_: None)
        signal.signal(signal.SIGTERM, lambda *_: process.terminate())
    return process.returncode if process.returncode >= 0 else 128 - process.returncode
