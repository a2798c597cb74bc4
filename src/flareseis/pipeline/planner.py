"""Tell Snakemake which jobs are out of date, by the one means that it always heeds: a newer input.

Each rule has a settings file among its inputs. While the job's receipt matches, Snakemake is told
to ignore that file's date. Once it does not, the file is written anew, and the job reruns.
"""

import argparse
import os
import re
import sys
import uuid
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, ClassVar

from snakemake.exceptions import WorkflowError
from snakemake.io import ancient, glob_wildcards, local
from snakemake.logging import logger

from flareseis.pipeline.earlier_rules import Call
from flareseis.pipeline.project import Project, plain_errors
from flareseis.pipeline.receipts import LIBRARIES, Recipe, write_json
from flareseis.pipeline.settings import Settings
from flareseis.pipeline.task import Task

_MOST_NAMED = 3  # changes on one line


@dataclass(frozen=True)
class Declaration:
    """What a rule passed to `settings(...)`."""

    settings: dict[str, Any]
    data: dict[str, Any]
    precheck: Callable[[Task], None] | None = None


class Planner:
    """The jobs of one Snakefile. `rules` is Snakemake's object of that name."""

    latest: ClassVar["Planner"]  # for the summary that ends a run

    def __init__(self, project: Project, settings: Settings, rules: Any) -> None:
        self.project, self.settings, self._rules = project, settings, rules
        self.scripts = project.scripts_by_rule()
        self.declared: dict[str, Declaration] = {}
        self._planned: dict[Path, str] = {}
        Planner.latest = self

    def settings_file(
        self, rule: str, *keys: str, precheck: Callable[[Task], None] | None = None, **data: Any
    ) -> Callable[[Any], str]:
        """The input function that gives a rule's jobs these config keys or sections, and `data`.

        A value in `data` may be a function of the wildcards. `precheck` raises InputError if the
        settings cannot be computed. It runs before any job does, since Snakemake deletes a job's
        earlier outputs when it starts the job.
        """
        if rule in self.declared:
            sys.exit(f"Error: two rules call settings({rule!r}, ...); each must give its own name")
        self.declared[rule] = Declaration(self.settings.for_job(keys), data, precheck)
        return lambda wildcards: self._plan(self._recipe(rule, dict(wildcards.items())))

    def has_rule(self, rule: str) -> bool:
        """A workflow that imports this one as a module may leave some out."""
        try:
            return hasattr(self._rules, rule)
        except WorkflowError:
            return False

    def files(self, rule: str, kind: str) -> list[str]:
        """A rule's "input" or "output" files, without those that a function gives."""
        files = getattr(getattr(self._rules, rule), kind) if self.has_rule(rule) else []
        return [str(file) for file in files if not callable(file)]

    def settings_of(self, rule: str) -> dict[str, Any]:
        """Those that a rule declares, also in the earlier way, by `uses` among its params."""
        if rule in self.declared:
            return self.declared[rule].settings
        params = getattr(self._rules, rule).params
        return next((param.settings for param in params if isinstance(param, Call)), {})

    def out_of_date(self, files: Iterable[str]) -> list[str]:
        """Those that today's settings, code and inputs did not make, at any step on the way."""
        makers = {file: rule for rule in self.declared for file in self.files(rule, "output")}

        @cache
        def is_behind(file: str) -> bool:
            job = _job_that_makes(file, makers)
            return job is not None and job_is_behind(*job)

        @cache
        def job_is_behind(rule: str, wildcards: tuple[tuple[str, str], ...]) -> bool:
            try:
                recipe = self._recipe(rule, dict(wildcards))
            except KeyError:  # such as a batch of events that is no more
                return True
            if recipe.changes(self.project.folder) != []:
                return True
            return any(map(is_behind, recipe.last_receipt()["input"]))

        return list(filter(is_behind, map(str, files)))

    def _recipe(self, rule: str, wildcards: dict[str, str]) -> Recipe:
        if not self.has_rule(rule):
            sys.exit(f"Error: settings({rule!r}, ...) must begin with the name of its own rule")
        declared, values = self.declared[rule], argparse.Namespace(**wildcards)
        data = {k: item(values) if callable(item) else item for k, item in declared.data.items()}
        inputs, outputs = (
            [file.format(**wildcards) for file in self.files(rule, kind)]
            for kind in ("input", "output")
        )
        return Recipe(rule, self.scripts.get(rule, ""), declared.settings, data, inputs, outputs)

    def _plan(self, recipe: Recipe) -> str:
        file = recipe.settings_file
        if file not in self._planned:
            changes = recipe.changes(self.project.folder)
            if changes != []:
                self._prepare(recipe, changes)
            # Snakemake overlooks a newer file of the same content, so each has a token of its own.
            content = {"recipe": vars(recipe), "project": str(self.project.folder)}
            write_json(file, content | {"token": uuid.uuid4().hex})
            if changes != []:
                _undo_future_dates(recipe.outputs, file)
            # `local` keeps a module's prefix off the path.
            self._planned[file] = local(ancient(str(file)) if changes == [] else str(file))
        return self._planned[file]

    def _prepare(self, recipe: Recipe, changes: list[tuple[str, str]] | None) -> None:
        """For a job that is out of date."""
        if _is_touching() and all(map(os.path.exists, recipe.outputs)):
            # What the job would import today is unknown, so all the code counts.
            inputs, code = recipe.last_receipt().get("input", {}), self.project.code_files()
            recipe.leave_receipt(recipe.receipt_now(self.project.folder, inputs, code, LIBRARIES))
            return
        precheck, defaults = self.declared[recipe.rule].precheck, self.settings.defaults
        if precheck and any(value != defaults[key] for key, value in recipe.settings.items()):
            with plain_errors():
                precheck(Task(recipe.settings, recipe.data))
        if cause := _in_words(changes or []):
            logger.warning(f"{recipe.rule}: {cause}", extra={"rerun": (recipe.rule, cause)})


