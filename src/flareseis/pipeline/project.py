"""A project folder: its settings and the params of its rules. workflow/rules/common.smk uses it."""

import os
import shlex
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import yaml

from flareseis.errors import InputError
from flareseis.pipeline.recipes import RuleRecipe
from flareseis.pipeline.settings import Settings
from flareseis.pipeline.sources import PACKAGE, source_digests
from flareseis.pipeline.stamps import state_file, write_json
from flareseis.pipeline.task import Task, task_function
from flareseis.pipeline.yaml_text import read_mapping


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
        return config_copy(settings)


def config_copy(settings: Settings) -> Path:
    """All the settings, in a file that Snakemake reads without loss."""
    copy = state_file("configs", settings).absolute()
    write_json(copy, settings.nested())
    return copy


def job_params(
    settings: Settings, function: str, *keys: str, screen: str | None = None, **data: Any
) -> list[Any]:
    """The params of a rule that calls `function` with these config keys or sections, and `data`.

    `screen` names a quick function that raises InputError if the settings cannot be computed. It
    runs now, because Snakemake deletes a job's earlier outputs before it starts the job.
    """
    chosen = settings.with_formulas(settings.select(keys))
    if screen and any(value != settings.defaults[key] for key, value in chosen.items()):
        passed = state_file("screened", [screen, chosen, source_digests()])
        if not passed.exists():
            with plain_errors():
                task_function(screen)(Task(chosen, data))
            write_json(passed, screen)
    return [RuleRecipe(function, chosen, data)]


def pass_python_to_jobs() -> None:
    """Let jobs import this very source, and start under a Python whose path has spaces."""
    if PACKAGE.parent.name == "src":
        paths = [str(PACKAGE.parent), os.environ.get("PYTHONPATH")]
        os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, paths))
    if Path(sys.executable).exists():  # Snakemake puts it into a shell command as it is
        sys.executable = shlex.quote(sys.executable)


@contextmanager
def plain_errors() -> Iterator[None]:
    """End with the message alone; Snakemake would wrap an exception in a traceback."""
    try:
        yield
    except InputError as error:
        sys.exit(f"Error: {error}")
    except OSError as error:
        sys.exit(f"Error: cannot use {error.filename}: {error.strerror}")
