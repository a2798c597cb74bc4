"""Titles of ours that, in a catalogue of flares or stars, mean something else."""

import re
from collections.abc import Sequence

from flareseis.events.titles import Column, Standing, plain_title

_OF_A_STAR = re.compile(r"\b(?:star|stellar|t ?eff|log ?g|spectral type|sp ?type|[kt]ic|epic)\b")
_OF_A_FLARE = re.compile(r"\b(?:t ?)?(?:rise|impulsive|flare energy|equivalent duration)\b")
_SOLAR_RADII = re.compile(r"solrad|r[ _]?(?:sun|sol|⊙|\\odot)", re.IGNORECASE)


def other_meaning(column: Column, titles: Sequence[str]) -> str:
    """Why the column is left unused, if its unit or its neighbours suggest another meaning."""
    if column.standing is Standing.CHOSEN:
        return ""
    title = _words(column.title)
    others = " ; ".join(map(_words, titles))
    is_stellar = _OF_A_STAR.search(others)
    is_bare_size = column.subject in ("radius", "diameter") and not re.search("loop|minor", title)
    if is_bare_size and (_SOLAR_RADII.search(column.unit) or (is_stellar and column.unit != "km")):
        return _advice(column, "the star's", "the loop's")
    is_bare_decay = "decay" in title and not re.search("kink|saus", title)
    if is_bare_decay and (is_stellar or _OF_A_FLARE.search(others)):
        return _advice(column, "the decay of the flare", "the oscillation's")
    return ""


def _words(title: str) -> str:
    return plain_title(title).lower().replace("_", " ")


def _advice(column: Column, suspected: str, wanted: str) -> str:
    target = "_".join(filter(None, (column.subject, column.part)))
    return f"it may be {suspected}; if it is {wanted}, add --column '{column.title}={target}'"
