"""All that decides a job's outputs besides its input files, in the form of Snakemake params.

Snakemake reruns a job whose params have changed, and its reason lists the params that did. So each
setting, source file and library is a param of its own.
"""

import hashlib
import json
from collections.abc import Callable, Iterable
from functools import cache
from importlib import metadata
from typing import Any, Literal, NamedTuple

from flareseis.pipeline.sources import source_digests

Kind = Literal["function", "setting", "data", "module", "library"]

_LIBRARIES = ("numpy", "scipy", "pandas", "matplotlib", "corner", "jinja2")
_LONGEST_SHOWN = 60  # characters of a value; a longer one is shown by its digest

library_version = cache(metadata.version)


class Ingredient(NamedTuple):
    kind: Kind
    name: str
    value: Any

    def __repr__(self) -> str:
        """What Snakemake compares and prints."""
        text = json.dumps(self.value)
        if len(text) > _LONGEST_SHOWN:
            text = f"#{hashlib.sha256(text.encode()).hexdigest()[:16]}"
        return f"{self.kind} {self.name} = {text}"


def ingredients(function: str, settings: dict[str, Any], data: dict[str, Any]) -> list[Any]:
    """The params of a job that calls `function`, which is "module:name" within this package.

    A value in `data` may be a function of the job's wildcards.
    """
    module = f"flareseis.pipeline.{function.partition(':')[0]}"
    sources = source_digests(module, "flareseis.pipeline.job")
    return [
        Ingredient("function", "name", function),
        *(Ingredient("setting", *item) for item in settings.items()),
        *(_datum(*item) for item in data.items()),
        *(Ingredient("module", *item) for item in sources.items()),
        *(Ingredient("library", name, library_version(name)) for name in _LIBRARIES),
    ]


def of_kind(kind: Kind, params: Iterable[Any]) -> dict[str, Any]:
    """The values of one kind among a rule's or a job's params, by name."""
    return {p.name: p.value for p in params if isinstance(p, Ingredient) and p.kind == kind}


def _datum(name: str, value: Any) -> Ingredient | Callable[[Any], Ingredient]:
    if callable(value):
        return lambda wildcards: Ingredient("data", name, value(wildcards))
    return Ingredient("data", name, value)
