"""The launcher's command line: every --config and --configfile, and the rest for Snakemake."""

import argparse
import os
import re
from pathlib import Path
from typing import Any, NamedTuple

from flareseis.errors import InputError
from flareseis.pipeline.yaml_text import read_mapping, read_value

_CORES = re.compile(r"-[cj]\d*|-[cj]all|--(cores|jobs)(=.*)?")
_CORES_IN_PROFILE = re.compile(r"^(cores|jobs):", re.MULTILINE)
# With these Snakemake's own output is what the user wants to see.
_FULL_LOG = re.compile(r"-[a-z]?[np][a-z]?|--(dry-?run|verbose|printshellcmds)")


class Request(NamedTuple):
    """`overrides` are layers of settings, of which the later win."""

    snakemake_arguments: list[str]
    overrides: list[dict[str, Any]]
    workdir: Path
    full_log: bool


def read_command_line() -> Request:
    """Snakemake would keep only the last --config and the last --configfile."""
    ours = argparse.ArgumentParser("flareseis reproduce", add_help=False, allow_abbrev=False)
    ours.add_argument("--configfile", "--configfiles", nargs="+", action="extend", default=[])
    ours.add_argument("--config", "-C", nargs="*", action="extend", default=[])
    ours.add_argument("--directory", "-d", type=Path)
    ours.add_argument("--full-log", action="store_true")
    ours.add_argument("--called-from", type=Path, default=Path())
    given, rest = ours.parse_known_args()

    overrides = [_file(Path(name), given.called_from) for name in given.configfile]
    overrides += map(_setting, given.config)
    # The default scheduler starts a solver each time that a job ends.
    arguments = ["--scheduler=greedy"]
    if not {"--ignore-incomplete", "--ii"} & set(rest):
        arguments.append("--rerun-incomplete")
    if not _chooses_cores(rest):
        arguments.append("--cores=all")
    if given.directory:
        arguments.append(f"--directory={given.directory}")
    full_log = given.full_log or any(map(_FULL_LOG.fullmatch, rest))
    return Request(
        [*arguments, *rest], overrides, Path(given.directory or ".").absolute(), full_log
    )


def _chooses_cores(arguments: list[str]) -> bool:
    """Whether the user has said how many to use, here or in a profile."""
    finder = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
    finder.add_argument("--profile", "--workflow-profile", action="append", default=[])
    profiles = [*finder.parse_known_args(arguments)[0].profile, os.environ.get("SNAKEMAKE_PROFILE")]
    for profile in map(Path, filter(None, profiles)):
        files = list(profile.glob("*.yaml"))  # none for a profile that only Snakemake can find
        if not files or any(_CORES_IN_PROFILE.search(file.read_text("utf-8")) for file in files):
            return True
    return any(map(_CORES.fullmatch, arguments))


def _setting(entry: str) -> dict[str, Any]:
    """Snakemake would refuse a dotted key, and take 2013_05_14 for a number."""
    key, equals, value = entry.partition("=")
    if not (key and equals):
        raise InputError(f"--config takes KEY=VALUE, not {entry!r}; a target goes before --config")
    try:
        return {key: read_value(value)}
    except InputError as error:
        raise InputError(f"--config {key}: {error}") from None


def _file(path: Path, called_from: Path) -> dict[str, Any]:
    """From the folder in which the command was typed, or else from the project's."""
    if (called_from / path).exists():
        path = called_from / path
    if not path.exists() and not path.suffix:
        raise InputError(f"there is no config file {path}; a target goes before --configfile")
    return read_mapping(path)
