"""A user's choice of profiles, as the families that `invert` and `infer` work through."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from flareseis.errors import InputError
from flareseis.events.event import Event, Measurement
from flareseis.profiles import Profile, chosen_profiles, named_family
from flareseis.remarks import Remark

ProfileChoice = str | Profile | Sequence[str | Profile]


class Family(NamedTuple):
    """A profile whose steepness is sought, unless `steepness` says what is known of it."""

    profile: Profile
    steepness: Measurement | None = None

    def to_dict(self) -> dict[str, Any]:
        """What a table or a figure needs to know of it."""
        profile = self.profile
        return {
            "label": profile.label,
            "symbol": profile.symbol if profile.has_steepness else None,
            "math_symbol": profile.math_symbol,
            "thickens_with_steepness": profile.thickens_with_steepness,
        }


def chosen_families(choice: ProfileChoice) -> list[Family]:
    """A name stands for a whole family, and so does a formula with a range of steepness.

    Any other profile, such as `PowerLaw(3)`, stands for itself: its steepness is fixed.
    """
    items = choice if isinstance(choice, list | tuple) else [choice]
    families = [family for item in items for family in _families(item)]
    names = [family.profile.name for family in families]
    if not names:
        raise InputError("the list of profiles is empty")
    if repeated := [name for name in names if names.count(name) > 1]:
        raise InputError(
            f"the profile {repeated[0]!r} is chosen twice; results go by name, so names must differ"
        )
    return families


def for_event(families: Sequence[Family], event: Event) -> tuple[list[Family], list[Remark]]:
    """The families with the event's steepness, less those that cannot have it; and notes."""
    known = event.steepness
    if known is None:
        return list(families), []
    kept, left_out = [], []
    for family in families:
        profile = family.profile
        if family.steepness or not profile.has_steepness:
            kept.append(family)
        elif _is_in_range(known, *profile.steepness_range(kink=False)):
            kept.append(Family(profile, known))
        else:
            left_out.append(profile)
    ranges = "; ".join(
        "the {} has {} of {:g} to {:g}".format(p.label, p.symbol, *p.steepness_range(kink=False))
        for p in left_out
    )
    if not kept:
        raise InputError(f"a steepness of {known} is out of range: {ranges}")
    notes = [f"Left out, since the steepness is {known}: {ranges}."] if left_out else []
    if all(family.steepness is not known for family in kept):
        notes.append("The event's steepness is not used: these profiles have none to be set.")
    return kept, [Remark("steepness", note) for note in notes]


def _is_in_range(known: Measurement, least: float, greatest: float) -> bool:
    if known.has_value:
        return least <= known.value <= greatest
    return known.low < greatest and least < known.high


def _families(item: object) -> list[Family]:
    if isinstance(item, str):
        return [Family(named_family(name)) for name in chosen_profiles(item)]
    if not isinstance(item, Profile):
        raise InputError(f"profile must be a name, a profile or a list of them, not {item!r}")
    if not item.has_steepness or getattr(item, "search_range", None):
        return [Family(item)]
    if item.steepness.size != 1 or not np.all(item.steepness > 0):
        raise InputError(f"{item!r} must have one positive steepness, or a range to search")
    return [Family(item, Measurement(item.steepness.item()))]