def _job_that_makes(
    file: str, makers: Mapping[str, str]
) -> tuple[str, tuple[tuple[str, str], ...]] | None:
    """The rule and its wildcards. `makers` gives the rule of each output's name or pattern."""
    if file in makers:
        return makers[file], ()
    for pattern in (name for name in makers if "{" in name):
        found = glob_wildcards(pattern, [os.path.normpath(file)])._asdict()
        if all(found.values()):
            return makers[pattern], tuple((name, value) for name, (value,) in found.items())
    return None


def _in_words(changes: list[tuple[str, str]]) -> str:
    """Why a job reruns. An output that is missing needs no words."""

    def phrases() -> Iterator[str]:
        for kind, name in changes:
            if kind != "output":
                yield f"changed {kind} {name}"
            elif Path(name).exists():
                yield f"{name} is not as computed"

    named = list(phrases())
    if len(named) > _MOST_NAMED:
        named[_MOST_NAMED:] = [f"and {len(named) - _MOST_NAMED} more"]
    return ", ".join(named)


def _undo_future_dates(outputs: list[str], settings_file: Path) -> None:
    """An output dated in the future, as by another machine's clock, would pass for newer."""
    now = settings_file.stat().st_mtime
    for output in map(Path, outputs):
        with suppress(FileNotFoundError):
            if output.stat().st_mtime >= now:
                os.utime(output, (now - 1, now - 1))


def _is_touching() -> bool:
    """Whether the command line asks to accept the files as they are. Then no job will run."""
    command = " ".join(sys.argv[1:])
    touch = re.search(r"(^| )(-t|--touch|(-e|--executor)[ =]touch)( |$)", command)
    query = re.search(r"(^| )(-n\w*|--dry-?run|-S|--summary|-D|--detailed-summary)( |$)", command)
    return bool(touch and not query)
