"""A stamp for each output: its digest, and all that it was made from. reruns.py reads them."""

import ast
import hashlib
import json
import os
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

from flareseis.pipeline.recipes import Recipe
from flareseis.pipeline.sources import PACKAGE, digest

STATE = Path(".snakemake/flareseis")
LIBRARIES = ("numpy", "scipy", "pandas", "matplotlib", "astropy", "corner", "jinja2")

# For each kind of ingredient, such as "setting": a fingerprint of each, by its name.
Ingredients = dict[str, dict[str, str | None]]


def ingredients(
    recipe: Recipe, inputs: Iterable[str], modules: Iterable[str], libraries: Iterable[str]
) -> Ingredients:
    """The fingerprints that all these have now."""
    return {
        "setting": {key: _fingerprint(value) for key, value in recipe.settings.items()},
        "data": {name: _fingerprint(value) for name, value in recipe.data.items()},
        "input": {str(file): digest(Path(file)) for file in inputs},
        "function": {recipe.function: "called"},
        "module": {name: _code_fingerprint(name) for name in modules},
        "library": {name: _version(name) for name in libraries},
    }


def write_stamps(outputs: Iterable[str], made_from: Ingredients) -> None:
    for file in map(str, outputs):
        stamp = {**made_from, "output": {file: digest(Path(file))}}
        write_json(state_file("made-from", file), stamp)


def read_stamp(file: str) -> Ingredients:
    """Empty if the file has none."""
    return read_json(state_file("made-from", str(file))) or {}


def changes(file: str, recipe: Recipe, inputs: Iterable[str]) -> list[tuple[str, str]]:
    """The kind and name of all that differs between the file's stamp and today."""
    then = read_stamp(file)
    if not then or not Path(file).exists():
        return [("stamp", file)]
    now = ingredients(recipe, inputs, then["module"], then["library"])
    now["output"] = {file: digest(Path(file))}
    return [
        (kind, name)
        for kind in now
        for name in now[kind] | then[kind]
        if now[kind].get(name) != then[kind].get(name)
    ]


def state_file(folder: str, key: object) -> Path:
    """A file under `STATE` that is named after `key`."""
    return STATE / folder / f"{_fingerprint(key)}.json"


def write_json(path: Path, content: Any) -> None:
    """In one step, so that no reader ever sees half of it."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f"{path.name}.{os.getpid()}")
    draft.write_text(json.dumps(content, allow_nan=False) + "\n")
    draft.replace(path)


def read_json(path: Path) -> Any:
    """None if the file is missing or damaged."""
    with suppress(OSError, ValueError):
        return json.loads(path.read_bytes())


def _fingerprint(value: Any) -> str:
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()[:20]


@cache
def _code_fingerprint(name: str) -> str | None:
    """Blind to comments and layout. Parsing is slow, so each text is parsed only once."""
    source = PACKAGE / name
    text_digest = digest(source)
    if text_digest is None or source.suffix != ".py":
        return text_digest
    known = state_file("parsed", text_digest)
    with suppress(SyntaxError):  # which the job will report
        if not read_json(known):
            write_json(known, _fingerprint(ast.dump(ast.parse(source.read_bytes()))))
    return read_json(known)


_version = cache(metadata.version)
