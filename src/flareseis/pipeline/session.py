"""What the Snakefile does before it declares any job."""

import os
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from flareseis.errors import InputError
from flareseis.pipeline.launcher import locks
from flareseis.pipeline.plan import Plan
from flareseis.pipeline.settings import Settings
from flareseis.pipeline.sources import PACKAGE
from flareseis.pipeline.yaml_text import read_mapping


def start(project: Path, overrides: Mapping[str, Any]) -> Plan:
    locks.hold(locks.RUN_LOCK)
    # Jobs must find this Python and this source, even if no environment is activated.
    _prepend("PATH", Path(sys.executable).parent)
    if PACKAGE.parent.name == "src":
        _prepend("PYTHONPATH", PACKAGE.parent)
    schema = project / "workflow/schemas/config.schema.yaml"
    return Plan(Settings(schema, read_mapping(Path("config/config.yaml")), overrides))


@contextmanager
def plain_errors() -> Iterator[None]:
    """End with the message alone; Snakemake would wrap an exception in a traceback."""
    try:
        yield
    except InputError as error:
        sys.exit(f"Error: {error}")
    except OSError as error:
        sys.exit(f"Error: cannot use {error.filename}: {error.strerror}")


def _prepend(variable: str, folder: Path) -> None:
    os.environ[variable] = os.pathsep.join(filter(None, [str(folder), os.environ.get(variable)]))
