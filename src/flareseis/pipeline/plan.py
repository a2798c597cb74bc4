"""The one mechanism that decides what is up to date.

A job's key is a digest of all that decides its outputs: its settings, its source files, library
versions and the keys of the jobs that it reads from. The job's last act is to write a receipt,
named by the key, with the digests of its outputs. So a job is fresh exactly if that receipt exists
and still describes the files. Time stamps and Snakemake's own records play no part.

Snakemake learns this through ordinary files. Receipts are outputs that every reader asks for, and
the inputs of a fresh job are marked `ancient`.
"""

import hashlib
import json
import os
import sys
import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from importlib import metadata
from pathlib import Path
from typing import Any

from flareseis.pipeline.settings import Settings
from flareseis.pipeline.sources import digest, source_digests
from flareseis.pipeline.task import Task, recorded_outputs, task_function, write_json

_LIBRARIES = ("numpy", "scipy", "pandas", "matplotlib", "corner", "jinja2")


@dataclass
class Job:
    """One rule of the workflow. Paths in `reads` and `writes` are relative to the output folder."""

    name: str
    function: str
    settings: dict[str, Any]
    data: Any
    reads: list[str]
    writes: list[str]
    upstream: list["Job"]
    key: str
    order: Path
    receipt: Path
    minutes: int
    screen: str | None
    edited: list[str] = field(default_factory=list)
    fresh: bool = False

    @property
    def all_settings(self) -> dict[str, Any]:
        """Its own settings, and those behind what it reads."""
        inherited = {k: v for job in self.upstream for k, v in job.all_settings.items()}
        return inherited | self.settings


class Plan:
    """The workflow's jobs, added in the order in which they depend on each other."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.root = Path(settings["output_dir"]).expanduser()
        self.jobs: dict[str, Job] = {}
        self.writer: dict[str, Job] = {}
        self.captions: dict[str, tuple[str, Path]] = {}  # category and caption, for --report
        self._versions = {name: metadata.version(name) for name in _LIBRARIES}

    def add(
        self,
        name: str,
        function: str,
        *,
        writes: Sequence[str],
        reads: Sequence[str] = (),
        settings: Sequence[str] = (),
        data: Any = None,
        screen: str | None = None,
        minutes: int = 10,
    ) -> Job:
        """Declare that `function` ("module:name" within flareseis) makes the files `writes`.

        It sees only what is declared here: `settings` (keys or sections), the files `reads`, and
        any JSON `data`. `screen` names a quick function that raises InputError if the settings
        cannot be computed; it runs before any job does, so that earlier results survive.
        """
        upstream = list({self.writer[path].name: self.writer[path] for path in reads}.values())
        chosen = self.settings.select(list(settings))
        parts = [function, chosen, data, reads, writes, _sources(function), self._versions]
        text = json.dumps([*parts, [job.key for job in upstream]], sort_keys=True)
        key = hashlib.sha256(text.encode()).hexdigest()[:20]
        state = self.root / "results" / ".state" / name
        job = Job(
            name=name,
            function=function,
            settings=chosen,
            data=data,
            reads=list(reads),
            writes=list(writes),
            upstream=upstream,
            key=key,
            order=state / f"{key}.order.json",
            receipt=state / f"{key}.receipt.json",
            minutes=minutes,
            screen=screen,
        )
        if (recorded := recorded_outputs(job.receipt)) is not None:
            job.edited = [p for p in job.writes if digest(self.root / p) != recorded.get(p, "")]
            job.fresh = not job.edited and all(earlier.fresh for earlier in upstream)
        self.jobs[name] = job
        self.writer.update(dict.fromkeys(writes, job))
        return job

    def paths(self, names: Sequence[str]) -> list[str]:
        return [str(self.root / name) for name in names]

    def targets(self, names: Sequence[str]) -> list[str]:
        """What to ask Snakemake for, to bring the jobs of these names up to date."""
        jobs = [self.jobs[name] for name in names]
        return [path for job in jobs for path in (*self.paths(job.writes), str(job.receipt))]

    def inputs(self, job: Job) -> list[str]:
        return [*self.paths(job.reads), *(str(earlier.receipt) for earlier in job.upstream)]

    def prepare(self) -> None:
        """Screen changed settings, void false receipts, and write the jobs' orders."""
        for job in self.jobs.values():
            changed = any(self.settings.defaults[key] != v for key, v in job.settings.items())
            if job.screen and changed and not job.fresh:
                task_function(job.screen)(Task(job.settings, job.data))
        for job in self.jobs.values():
            for path in self.paths(job.edited):
                if Path(path).exists():
                    print(f"{path} is not as computed; it will be replaced.", file=sys.stderr)
            if job.edited:
                job.receipt.unlink(missing_ok=True)
            if not (job.fresh and job.order.exists()):
                write_json(job.order, self._order(job))
        if note := os.environ.get("FLARESEIS_SUMMARY"):  # where the launcher asks to be told
            receipts = {name: str(job.receipt) for name, job in self.jobs.items()}
            write_json(Path(note), {"root": str(self.root), **receipts})

    def _order(self, job: Job) -> dict[str, Any]:
        return {
            "function": job.function,
            "settings": job.settings,
            "data": job.data,
            "root": str(self.root),
            "reads": {path: str(self.writer[path].receipt) for path in job.reads},
            "writes": job.writes,
            "sources": _sources(job.function),
            "receipt": str(job.receipt),
            # Snakemake takes a newer input with an unchanged checksum for no change.
            "ordered_at": time.time(),
        }


def _sources(function: str) -> dict[str, str | None]:
    return source_digests(f"flareseis.{function.split(':')[0]}", "flareseis.pipeline.job")
