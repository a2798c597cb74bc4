"""Options that the commands share."""

import argparse
from dataclasses import fields
from pathlib import Path
from typing import Any

from flareseis.loop.options import DAMPINGS, Options
from flareseis.progress import report


def add_command(subparsers: Any, name: str, summary: str, examples: str) -> argparse.ArgumentParser:
    """A sub-command's parser, whose help ends with the examples."""
    parser: argparse.ArgumentParser = subparsers.add_parser(
        name,
        help=summary,
        description=f"{summary[0].upper()}{summary[1:]}.",
        epilog=f"examples:\n{examples}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.register("action", None, _StoreLast)
    return parser


class _StoreLast(argparse.Action):
    """argparse's usual action, which would drop the earlier of two values in silence."""

    def __call__(self, parser: Any, namespace: Any, values: Any, option: str | None = None) -> None:
        earlier = vars(namespace).setdefault("given_flags", {}).get(self.dest, values)
        if earlier != values:
            report(f"note: {option} is given twice; {values} is used, and not {earlier}")
        namespace.given_flags[self.dest] = values
        setattr(namespace, self.dest, values)


def flag(quantity: str) -> str:
    return "--" + quantity.replace("_", "-")


def add_fitting_options(parser: argparse.ArgumentParser) -> None:
    """The choices of model, as `chosen_options` takes them, and --jobs."""
    model = parser.add_argument_group("model")
    model.add_argument(
        "--fit-temperature",
        action="store_true",
        help="take the temperature as one more unknown; this needs the size and one more time",
    )
    model.add_argument(
        "--fit-scale-height",
        action="store_true",
        help="take the scale height as one more unknown; this needs the length and two or three "
        "kink harmonics",
    )
    model.add_argument(
        "--damping",
        choices=DAMPINGS,
        default=DAMPINGS[0],
        help="whether the kink's times are its quasi-mode's (the default), or come from a fit to "
        "the loop's motion",
    )
    model.add_argument(
        "--cycles",
        type=float,
        metavar="N",
        help="how many periods that fit covered; by default two damping times, and at least three",
    )
    model.add_argument(
        "--push",
        type=float,
        metavar="X",
        help="how far out the loop was pushed, from 0 (the middle of its edge) to 1 (its outer "
        "edge); by default invert takes 0, and infer averages over both",
    )
    add_jobs_option(parser)


def add_jobs_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-j", "--jobs", type=int, metavar="N", help="processes to use; by default one a core"
    )


def add_file_options(group: Any) -> None:
    group.add_argument("--encoding", help="its code page, such as cp1251")
    group.add_argument("--decimal", choices=(".", ","), metavar="MARK", help='"." or ","')
    group.add_argument("--sheet", help="the worksheet, FITS extension or table of a VOTable")


def chosen_options(arguments: argparse.Namespace) -> Options:
    return Options(**{each.name: getattr(arguments, each.name) for each in fields(Options)})


def add_view_options(parser: argparse.ArgumentParser, *, curves: bool) -> None:
    """Flags that set `view` to a part of the results."""
    views = {"summary": "a row for each event, profile and solution; in a terminal, for each event"}
    if curves:
        views["curves"] = "only the points of the curves, as a table of their own"
    group = parser.add_mutually_exclusive_group()
    for name, meaning in views.items():
        group.add_argument(flag(name), dest="view", action="store_const", const=name, help=meaning)


def add_output_options(parser: argparse.ArgumentParser, *, plot: str | None = None) -> None:
    """--format, --output, and --plot if there is a description of the figure."""
    output = parser.add_argument_group("output")
    output.add_argument(
        "--format",
        choices=("table", "csv", "json", "xlsx", "ecsv", "tex"),
        help="by default a readable table, or what the suffix of --output says",
    )
    output.add_argument("-o", "--output", type=Path, metavar="FILE", help="write to a file")
    if plot:
        output.add_argument(
            "--plot",
            nargs="?",
            const=Path(),
            type=Path,
            metavar="PATH",
            help=f"draw {plot}: to a .png, .pdf or .svg file for one event, or else to a PNG "
            "for each event in a folder (by default the current one)",
        )
