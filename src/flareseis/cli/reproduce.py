"""`flareseis reproduce`: lay the workflow out in a folder, and run it there."""

import argparse
import os
import sys
from pathlib import Path
from typing import Any

from flareseis.cli.options import add_command
from flareseis.parallel import report

_EXAMPLES = """\
  flareseis reproduce guo2016
  flareseis reproduce guo2016 fig04 --config two_mode_event.kink_damping_time_s=300"""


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
        help="for Snakemake; --full-log shows all its output. --configfile names a file in the "
        "current folder, and other paths are relative to DIR",
    )
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    from flareseis.pipeline.launcher import wait_for
    from flareseis.pipeline.launcher.folder import lay_out

    folder = arguments.folder.absolute()
    for message in lay_out(arguments.folder):
        report(message)
    report(f"working in {folder}")
    # A process of its own, so that the folder's source runs and not the installed one.
    paths = filter(None, [str(folder / "src"), os.environ.get("PYTHONPATH")])
    command = [sys.executable, "-m", "flareseis.pipeline.launcher", f"--called-from={Path.cwd()}"]
    variables = os.environ | {"PYTHONPATH": os.pathsep.join(paths)}
    return wait_for([*command, *arguments.snakemake], cwd=folder, env=variables)
