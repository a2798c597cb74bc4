"""Answer Snakemake's questions about an output's past from its stamp.

Snakemake trusts a file that it has no record of, and one that was edited after its job. It has no
public way to be told otherwise, so this module, and no other, reaches into its planning.
tests/workflow/test_internals.py pins what it relies on.
"""

import sys
from collections import defaultdict
from collections.abc import Iterable
from functools import cache, cached_property, partialmethod
from types import SimpleNamespace
from typing import Any, ClassVar

from snakemake.logging import logger

from flareseis.pipeline import stamps
from flareseis.pipeline.recipes import recipe_in
from flareseis.pipeline.sources import source_digests

_MOST_NAMED = 3  # changes on one line


class Records:
    """Stands in for Snakemake's records of the jobs that have a recipe, and passes on the rest."""

    latest: ClassVar["Records"]  # for the summary that ends a run

    def __init__(self, workflow: Any) -> None:
        self._workflow, self._plan = workflow, workflow._build_dag
        self._own: Any = None
        self._found: dict[Any, list[tuple[str, str]]] = {}
        workflow._build_dag = self._plan_by_stamps

    @classmethod
    def of(cls, workflow: Any) -> "Records":
        """One for a workflow, however often it imports ours as a module."""
        require_internals(workflow)
        if not isinstance(workflow._build_dag.__self__, cls):
            cls.latest = cls(workflow)
        return cls.latest

    def out_of_date(self, files: Iterable[str]) -> list[str]:
        """Those that today's settings, code and inputs did not make, at any step on the way."""

        @cache
        def is_behind(file: str) -> bool:
            rule = self._maker(file)
            if rule is None:
                return False
            try:
                recipe = recipe_in(rule.params)(SimpleNamespace(**rule.get_wildcards(file)))
            except KeyError:  # such as a batch of events that is no more
                return True
            inputs = stamps.read_stamp(file).get("input", {})
            return bool(stamps.changes(file, recipe, inputs)) or any(map(is_behind, inputs))

        return list(filter(is_behind, map(str, files)))

    def __getattr__(self, name: str) -> Any:
        return getattr(self._own, name)

    def has_metadata(self, job: Any) -> bool:
        return bool(recipe_in(job.rule.params)) or self._own.has_metadata(job)

    def has_outdated_metadata(self, job: Any) -> bool:
        return not recipe_in(job.rule.params) and self._own.has_outdated_metadata(job)

    def _changed(self, question: str, kinds: set[str], job: Any, file: Any = None) -> Any:
        """The outputs with a change of these kinds. One of unknown origin answers any question."""
        if not recipe_in(job.rule.params):
            return getattr(self._own, question)(job, file=file)
        if job not in self._found:
            recipe = recipe_in(job.params)
            found = (stamps.changes(str(each), recipe, job.input) for each in job.output)
            self._found[job] = [change for changes in found for change in changes]
        is_changed = any(kind in {*kinds, "stamp", "output"} for kind, _ in self._found[job])
        return list(job.output) if is_changed else []

    # One for each choice of --rerun-triggers but mtime.
    params_changed = partialmethod(_changed, "params_changed", {"setting", "data"})
    input_changed = partialmethod(_changed, "input_changed", {"input"})
    code_changed = partialmethod(_changed, "code_changed", {"function", "module"})
    software_stack_changed = partialmethod(_changed, "software_stack_changed", {"library"})

    async def finished(self, job: Any) -> None:
        """--touch runs no job, so the files that it accepts are stamped here."""
        await self._own.finished(job)
        if self._workflow.touch and (recipe := recipe_in(job.params)):
            before = stamps.read_stamp(job.output[0])
            modules, libraries = before.get("module"), before.get("library")
            now = stamps.ingredients(recipe, job.input, modules or (), libraries or ())
            if any(now[kind] != before.get(kind) for kind in ("function", "module")):
                # What the job would import today is unknown, so everything counts.
                now = stamps.ingredients(recipe, job.input, source_digests(), stamps.LIBRARIES)
            stamps.write_stamps(job.output, now)

    def _plan_by_stamps(self) -> None:
        self._own, self._workflow._persistence = self._workflow.persistence, self
        self._plan()
        if not self._workflow.is_main_process:
            return
        dag = self._workflow.dag
        _say_why({job: found for job, found in self._found.items() if dag.needrun(job)})
        skipped = (file for job in dag.jobs if not dag.needrun(job) for file in job.output)
        if kept := sorted(self.out_of_date(skipped)):
            lines = "".join(f"\n  {file}" for file in kept)
            logger.warning(f"Kept as you asked, but out of date, like all made from them:{lines}")

    def _maker(self, file: str) -> Any:
        named, patterned = self._rules
        return named.get(file) or next((r for r in patterned if r.is_producer(file)), None)

    @cached_property
    def _rules(self) -> tuple[dict[str, Any], list[Any]]:
        """Those with a recipe: by the names of their outputs, and those with wildcards."""
        ours = [rule for rule in self._workflow.rules if recipe_in(rule.params)]
        named = {str(file): rule for rule in ours for file in rule.output}
        return named, [rule for rule in ours if rule.has_wildcards()]


def require_internals(workflow: Any) -> None:
    """Otherwise Snakemake would plan without the stamps, and stale files would pass."""
    if missing := [name for name in ("_build_dag", "persistence") if not hasattr(workflow, name)]:
        sys.exit(f"Error: this Snakemake lacks {missing[0]}; install the one in requirements.txt")


def _say_why(found: dict[Any, list[tuple[str, str]]]) -> None:
    """A line for each cause of reruns, with its rules. A job that never ran needs no cause."""
    rules = defaultdict(set)
    for job, changes in found.items():
        names = []
        for kind, name in dict.fromkeys(changes):
            if kind == "output":
                logger.warning(f"{name} is not as computed, and counts as out of date.")
            elif kind != "stamp":
                names.append(f"{kind} {name}")
        if len(names) > _MOST_NAMED:
            names[_MOST_NAMED:] = [f"and {len(names) - _MOST_NAMED} more"]
        if names:
            rules[", ".join(names)].add(job.rule.name)
    for cause, rule_names in rules.items():
        logger.warning(f"{', '.join(sorted(rule_names))}: changed {cause}")
