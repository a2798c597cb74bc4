"""Profiles by name: the built-in ones, and those that the config defines under `formulas`."""

from collections.abc import Mapping
from typing import Any

from flareseis.errors import InputError
from flareseis.profiles import PROFILE_CHOICES, Formula, Profile, named_family

Formulas = Mapping[str, Mapping[str, Any]]


def family_named(name: str, formulas: Formulas) -> Profile:
    """The profile that stands for this family; `with_steepness` gives its members.

    A job whose rule uses a setting that names profiles has `task["formulas"]` too.
    """
    if name not in formulas:
        return named_family(name)
    low, high = formulas[name]["steepness_range"]
    return Formula(formulas[name]["formula"], steepness_range=(low, high), name=name)


def check_formulas(formulas: Formulas) -> None:
    """Raise InputError unless each rises from 0 to 1 over its range, under a name of its own."""
    for name in formulas:
        if name in PROFILE_CHOICES:
            raise InputError(f"formulas.{name} has a built-in name; call it something else")
        try:
            family_named(name, formulas)
        except InputError as error:
            raise InputError(f"formulas.{name}: {error}") from None
