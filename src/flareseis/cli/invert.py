"""`flareseis invert`: from measured periods and damping times to loop parameters."""

import argparse
from functools import partial
from typing import Any

from flareseis.cli.options import (
    add_command,
    add_event_options,
    add_fitting_options,
    add_output_options,
    add_profile_options,
    add_view_options,
    chosen_options,
    chosen_profiles,
    read_rows,
)

_EXAMPLES = """\
  flareseis invert events.csv
  flareseis invert events.xlsx --profile sine --output loops.csv --plot figures
  flareseis invert --sausage-period 4.3s --sausage-damping-time 43s --plot curve.pdf
  flareseis invert --sausage-period 15s --sausage-damping-time 90s --kink-period 100s \\
      --kink-damping-time 250s --length 40Mm --radius 4Mm --temperature 10MK --format json
  flareseis invert catalogue.txt --mode kink --contrast 3 --profile step"""


def add_parser(subparsers: Any) -> None:
    summary = "find the loops that have the measured periods and damping times"
    parser = add_command(subparsers, "invert", summary, _EXAMPLES)
    add_event_options(parser)
    add_profile_options(parser, several=True)
    add_fitting_options(parser)
    add_output_options(parser, plot="the curves and solutions")
    add_view_options(parser, curves=True)
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    from flareseis.cli.batch import Command, run_events
    from flareseis.seismology.inversion.invert import in_groups, invert_group
    from flareseis.seismology.inversion.result import Inversion, inversion_display
    from flareseis.seismology.problem import chosen_families

    families = chosen_families(chosen_profiles(arguments))
    compute = partial(invert_group, families=families, options=chosen_options(arguments))
    command = Command(
        Inversion, inversion_display, in_groups, compute, [arguments.table, *arguments.tabulated]
    )
    return run_events(arguments, read_rows(arguments), command)
