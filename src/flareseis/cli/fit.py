"""`flareseis fit`: from light curves or loop tracks to periods and damping times."""

import argparse
from dataclasses import fields
from functools import partial
from pathlib import Path
from typing import Any

from flareseis.cli.options import add_command, add_file_options, add_jobs_option, add_output_options
from flareseis.errors import InputError

_EXAMPLES = """\
  flareseis fit flare.csv --plot flare.png
  flareseis fit go1520130512.fits --start 20:17:01 --end 21:02:59
  flareseis fit tracks/*.csv --time-unit s --mode kink -o events.csv
  flareseis fit flare.csv --components 2 --mode sausage,kink -o event.csv"""


def add_parser(subparsers: Any) -> None:
    summary = "find the period and damping time of an oscillation in a time series"
    parser = add_command(subparsers, "fit", summary, _EXAMPLES)
    parser.add_argument(
        "files", nargs="+", type=Path, metavar="FILE", help="a table, or an instrument's own file"
    )
    series = parser.add_argument_group("reading the series")
    for name, meaning in (
        ("time", "times"),
        ("value", 'values; or a band, such as "6-12 keV"'),
        ("error", "values' errors"),
    ):
        series.add_argument(
            f"--{name}", metavar="COLUMN", help=f"the title or number of the column of {meaning}"
        )
    series.add_argument("--time-unit", metavar="UNIT", help="such as s, min, d, jd or mjd")
    series.add_argument("--start", metavar="TIME", help='such as 120, "2 min", 20:17:01 or a date')
    series.add_argument("--end", metavar="TIME", help="likewise")
    add_file_options(series)
    model = parser.add_argument_group("model")
    model.add_argument(
        "--components",
        type=int,
        choices=(1, 2),
        help="how many oscillations to look for; by default one, or as many as --mode names",
    )
    model.add_argument(
        "--envelope",
        choices=("auto", "exponential", "gaussian"),
        default="auto",
        help="by default exponential, unless the data clearly prefer the Gaussian",
    )
    event = parser.add_argument_group("on to the loop")
    event.add_argument(
        "--mode",
        help="write an event table for invert and infer; such as kink, or sausage,kink for two "
        "oscillations by rising period",
    )
    event.add_argument("--tentative", action="store_true", help="pass tentative ones on too")
    add_jobs_option(parser)
    add_output_options(parser, plot="the fit")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    from flareseis.cli.batch import Command, run_events
    from flareseis.seismology.batching import grouped
    from flareseis.timeseries.fit import Fitter, jobs_for, named_files
    from flareseis.timeseries.read import Reading
    from flareseis.timeseries.result import SeriesFit, chosen_modes, series_display

    modes = chosen_modes(arguments.mode) if arguments.mode else []
    components = arguments.components or len(modes) or 1
    if modes and len(modes) != components:
        raise InputError(f"--mode must name {components}, one for each of the --components")
    reading = Reading(**{each.name: getattr(arguments, each.name) for each in fields(Reading)})
    fitter = Fitter(
        reading, components, None if arguments.envelope == "auto" else arguments.envelope
    )
    rows = partial(_event_rows, modes=modes, tentative=arguments.tentative) if modes else None
    command = Command(
        SeriesFit,
        series_display,
        partial(grouped, largest=1, fewest=1),
        fitter.outcomes,
        arguments.files,
        rows=rows,
    )
    files = named_files(arguments.files)
    arguments.jobs = jobs_for(files, arguments.jobs)
    return run_events(arguments, files, command)


def _event_rows(record: Any, modes: Any, tentative: bool) -> Any:
    """A file shows no messages, so the user is told of them now."""
    from flareseis.parallel import report
    from flareseis.timeseries.result import event_rows

    (row,) = event_rows(record, modes, tentative)
    if row["fit_warnings"] and record["start_s"] is not None:
        report(f"note: {record['name']}: {row['fit_warnings']}")
    return [row]
