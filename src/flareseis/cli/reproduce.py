"""`flareseis reproduce`: lay the workflow out in a folder, and run it there."""

import argparse
import os
import shutil
from pathlib import Path
from typing import Any

from flareseis.cli.options import add_command
from flareseis.errors import InputError

_PARTS = ("Snakefile", "workflow", "config", "environment.yml")
_EXAMPLES = """\
  flareseis reproduce guo2016
  flareseis reproduce guo2016 fig04 --config 'two_mode_event={kink_damping_time_s: 300}'"""


def add_parser(subparsers: Any) -> None:
    summary = "recompute and audit Guo et al. (2016) in a folder"
    parser = add_command(subparsers, "reproduce", summary, _EXAMPLES)
    parser.add_argument(
        "folder", metavar="DIR", type=Path, help="a new or empty folder, or one used before"
    )
    parser.add_argument(
        "snakemake",
        metavar="...",
        nargs=argparse.REMAINDER,
        help="passed on to Snakemake; paths are relative to DIR",
    )
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    from flareseis.pipeline.launcher.launch import launch

    lay_out(arguments.folder)
    os.chdir(arguments.folder)
    status = launch(arguments.snakemake)
    if status == 0:
        print(f"Folder:  {Path.cwd()}")
    return status


def lay_out(folder: Path) -> None:
    """Copy the workflow into a new folder. One used before keeps its files, edited or not."""
    if (folder / "workflow/rules/jobs.smk").exists():
        return
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError(f"{folder} is in use for something else; name a new or empty folder")
    package = Path(__file__).parent.parent
    # A wheel carries the workflow inside the package; a checkout has it at the top.
    source = package / "project" if (package / "project").is_dir() else package.parent.parent
    folder.mkdir(parents=True, exist_ok=True)
    for part in _PARTS:
        (shutil.copytree if (source / part).is_dir() else shutil.copy)(source / part, folder / part)
