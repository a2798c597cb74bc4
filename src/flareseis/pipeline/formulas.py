"""Profiles by name: the built-in ones, and those that the config defines under `formulas`."""

from collections.abc import Iterable, Mapping
from typing import Any

from flareseis.errors import InputError
from flareseis.pipeline.task import Task
from flareseis.profiles import PROFILE_CHOICES, PROFILES, Formula, Profile, named_family

Formulas = Mapping[str, Mapping[str, Any]]


def family_named(name: str, formulas: Formulas) -> Profile:
    """The profile that stands for this family; `with_steepness` gives its members.

    A job whose rule uses a setting that names profiles has `task["formulas"]` too.
    """
    if name not in formulas:
        return named_family(name)
    low, high = formulas[name]["steepness_range"]
    return Formula(formulas[name]["formula"], steepness_range=(low, high), name=name)


def choice_named(name: str, formulas: Formulas) -> str | Profile:
    """The same family as `invert` and `infer` take it. They would fix a built-in's steepness."""
    return family_named(name, formulas) if name in formulas else name


def family_of(task: Task, section: str) -> Profile:
    """The family that a config section's `profile` names."""
    return family_named(task[f"{section}.profile"], task["formulas"])


def check_formulas(formulas: Formulas) -> None:
    """Raise InputError unless each rises from 0 to 1 over its range, under a name of its own."""
    for name in formulas:
        if name in PROFILE_CHOICES:
            raise InputError(f"formulas.{name} has a built-in name; call it something else")
        try:
            family_named(name, formulas)
        except InputError as error:
            raise InputError(f"formulas.{name}: {error}") from None


def check_steepness(key: str, values: Iterable[float], family: Profile) -> None:
    """Raise InputError unless the setting's values all lie within the family's range."""
    low, high = family.steepness_range(kink=False)
    for value in values:
        if not low <= value <= high:
            raise InputError(
                f"an entry of {key} is {value:g}, but the {family.label} takes {family.symbol} "
                f"from {low:g} to {high:g}"
            )
        if fault := family.with_steepness(value).fault():
            raise InputError(f"an entry of {key} is {value:g}, at which {fault}")


def plain_symbol(name: str) -> str:
    """The symbol of the named profile's steepness, for text."""
    symbol = named_family(name).symbol if name in PROFILES else Formula.symbol
    return symbol.replace("mu", "μ")
