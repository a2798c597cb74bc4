"""Options that the commands share."""

import argparse
from pathlib import Path
from typing import Any


def add_command(subparsers: Any, name: str, summary: str, examples: str) -> argparse.ArgumentParser:
    """A sub-command's parser, whose help ends with the examples."""
    parser: argparse.ArgumentParser = subparsers.add_parser(
        name,
        help=summary,
        description=f"{summary[0].upper()}{summary[1:]}.",
        epilog=f"examples:\n{examples}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    return parser


def flag(quantity: str) -> str:
    return "--" + quantity.replace("_", "-")


def add_fitting_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--fit-temperature",
        action="store_true",
        help="take the temperature as one more unknown; this needs the size and one more time",
    )
    parser.add_argument(
        "-j", "--jobs", type=int, metavar="N", help="processes for a table; by default one a core"
    )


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
