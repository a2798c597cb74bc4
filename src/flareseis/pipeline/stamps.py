"""A stamp for each output: its digest, and what it was made from.

Snakemake trusts an output that it has no record of, and one that was changed after its job. So
after a clone, a `git checkout` or a hand edit it would call a stale file up to date. Such a file
does not match its stamp, and gets an old date. Snakemake then finds it older than its script.
"""

import hashlib
import json
import os
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path
from typing import Any

from flareseis.pipeline.ingredients import library_version, of_kind
from flareseis.pipeline.sources import PACKAGE, digest

STATE = Path(".snakemake/flareseis")  # so that stamps and Snakemake's records vanish together
_LONG_AGO = 86_400  # a day into 1970; Snakemake takes a date of 0 for a missing one


def stamp(outputs: Iterable[str], inputs: Iterable[str], params: Iterable[Any]) -> None:
    made_from = {kind: of_kind(kind, params) for kind in ("setting", "module", "library")}
    made_from["input"] = {str(file): digest(Path(file)) for file in inputs}
    for file in outputs:
        write_json(_stamp_file(file), {"digest": digest(Path(file)), **made_from})


def backdate_doubtful(files: Iterable[str]) -> list[str]:
    """Backdate the files that do not match their stamps. Returns those changed since their job."""
    edited = []
    for file in files:
        record = _read(file)
        if record and record["digest"] != digest(Path(file)):
            edited.append(file)
        if not (record and _matches(file, record)):
            os.utime(file, (_LONG_AGO, _LONG_AGO))
    return edited


def backdate_incomplete(outputs: Collection[str]) -> None:
    """Backdate a job's files if it has gained an output: Snakemake then ignores its params."""
    if not all(_stamp_file(file).exists() for file in outputs):
        for file in filter(os.path.exists, outputs):
            os.utime(file, (_LONG_AGO, _LONG_AGO))


def is_current(file: str, settings: Mapping[str, Any]) -> bool:
    """Whether a file, and those behind it, were made from today's settings and code.

    This only decides what to show. What reruns is up to Snakemake.
    """
    record = _read(file)
    return bool(
        record
        and _matches(file, record)
        and all(_is_set(settings, key, value) for key, value in record["setting"].items())
        and all(digest(PACKAGE / name) == value for name, value in record["module"].items())
        and all(library_version(name) == value for name, value in record["library"].items())
        and all(is_current(earlier, settings) for earlier in record["input"] if _read(earlier))
    )


def write_json(path: Path, content: Any) -> None:
    """In one step, so that no reader ever sees half of it."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f"{path.name}.{os.getpid()}")
    draft.write_text(json.dumps(content, indent=1, allow_nan=False) + "\n")
    draft.replace(path)


def state_file(folder: str, key: object) -> Path:
    """A file under `STATE` that is named after `key`."""
    return STATE / folder / f"{hashlib.sha256(ascii(key).encode()).hexdigest()[:20]}.json"


def _is_set(settings: Mapping[str, Any], key: str, value: Any) -> bool:
    if key == "formulas":  # a job gets only those that it names
        return value.items() <= settings[key].items()
    return settings.get(key) == value


def _stamp_file(file: str) -> Path:
    return state_file("stamps", str(file))


def _read(file: str) -> dict[str, Any]:
    try:
        return dict(json.loads(_stamp_file(file).read_bytes()))
    except (OSError, ValueError):
        return {}


def _matches(file: str, record: dict[str, Any]) -> bool:
    expected = {file: record["digest"], **record["input"]}
    return all(digest(Path(name)) == value for name, value in expected.items())
