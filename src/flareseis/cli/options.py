"""The flags that commands share: those for output, for events and for density profiles."""

import argparse
from collections.abc import Mapping, Sequence
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

from flareseis.errors import InputError, quietly
from flareseis.io.write import READABLE, WRITERS
from flareseis.parallel import report
from flareseis.profiles import (
    PROFILE_CHOICES,
    PROFILES,
    SMOOTH_PROFILES,
    Formula,
    Profile,
    Tabulated,
)
from flareseis.profiles import chosen_profiles as profiles_named
from flareseis.quantities import MEASURABLE, MODE_KINDS
from flareseis.seismology.options import DAMPINGS, Options

if TYPE_CHECKING:
    from flareseis.events.event import Event
    from flareseis.events.table import BadRow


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
        choices=(READABLE, *WRITERS),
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


_TABLE_FLAGS = ("mode", "column", "encoding", "decimal", "sheet")


def add_event_options(parser: argparse.ArgumentParser) -> None:
    """A table or one event's flags, as `read_rows` takes them."""
    parser.add_argument(
        "table",
        nargs="?",
        type=Path,
        metavar="TABLE",
        help="events as CSV or other text, xlsx, LaTeX, ECSV, MRT, IPAC, FITS, VOTable or HTML",
    )
    event = parser.add_argument_group(
        "measurements",
        "These give one event, or fill the rows of a table that lack them. Write them like\n"
        '"15 s", "15 +- 1.5 s", "15 +2 -1 s", "14-17 s", "> 90 s" or "undamped".',
    )
    event.add_argument("--name", help="the one event's name in the output")
    for key, quantity in MEASURABLE.items():
        event.add_argument(flag(key), metavar="VALUE", help=f'such as "{quantity.example}"')
    event.add_argument("--scale", help='for sizes in an image, such as "725 km/arcsec"')
    event.add_argument("--distance", help='or else that of the observer, such as "1 AU"')
    table = parser.add_argument_group("reading the table")
    table.add_argument(
        "--mode", choices=MODE_KINDS, help="whose P, period, tau or damping time it is"
    )
    table.add_argument(
        "--column",
        action="append",
        metavar="TITLE=QUANTITY",
        help="what a column holds, such as Per=kink_period or Per=kink_period_min; repeatable",
    )
    add_file_options(table)


def read_rows(arguments: argparse.Namespace) -> "Sequence[Event | BadRow]":
    """The rows of the table, or the one event that the flags describe."""
    from flareseis.events.read import read_events

    given = {key: text for key in MEASURABLE if (text := getattr(arguments, key)) is not None}
    angles = {"scale": arguments.scale, "distance": arguments.distance}
    event = event_from_flags("event" if arguments.name is None else arguments.name, given | angles)
    if arguments.table is None:
        if arguments.plot and arguments.plot.is_file() and not given:
            raise InputError("put the table before --plot, which takes the next word as its path")
        if not given:
            raise InputError("give a table of events, or measurements like --sausage-period 15s")
        if unused := [key for key in _TABLE_FLAGS if getattr(arguments, key) is not None]:
            raise InputError(f"{flag(unused[0])} applies to a table only")
        return [event]
    if arguments.name is not None:
        raise InputError("give either a table or --name, not both")
    table = read_events(
        arguments.table,
        encoding=arguments.encoding,
        decimal=arguments.decimal,
        sheet=arguments.sheet,
        mode=arguments.mode,
        columns=_columns(arguments.column or []),
        defaults=given,
        **angles,
    )
    for note in table.notes:
        report(f"note: {note}")
    return table.rows


def event_from_flags(name: str, given: Mapping[str, Any]) -> "Event":
    """An event whose faults are reported by flag."""
    from flareseis.events.event import Event

    try:
        return Event(name, **given)
    except InputError as error:
        key, _, cause = str(error).partition(": ")
        raise InputError(f"{flag(key)}: {cause}" if key in given else str(error)) from None


def _columns(choices: Sequence[str]) -> dict[str, str]:
    columns: dict[str, str] = {}
    for choice in choices:
        title, _, meaning = (part.strip() for part in choice.rpartition("="))
        if not title or not meaning:
            raise InputError(f"--column takes TITLE=QUANTITY, like Per=kink_period, not {choice!r}")
        if columns.setdefault(title, meaning) != meaning:
            raise InputError(f"--column gives {title!r} two meanings")
    return columns


def add_profile_options(parser: argparse.ArgumentParser, *, several: bool) -> None:
    how = "Repeat or combine these flags to compare several profiles." if several else None
    group = parser.add_argument_group("density profile", how)
    repeatable: dict[str, Any] = {"action": "append", "default": []} if several else {}
    group.add_argument(
        "--profile",
        choices=PROFILE_CHOICES if several else PROFILES,
        metavar="NAME",
        help=f"{', '.join(SMOOTH_PROFILES)}, "
        + ("all (those five; the default) or step" if several else "or step (default: power)"),
        **repeatable,
    )
    group.add_argument(
        "--formula",
        metavar="TEXT",
        help='your own f(x, p), which rises from 0 to 1, such as "(exp(p*x) - 1)/(exp(p) - 1)"',
        **repeatable,
    )
    if several:
        group.add_argument(
            "--steepness-range", metavar="LOW:HIGH", help="the values of the formula's p to search"
        )
    group.add_argument(
        "--tabulated",
        type=Path,
        metavar="FILE",
        help="a measured profile: radius and density",
        **repeatable,
    )


def chosen_profiles(arguments: argparse.Namespace) -> list[str | Profile]:
    """A formula or a table takes the place of the default, and joins a profile that is named."""
    limits = _range(arguments.steepness_range)
    if limits and not arguments.formula:
        raise InputError("--steepness-range applies to a --formula only")
    names = [name for choice in arguments.profile for name in profiles_named(choice)]
    formulas = [_formula(text, limits, arguments.steepness) for text in arguments.formula]
    tables = [read_profile_table(path) for path in arguments.tabulated]
    for own in (formulas, tables):
        for number, profile in enumerate(own[1:], 2):
            profile.name = f"{profile.name} {number}"  # results go by name
    return [*dict.fromkeys(names), *formulas, *tables] or ["all"]


def read_profile_table(path: Path) -> Tabulated:
    with quietly():  # its warnings repeat the notes
        table = Tabulated.from_file(path)
    for note in table.notes:
        report(f"note: {path}: {note}")
    return table


def _formula(text: str, limits: tuple[float, float] | None, steepness: str | None) -> Formula:
    from flareseis.profiles.formula import Expression

    if limits or "p" not in Expression(text).variables:
        return Formula(text, steepness_range=limits)
    try:
        value = float(steepness or "")
    except ValueError:
        raise InputError(
            "a formula with p needs --steepness-range LOW:HIGH, or one exact --steepness"
        ) from None
    return Formula(text, value)


def _range(text: str | None) -> tuple[float, float] | None:
    if text is None:
        return None
    try:
        low, high = map(float, text.split(":"))
    except ValueError:
        raise InputError(f"--steepness-range takes LOW:HIGH, such as 2:50, not {text!r}") from None
    return low, high
