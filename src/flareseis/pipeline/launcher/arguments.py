"""Snakemake's command line, with every --config and --configfile merged and checked."""

import argparse
import contextlib
from pathlib import Path
from typing import Any, NamedTuple

from snakemake.cli import parse_args, parse_cores

from flareseis.errors import InputError
from flareseis.pipeline.project import Project, config_copy
from flareseis.pipeline.settings import Settings
from flareseis.pipeline.yaml_text import read_mapping, read_value


class Request(NamedTuple):
    """`options` and `parser` are Snakemake's. With `full_log` its output is left as it is."""

    options: argparse.Namespace
    parser: argparse.ArgumentParser
    settings: Settings
    workdir: Path
    full_log: bool


def read_command_line() -> Request:
    """Later settings override earlier ones: the config file, a profile, --configfile, --config."""
    ours = argparse.ArgumentParser("flareseis reproduce", add_help=False, allow_abbrev=False)
    ours.add_argument("--configfile", "--configfiles", nargs="+", action="extend", default=[])
    ours.add_argument("--config", "-C", nargs="*", action="extend", default=[])
    ours.add_argument("--full-log", action="store_true")
    given, rest = ours.parse_known_args()
    parser, options = parse_args(rest)

    layers = [_file(Path(name)) for name in options.configfile]
    layers += map(_setting, options.config or [])
    layers += [_file(Path(name)) for name in given.configfile]
    layers += map(_setting, given.config)
    project, workdir = Project(Path.cwd()), Path(options.directory or ".").absolute()
    workdir.mkdir(parents=True, exist_ok=True)
    with contextlib.chdir(workdir):
        settings = project.settings(read_mapping(project.file("config/config.yaml")), *layers)
        options.configfile, options.config = [config_copy(settings)] if layers else [], None

    if options.cores is None and options.jobs is None:
        options.cores = parse_cores("all")
    options.rerun_incomplete = not options.ignore_incomplete
    if not any(word.startswith("--scheduler") for word in rest):
        options.scheduler = "greedy"  # the default starts a solver each time that a job ends
    full_log = given.full_log or options.dryrun or options.verbose or options.printshellcmds
    return Request(options, parser, settings, workdir, full_log)


def _setting(entry: str) -> dict[str, Any]:
    """Snakemake would refuse a dotted key, and take 2013_05_14 for a number."""
    key, equals, value = entry.partition("=")
    if not (key and equals):
        raise InputError(f"--config takes KEY=VALUE, not {entry!r}; a target goes before --config")
    try:
        return {key: read_value(value)}
    except InputError as error:
        raise InputError(f"--config {key}: {error}") from None


def _file(path: Path) -> dict[str, Any]:
    if not path.exists() and not path.suffix:
        raise InputError(f"there is no config file {path}; a target goes before --configfile")
    return read_mapping(path)
