"""Which columns of a file are the radius and the density."""

import re
from typing import Any

import numpy as np

from flareseis.arrays import Real
from flareseis.errors import InputError
from flareseis.io.columns import DataColumn, read_columns
from flareseis.io.titles import LOGARITHM, ColumnRole, match_title, plain_title, read_title

_RADIUS = re.compile(r"(?:radi(?:us|i|al)|dist(?:ance)?|position|offset|rad|r|x)(?![a-z])", re.I)
# Besides the titles that an event's density may have
_DENSITY = r"(?P<density>(?:(?:number|plasma)[ _]?)?(?:dens(?:ity)?|rho|ρ|n))(?![a-z])"
_LOGARITHMIC_UNIT = re.compile(rf"dex\b|{LOGARITHM}", re.IGNORECASE)
_NATURAL_LOGARITHM = re.compile(r"ln[ _(]+", re.IGNORECASE)
_LENGTH = re.compile(r"[kcm]?m|arcsec|pix(?:els?)?", re.IGNORECASE)
_PER_VOLUME = re.compile(r"c?m[\^*]*-?3")
# Logarithms of coronal densities, in cm^-3 or m^-3, lie in this range and differ by little.
_USUAL_LOGARITHMS, _LEAST_CONTRAST = (7, 19), 1.5


def read_profile(source: Any, **options: str | None) -> tuple[Real, Real, list[str]]:
    """Radius and density, with NaN for an empty cell, and notes on what was assumed."""
    columns, notes, *_ = read_columns(source, _is_known, **options)
    radius, density = _chosen(columns)
    if others := [repr(x.title) for x in columns if x.title and x not in (radius, density)]:
        notes.append(f"unused columns: {', '.join(others)}")
    values = _linear(density)
    low, high = _USUAL_LOGARITHMS
    given = values[np.isfinite(values)]
    if given.size and low < given.min() < given.max() < min(high, _LEAST_CONTRAST * given.min()):
        notes.append("the densities look like logarithms; if they are, title their column 'log n'")
    return _linear(radius), values, notes


def _bare_title(title: str) -> str:
    text = _NATURAL_LOGARITHM.sub("", plain_title(title), count=1)
    return re.sub(f"^{LOGARITHM}", "", text, flags=re.IGNORECASE)


def _is_radius(title: str) -> bool:
    text = _bare_title(title)
    found = match_title(text, f"(?P<radius>{_RADIUS.pattern})")
    return found is not None and found.part is ColumnRole.VALUE


def _is_density(title: str) -> bool:
    text = _bare_title(title)
    found = match_title(text, _DENSITY) or read_title(text)
    return (
        found is not None and found.subject.endswith("density") and found.part is ColumnRole.VALUE
    )


def _is_known(title: str) -> bool:
    return _is_radius(title) or _is_density(title)


def _chosen(columns: list[DataColumn]) -> tuple[DataColumn, DataColumn]:
    """By title, or else by unit. Two columns that show neither are radius and then density."""
    radii = [x for x in columns if _is_radius(x.title)]
    radii = radii or [x for x in columns if _LENGTH.fullmatch(x.unit)]
    densities = [x for x in columns if _is_density(x.title)]
    densities = densities or [x for x in columns if _PER_VOLUME.search(x.unit)]
    if any(column.title for column in columns) and len(columns) > 2:
        columns = [column for column in columns if column.title]  # without pandas' index
    if len(columns) == 2:
        radii = radii or [x for x in columns if x not in densities][:1]
        densities = densities or [x for x in columns if x not in radii]
    if len(radii) == len(densities) == 1 and radii != densities:
        return radii[0], densities[0]
    seen = ", ".join(repr(x.title[:40]) for x in columns[:20] if x.title) or "no titles"
    raise InputError(
        f"cannot tell the radius and the density among {len(columns)} columns ({seen}); "
        "give one column the title r and one the title density"
    )


def _linear(column: DataColumn) -> Real:
    numbers, title = column.numbers(), plain_title(column.title)
    with np.errstate(over="ignore"):  # infinity is refused later, with its place
        if _NATURAL_LOGARITHM.match(title) or _NATURAL_LOGARITHM.match(column.unit):
            return np.exp(numbers)
        is_log = re.search(f"(?<![a-z]){LOGARITHM}", title, re.IGNORECASE)
        return 10**numbers if is_log or _LOGARITHMIC_UNIT.match(column.unit) else numbers
