"""What a job is asked to do (its recipe), and what it then did (its receipt).

Snakemake trusts a file that it has no record of, and one that was edited after its job. It does not
see the modules that a script imports either. A receipt has the digests of all these.
"""

import hashlib
import json
import os
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

STATE = Path(".snakemake/flareseis")
#: The libraries whose version can change a result.
LIBRARIES = ("numpy", "scipy", "pandas", "matplotlib", "astropy", "corner", "jinja2")

#: For each kind of ingredient, such as "setting": a fingerprint of each, by its name.
Receipt = dict[str, dict[str, str | None]]


@dataclass(frozen=True)
class Recipe:
    """One job. `script` is a path within the project; `inputs` lacks those of functions.

    `departures` are the settings that are not the paper's, of this job and of those before it.
    """

    rule: str
    script: str
    settings: dict[str, Any]
    data: dict[str, Any]
    departures: dict[str, Any]
    inputs: list[str]
    outputs: list[str]

    @property
    def folder(self) -> Path:
        return STATE / "jobs" / f"{self.rule}-{fingerprint(self.outputs[:1])}"

    @property
    def settings_file(self) -> Path:
        """Named after its content, so that a dry run with other settings disturbs no live run."""
        return self.folder / f"settings-{fingerprint(vars(self))}.json"

    def last_receipt(self) -> Receipt:
        """Empty if the job has never finished here."""
        with suppress(OSError, ValueError):
            return json.loads((self.folder / "receipt.json").read_bytes())
        return {}

    def leave_receipt(self, receipt: Receipt) -> None:
        write_json(self.folder / "receipt.json", receipt)
        for earlier in set(self.folder.glob("settings-*.json")) - {self.settings_file}:
            earlier.unlink(missing_ok=True)

    def receipt_now(
        self, project: Path, inputs: Iterable[str], code: Iterable[str], libraries: Iterable[str]
    ) -> Receipt:
        """The fingerprints of today. `code` has paths within the `project` folder."""
        return {
            "setting": {key: fingerprint(value) for key, value in self.settings.items()},
            "data": {name: fingerprint(value) for name, value in self.data.items()},
            "departure": {key: fingerprint(value) for key, value in self.departures.items()},
            "input": {file: digest(Path(file)) for file in [*self.inputs, *inputs]},
            "code": {file: _code_digest(f"{project}/{file}") for file in [self.script, *code]},
            "library": {name: _version(name) for name in libraries},
            "output": {file: digest(Path(file)) for file in self.outputs},
        }

    def changes(self, project: Path) -> list[tuple[str, str]] | None:
        """The kind and name of all that differs from the last receipt; None if there is none."""
        then = self.last_receipt()
        if not then:
            return None
        now = self.receipt_now(project, then["input"], then["code"], then["library"])
        return [
            (kind, name)
            for kind in now
            for name in now[kind] | then.get(kind, {})
            if now[kind].get(name) != then.get(kind, {}).get(name)
        ]


def digest(path: Path) -> str | None:
    """SHA-256 of a file's content; None if there is no such file."""
    try:
        return hashlib.sha256(path.read_bytes()).hexdigest()
    except (FileNotFoundError, NotADirectoryError, IsADirectoryError):
        return None


def fingerprint(value: Any) -> str:
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()[:20]


def write_json(path: Path, content: Any) -> None:
    """In one step, so that no reader ever sees half of it."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f"{path.name}.{os.getpid()}")
    draft.write_text(json.dumps(content, allow_nan=False) + "\n")
    draft.replace(path)


def _code_digest(path: str) -> str | None:
    """Most jobs import the same modules, so each version of a file is read once."""
    try:
        return _digest_of_version(path, os.stat(path).st_ctime_ns)  # noqa: PTH116  (Path is slow)
    except OSError:
        return None


@cache
def _digest_of_version(path: str, changed_at: int) -> str | None:
    return digest(Path(path))


_version = cache(metadata.version)
