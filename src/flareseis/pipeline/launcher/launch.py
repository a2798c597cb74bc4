"""Run Snakemake in the current folder, recovering from a killed run, and end with the tally.

`make reproduce` and `flareseis reproduce` both come here. Arguments go on to Snakemake.
"""

import hashlib
import json
import os
import re
import signal
import subprocess
import sys
from pathlib import Path

from flareseis.errors import InputError
from flareseis.pipeline.launcher import locks
from flareseis.pipeline.session import plain_errors
from flareseis.pipeline.sources import digest
from flareseis.pipeline.task import recorded_outputs, write_json
from flareseis.pipeline.yaml_text import read_mapping

_SNAKEMAKE = [sys.executable, "-m", "snakemake"]


def launch(arguments: list[str]) -> int:
    with plain_errors():
        arguments = _with_checked_configs(arguments)
        _clear_dead_run(arguments)
    note = Path(f".snakemake/flareseis-summary-{os.getpid()}.json")
    try:
        # Later arguments win, so the user's own --cores does.
        command = [*_SNAKEMAKE, "--cores", "all", "--rerun-incomplete", *arguments]
        status = _run(command, {"FLARESEIS_SUMMARY": str(note)})
        if status == 0 and note.exists():
            _print_summary(json.loads(note.read_bytes()))
    finally:
        note.unlink(missing_ok=True)
    return status


def _run(command: list[str], variables: dict[str, str]) -> int:
    with subprocess.Popen(command, env=os.environ | variables) as process:
        # Ctrl-C reaches Snakemake directly, and it needs the time to tidy up.
        signal.signal(signal.SIGINT, lambda *_: None)
        signal.signal(signal.SIGTERM, lambda *_: process.terminate())
    return process.returncode


def _with_checked_configs(arguments: list[str]) -> list[str]:
    """Rewrite the settings among the arguments into forms that Snakemake reads without fault."""
    rewriters = {
        "--configfile": _checked_config,
        "--configfiles": _checked_config,
        "--config": _nested_setting,
        "-C": _nested_setting,
    }
    result, rewrite = [], None
    for argument in arguments:
        if argument.startswith("-"):
            flag, _, attached = argument.partition("=")
            rewrite = rewriters.get(flag)
            result += [flag, rewrite(attached)] if rewrite and attached else [argument]
        else:
            result.append(rewrite(argument) if rewrite else argument)
    return result


def _nested_setting(entry: str) -> str:
    """`a.b=1` as `a={b: 1}`, since Snakemake allows no dots in a key."""
    match = re.fullmatch(r"([A-Za-z_][\w-]+)(?:\.([\w.-]+))?=(.*)", entry, re.DOTALL)
    if not match:
        raise InputError(f"--config takes KEY=VALUE, not {entry!r}; a target goes before --config")
    section, key, value = match.groups()
    if key and not value.startswith(("[", "{")):
        value = json.dumps(value)
    return f"{section}={{{key}: {value}}}" if key else entry


def _checked_config(name: str) -> str:
    """A JSON copy of the file, read with our messages and our tolerance of encodings."""
    if not Path(name).exists() and not Path(name).suffix:
        raise InputError(f"there is no config file {name}; a target goes before --configfile")
    content = read_mapping(Path(name))
    stem = hashlib.sha256(json.dumps(content).encode()).hexdigest()[:20]
    copy = Path(f".snakemake/flareseis-configs/{stem}.json")
    write_json(copy, content)
    return str(copy)


def _clear_dead_run(arguments: list[str]) -> None:
    """Remove Snakemake's lock if no process that could own it is alive."""
    if not any(Path(".snakemake/locks").glob("*")):
        return
    with locks.alone(locks.RUN_LOCK, wait=False) as no_live_run:
        if not no_live_run:
            return
    print("The last run was killed. Waiting for its jobs, then unlocking.", file=sys.stderr)
    with locks.alone(locks.JOB_LOCK, wait=True):
        subprocess.run([*_SNAKEMAKE, *arguments, "--unlock"], capture_output=True, check=False)


def _print_summary(summary: dict[str, str]) -> None:
    """Only what a receipt vouches for: a partial or dry run may leave old files behind."""

    def current(job: str, file: str) -> Path | None:
        recorded, path = recorded_outputs(Path(summary[job])) or {}, Path(summary["root"], file)
        return path if recorded.get(file, "") == digest(path) else None

    print()
    if tally := current("audit", "results/audit/tally.txt"):
        print(tally.read_text(encoding="utf-8"), end="")
        print(f"Audit:   {tally.with_name('claims.md')}")
    if report := current("report", "results/report.html"):
        print(f"Figures: {Path(summary['root'], 'figures')}/")
        print(f"Report:  {report}")
    if "gather_events" in summary and (
        events := current("gather_events", "results/events/inversions.csv")
    ):
        print(f"Events:  {events}")


if __name__ == "__main__":
    sys.exit(launch(sys.argv[1:]))
