"""The flags that choose density profiles."""

import argparse
from pathlib import Path
from typing import Any

from flareseis.errors import InputError
from flareseis.profiles import (
    PROFILE_CHOICES,
    PROFILES,
    SMOOTH_PROFILES,
    Formula,
    Profile,
    Tabulated,
)
from flareseis.profiles import chosen_profiles as profiles_named
from flareseis.progress import report
from flareseis.quiet import quietly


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
