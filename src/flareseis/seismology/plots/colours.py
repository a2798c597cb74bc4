"""The colour that each profile keeps in every figure."""

from collections.abc import Iterable
from itertools import cycle

from flareseis.io.figures import COLOURS
from flareseis.profiles import PROFILES

# The built-in profiles keep these in every figure, and a user's own take the next.
_PROFILE_COLOURS = (*COLOURS[:4], "#B8A500", "#000000")
_OWN_COLOURS = ("#56B4E9", "#882255", "#999933", "#332288", "#117733")


def profile_colours(names: Iterable[str]) -> dict[str, str]:
    built_in, others = dict(zip(PROFILES, _PROFILE_COLOURS, strict=False)), cycle(_OWN_COLOURS)
    return {name: built_in.get(name) or next(others) for name in names}
