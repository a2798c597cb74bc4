"""What any rule of the workflow needs, and the starting of a run. The paper is in workflow/."""

import re
import sys
from pathlib import Path

PACKAGE = Path(__file__).parent.parent
#: The environment variable by which the launcher names the file of its command line's settings.
OVERRIDES = "FLARESEIS_OVERRIDES"
#: An `include:` line of a Snakefile, with the name of its file.
INCLUDE = re.compile(r"""^\s*include:\s*["'](.+?)["']""", re.MULTILINE)


def python_path_is_plain(python: str = sys.executable) -> bool:
    """Whether a shell reads it as one word. Snakemake starts each script by it, without quotes."""
    return not re.search(r"""[\s'"`$&;|<>()\\*?\[\]]""", python)
