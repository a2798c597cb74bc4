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
from dataclasses import dataclass, replace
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
    """What a rule passed to `settings(...)`, and the settings from which its keys are taken."""

    keys: tuple[str, ...]
    data: dict[str, Any]
    precheck: Callable[[Task], None] | None
    source: Settings


class Planner:
    """The jobs of one Snakefile. `rules` is Snakemake's object of that name."""

    latest: ClassVar["Planner"]  # for the summary that ends a run

    def __init__(self, project: Project, settings: Settings, rules: Any) -> None:
        self.project, self.settings, self._rules = project, settings, rules
        self.scripts = project.scripts_by_rule()
        self.declared: dict[str, Declaration] = {}
        self._planned: dict[Path, str] = {}
        self._passed: set[Path] = set()
        self._makers: tuple[int, dict[str, str]] = 0, {}  # kept until more rules are defined
        Planner.latest = self

    def settings_file(
        self, rule: str, *keys: str, precheck: Callable[[Task], None] | None = None, **data: Any
    ) -> Callable[[Any], str]:
        """The input function that gives a rule's jobs these config keys or sections, and `data`.

        A value in `data` may be a function of the wildcards. `precheck` raises InputError if the
        settings cannot be computed. It runs before any job does, since Snakemake deletes a job's
        earlier outputs when it starts the job.
        """
        return self._declare(rule, Declaration(keys, data, precheck, self.settings))

    def settings_file_of_copy(
        self, rule: str, original: str, source: Settings, data: dict[str, Any]
    ) -> Callable[[Any], str]:
        """The same for a rule that runs the original's script on other settings."""
        declared = self.declared[original]
        self.scripts[rule] = self.scripts[original]
        return self._declare(rule, replace(declared, source=source, data=declared.data | data))

    def rule(self, name: str) -> Any:
        """None if it is not defined yet, or a workflow that imports this one has left it out."""
        try:
            return getattr(self._rules, name)
        except (WorkflowError, AttributeError):
            return None

    def files(self, rule: str, kind: str) -> list[str]:
        """A rule's "input" or "output" files, without those that a function gives."""
        files = getattr(self.rule(rule), kind, [])
        return [str(file) for file in files if not callable(file)]

    def settings_of(self, rule: str, source: Settings | None = None) -> dict[str, Any]:
        """Those that a rule declares, also in the earlier way, by `uses` among its params."""
        if declared := self.declared.get(rule):
            return (source or declared.source).for_job(declared.keys)
        calls = [param for param in self.rule(rule).params if isinstance(param, Call)]
        keys = [key for call in calls for key in call.settings if key != "formulas"]
        return (source or self.settings).for_job(keys)

    def rules_behind(self, rules: Iterable[str]) -> list[str]:
        """These rules and all that they read from, each after those that it needs."""
        makers = self.makers()

        @cache
        def behind(rule: str) -> list[str]:
            sources = [makers[file] for file in self.files(rule, "input") if file in makers]
            return [*dict.fromkeys(each for source in sources for each in behind(source)), rule]

        return list(dict.fromkeys(each for rule in rules for each in behind(rule)))

    def makers(self) -> dict[str, str]:
        """The rule of each output's name or pattern."""
        defined = [rule for rule in self.scripts | self.declared if self.rule(rule)]
        if len(defined) != self._makers[0]:
            files = {file: rule for rule in defined for file in self.files(rule, "output")}
            self._makers = len(defined), files
        return self._makers[1]

    def precheck_if_out_of_date(self, rule: str) -> None:
        """For a rule without wildcards; it raises the precheck's InputError."""
        recipe = self._recipe(rule, {})
        if recipe.changes(self.project.folder) != []:
            self._precheck(recipe)

    def out_of_date(self, files: Iterable[str]) -> list[str]:
        """Those that today's settings, code and inputs did not make, at any step on the way."""
        makers = {file: rule for file, rule in self.makers().items() if rule in self.declared}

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

    def _declare(self, rule: str, declaration: Declaration) -> Callable[[Any], str]:
        if rule in self.declared:
            sys.exit(f"Error: two rules call settings({rule!r}, ...); each must give its own name")
        self.declared[rule] = declaration
        self.settings_of(rule)  # a misspelt key fails here, at its line of the Snakefile
        return lambda wildcards: self._plan(self._recipe(rule, dict(wildcards.items())))

    def _recipe(self, rule: str, wildcards: dict[str, str]) -> Recipe:
        if not self.rule(rule):
            sys.exit(f"Error: settings({rule!r}, ...) must begin with the name of its own rule")
        declared, values = self.declared[rule], argparse.Namespace(**wildcards)
        data = {k: item(values) if callable(item) else item for k, item in declared.data.items()}
        inputs, outputs = (
            [file.format(**wildcards) for file in self.files(rule, kind)]
            for kind in ("input", "output")
        )
        departures = declared.source.departures()
        if departures:
            behind = {key for each in self.rules_behind([rule]) for key in self.settings_of(each)}
            departures = {key: values for key, values in departures.items() if key in behind}
        script = self.scripts.get(rule, "")
        return Recipe(rule, script, self.settings_of(rule), data, departures, inputs, outputs)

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
        with plain_errors():
            self._precheck(recipe)
        if cause := _in_words(changes or []):
            logger.warning(f"{recipe.rule}: {cause}", extra={"rerun": (recipe.rule, cause)})

    def _precheck(self, recipe: Recipe) -> None:
        """The defaults are known to pass."""
        precheck, defaults = self.declared[recipe.rule].precheck, self.settings.defaults
        is_default = all(value == defaults[key] for key, value in recipe.settings.items())
        if precheck and not is_default and recipe.settings_file not in self._passed:
            precheck(Task(recipe.settings, recipe.data))
            self._passed.add(recipe.settings_file)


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
            if kind == "output" and Path(name).exists():
                yield f"{name} is not as computed"
            elif kind not in ("output", "departure"):  # the job that reads the key names it
                yield f"changed {kind} {name}"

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
