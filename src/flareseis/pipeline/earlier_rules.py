"""Run a user's rule of releases 0.2 and 0.3: `*uses("module:function", ...)`, with call.py.

Such a rule has no settings file. Snakemake reruns it when its params change, and those hold its
settings and a digest of all the code.
"""

import json
from dataclasses import dataclass
from importlib import import_module
from typing import Any

from flareseis.pipeline.project import Project, plain_errors
from flareseis.pipeline.receipts import digest, fingerprint
from flareseis.pipeline.settings import Settings
from flareseis.pipeline.task import Task, logged


@dataclass(eq=False)
class Call:
    """A rule's one param. A value in its `data` may be a function of a job's wildcards."""

    function: str
    settings: dict[str, Any]
    data: dict[str, Any]
    code: str

    def __call__(self, wildcards: Any) -> str:
        data = {k: item(wildcards) if callable(item) else item for k, item in self.data.items()}
        return json.dumps(vars(self) | {"data": data})


def uses(
    project: Project,
    settings: Settings,
    function: str,
    /,
    *keys: str,
    screen: str | None = None,
    **data: Any,
) -> list[Call]:
    chosen = settings.for_job(keys)
    if screen:
        with plain_errors():
            _function(screen)(Task(chosen, data))
    code = fingerprint([digest(project.folder / file) for file in project.code_files()])
    return [Call(function, chosen, data, code)]


def call(snakemake: Any) -> None:
    with logged(snakemake):
        text = next(p for p in snakemake.params if str(p).startswith('{"function"'))
        asked = Call(**json.loads(text))
        files = dict([*snakemake.input.items(), *snakemake.output.items()])
        _function(asked.function)(Task(asked.settings, asked.data, files))


def _function(name: str) -> Any:
    module, attribute = name.split(":")
    return getattr(import_module(f"flareseis.pipeline.{module}"), attribute)
