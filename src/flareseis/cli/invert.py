"""`flareseis invert`: from measured periods and damping times to loop parameters."""

import argparse
from typing import Any

from flareseis.cli.event_options import add_event_options
from flareseis.cli.options import add_command, add_output_options, add_profile_option

_EXAMPLES = """\
  flareseis invert events.csv
  flareseis invert events.xlsx --profile sine --output loops.csv --plot figures
  flareseis invert --sausage-period 4.3s --sausage-damping-time 43s --plot curve.pdf
  flareseis invert --sausage-period 15s --sausage-damping-time 90s --kink-period 100s \\
      --kink-damping-time 250s --length 40Mm --radius 4Mm --format json"""


def add_parser(subparsers: Any) -> None:
    summary = "find the loops that have the measured periods and damping times"
    parser = add_command(subparsers, "invert", summary, _EXAMPLES)
    add_event_options(parser)
    add_profile_option(parser)
    add_output_options(parser, plot="the curves and solutions")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    from flareseis.cli.batch import run_events
    from flareseis.cli.output import csv_text
    from flareseis.inversion.display import readable_text
    from flareseis.inversion.invert import invert
    from flareseis.inversion.result import CSV_COLUMNS, Inversion, csv_rows

    return run_events(
        arguments,
        compute=lambda event: invert(event, arguments.profile).to_dict(),
        failed=lambda name, message: Inversion(name, "error", [message]).to_dict(),
        table=readable_text,
        csv=lambda results: csv_text(CSV_COLUMNS, csv_rows(results)),
        figure=_figure,
    )


def _figure(result: dict[str, Any]) -> Any:
    from flareseis.plotting.inversion_event import event_figure

    return event_figure(result)
