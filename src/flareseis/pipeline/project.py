"""A project folder: its settings, its rules and its code."""

import json
import os
import re
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import yaml

from flareseis.errors import InputError
from flareseis.pipeline import INCLUDE, OVERRIDES, PACKAGE, python_path_is_plain
from flareseis.pipeline.receipts import STATE, fingerprint, write_json
from flareseis.pipeline.settings import Settings
from flareseis.pipeline.yaml_text import read_mapping

_RULE = re.compile(r"^rule (\w+):(.*?)(?=^[^\s#]|\Z)", re.MULTILINE | re.DOTALL)
_SCRIPT = re.compile(r"""^\s+script:\s*["'](.+?)["']""", re.MULTILINE)


class Project:
    """The folder that holds the Snakefile. The working directory may be another."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def file(self, name: str) -> Path:
        """The working directory's file of this name if there is one, or else the project's."""
        shipped = self.folder / name
        return shipped if shipped.exists() and not Path(name).exists() else Path(name)

    def settings(self, *layers: Mapping[str, Any]) -> Settings:
        return Settings(self.folder / "workflow/schemas/config.schema.yaml", *layers)

    def config_file(self, name: str) -> Path:
        """The file, or a JSON copy where Snakemake would misread it, as it does UTF-16 or 0121."""
        path = self.file(name)
        with plain_errors():
            content = read_mapping(path)
            settings = self.settings(content)
        with suppress(ValueError, yaml.YAMLError):
            seen = yaml.safe_load(path.read_text(encoding="utf-8"))
            if seen and self.settings(seen) == settings and "." not in "".join(content):
                return path
        copy = STATE.absolute() / "configs" / f"{fingerprint(settings)}.json"
        write_json(copy, settings.nested())
        return copy

    def scripts_by_rule(self, snakefile: str = "Snakefile") -> dict[str, str]:
        """Each named rule's script as a path in the project, or "" if it has none.

        They are read from the rules' text, since Snakemake documents no way to ask for them.
        """
        path = self.folder / snakefile
        if not path.is_file():  # Snakemake reports it, if it is needed
            return {}
        text = path.read_text(encoding="utf-8")
        scripts: dict[str, str] = {}
        for included in INCLUDE.findall(text):
            scripts |= self.scripts_by_rule(str(path.parent / included))
        for name, body in _RULE.findall(text):
            script = _SCRIPT.search(body)
            scripts[name] = os.path.relpath(path.parent / script[1], self.folder) if script else ""
        return scripts

    def code_files(self) -> list[str]:
        """All that a job could import, as paths in the project."""
        files = [*PACKAGE.rglob("*.py"), *(self.folder / "workflow").rglob("*.py")]
        return sorted(os.path.relpath(file, self.folder) for file in files)


def command_line_overrides() -> list[dict[str, Any]]:
    """The launcher's --configfile and --config, in their order; none under plain Snakemake."""
    return json.loads(Path(os.environ[OVERRIDES]).read_bytes()) if OVERRIDES in os.environ else []


def prepare_for_jobs() -> None:
    """Let jobs import this very source, and stop if they could not start."""
    if PACKAGE.parent.name == "src":
        paths = [str(PACKAGE.parent), os.environ.get("PYTHONPATH")]
        os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, paths))
    if not python_path_is_plain():
        sys.exit(
            f"Error: Snakemake cannot start a script with {sys.executable}, because of a space or "
            "a shell character in that path. Use `make reproduce` or `flareseis reproduce`, or "
            "make the environment in a folder with a plain name."
        )


@contextmanager
def plain_errors() -> Iterator[None]:
    """End with the message alone; Snakemake would wrap an exception in a traceback."""
    try:
        yield
    except InputError as error:
        sys.exit(f"Error: {error}")
    except OSError as error:
        sys.exit(f"Error: cannot use {error.filename}: {error.strerror}")
