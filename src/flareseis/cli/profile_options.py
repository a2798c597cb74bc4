"""The flags that choose density profiles."""

import argparse
import warnings
from pathlib import Path

from flareseis.errors import InputError
from flareseis.profiles import (
    PROFILE_CHOICES,
    PROFILES,
    SMOOTH_PROFILES,
    Formula,
    Profile,
    Tabulated,
)
from flareseis.progress import report


def add_profile_options(parser: argparse.ArgumentParser, *, several: bool) -> None:
    group = parser.add_argument_group("density profile")
    group.add_argument(
        "--profile",
        choices=PROFILE_CHOICES if several else PROFILES,
        metavar="NAME",
        help=f"{', '.join(SMOOTH_PROFILES)}, "
        + ("all (those five; the default) or step" if several else "or step (default: power)"),
    )
    group.add_argument(
        "--formula",
        metavar="TEXT",
        help='your own f(x, p), which rises from 0 to 1, such as "(exp(p*x) - 1)/(exp(p) - 1)"',
    )
    if several:
        group.add_argument(
            "--steepness-range", metavar="LOW:HIGH", help="the values of the formula's p to search"
        )
    group.add_argument(
        "--tabulated", type=Path, metavar="FILE", help="a measured profile: radius and density"
    )


def chosen_profiles(arguments: argparse.Namespace) -> list[str | Profile]:
    """A formula or a table takes the place of the default, and joins a profile that is named."""
    own: list[str | Profile] = []
    limits = _range(arguments.steepness_range)
    if arguments.formula is not None:
        own.append(_formula(arguments.formula, limits, arguments.steepness))
    elif limits:
        raise InputError("--steepness-range applies to a --formula only")
    if arguments.tabulated:
        own.append(read_profile_table(arguments.tabulated))
    return [arguments.profile, *own] if arguments.profile else own or ["all"]


def read_profile_table(path: Path) -> Tabulated:
    with warnings.catch_warnings(action="ignore", category=UserWarning):  # they repeat the notes
        table = Tabulated.from_file(path)
    for note in table.notes:
        report(f"note: {path}: {note}")
    return table


def _formula(text: str, limits: tuple[float, float] | None, steepness: str | None) -> Formula:
    from flareseis.profiles.expression import Expression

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
