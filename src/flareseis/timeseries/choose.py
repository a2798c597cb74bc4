"""Which columns of a table hold the times, the values, their errors and flags, and which rows."""

import re
from collections.abc import Callable, Sequence

import numpy as np
from anyascii import anyascii

from flareseis.errors import InputError
from flareseis.io.columns import DataColumn
from flareseis.timeseries.series import FEWEST_POINTS
from flareseis.timeseries.times import DAY_COUNTS, is_moment

_TIME = re.compile(
    rf"(?:t|time|date|date ?time|timestamp|time tag|utc?|seconds|{'|'.join(DAY_COUNTS)})\b.*"
)
_ERROR = re.compile(r"(?:.* )?(?:err|error|errors|sigma|unc|uncertainty)\b.*|e .+|dy")
# Best first. GOES' 1-8 Å channel leads, under the names of sunpy and of NOAA.
_VALUES = (
    r"xrsb(?: flux)?|b (?:flux|avg)",
    r"flux",
    r"pdcsap flux",
    r"value|y|rate|counts?|intensity|displacement|position|velocity",
)
_FLAG = re.compile(r"(.*?) ?\b(?:(?:quality|qual|dq)(?: flags?)?|flags?)")
_BIN_WIDTH = re.compile(r"(?:exposure|exptime|timedel|live ?time|bin width|integration|dt)\b.*")
_BAND = re.compile(r"energy|energy band|band|passband|channel|wavelength|frequency|filter")
_ENERGY_RANGE = re.compile(r"[\d. ]+-[\d. ]+keV")

_MOST_LISTED = 64  # more than any instrument has bands

_GOES_LONG, _GOES_SHORT = "1–8 Å", "0.5–4 Å"  # the two channels
# The names that users, NOAA, sunpy and the FITS files give them, as `band_name` spells them.
_GOES_NAMES = {
    _GOES_LONG: r"1(?:\.0)?-8(?:\.0)?a?|0\.1-0\.8(?:nm)?|xrs-?b(?:flux)?|b(?:flux|avg)|flux1",
    _GOES_SHORT: r"0\.5-4(?:\.0)?a?|0\.05-0\.4(?:nm)?|xrs-?a(?:flux)?|a(?:flux|avg)|flux2",
}


def title_words(title: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", title.lower()))


def band_name(text: str) -> str:
    """One spelling, however the dashes, the spaces and the ångström were typed."""
    plain = re.sub(r"[\s_]|ngstroe?ms?", "", anyascii(text).lower())
    plain = re.sub(r"(?<=\d)(?:-+|to)(?=[\d.])", "-", plain)
    return next((name for name, form in _GOES_NAMES.items() if re.fullmatch(form, plain)), plain)


def goes_channel(title: str) -> str:
    """Its usual name, if the title is one that only GOES uses; else nothing."""
    is_goes = band_name(title) in _GOES_NAMES and re.match(r"(?i)xrs|.*nm", title)
    return band_name(title) if is_goes else ""


def is_known(title: str) -> bool:
    text = title_words(title)
    return bool(_TIME.fullmatch(text) or any(re.match(rf"(?:{x})\b", text) for x in _VALUES))


def named(columns: Sequence[DataColumn], title: str | int) -> DataColumn:
    """By its title, with or without the unit, or by its number from 1."""
    wanted = str(title)
    for is_meant in (
        lambda x: wanted in (x.title, x.name),
        lambda x: title_words(x.name) == title_words(wanted),
        lambda x: _is_named(x.name, wanted),
    ):
        if found := next(filter(is_meant, columns), None):
            return found
    if wanted.isdecimal() and 1 <= int(wanted) <= len(columns):
        return columns[int(wanted) - 1]
    raise InputError(f"there is no column {wanted!r} among {_listed(columns)}")


def time_columns(columns: Sequence[DataColumn]) -> list[DataColumn]:
    """One, or a date and a time of day."""
    timestamps = [x for x in columns if any(map(is_moment, x.cells[:20]))]
    if [title_words(x.name).split()[:1] for x in timestamps] == [["date"], ["time"]]:
        return timestamps
    titled = [x for x in columns if _TIME.fullmatch(title_words(x.name)) and not _is_error(x)]
    plainly = [x for x in titled if title_words(x.name) == "time"]
    candidates = plainly or titled or timestamps
    if not candidates and len(_without_index(columns)) == 2:
        return _without_index(columns)[:1]
    return [_only(candidates, columns, "the times", "--time")]


def value_column(columns: Sequence[DataColumn], times: Sequence[DataColumn]) -> DataColumn:
    others = [x for x in _without_index(columns) if x not in times and not _is_error(x)]
    others = [x for x in others if not _FLAG.fullmatch(title_words(x.name))] or others
    for pattern in _VALUES:
        if len(found := [x for x in others if re.fullmatch(pattern, title_words(x.name))]) == 1:
            return found[0]
    return _only(others, others or columns, "the values", "--value")


def error_column(columns: Sequence[DataColumn], value: DataColumn) -> DataColumn | None:
    """That of this value, or one that is titled as no other's."""
    stem = re.compile(rf"\b{re.escape(title_words(value.name))}\b")
    tests: list[Callable[[str], object]] = [
        lambda title: stem.search(title) and len(stem.sub("", title).split()) == 1,
        lambda title: len(title.split()) == 1,
    ]
    errors = [x for x in columns if _is_error(x) and x is not value]
    return next((x for test in tests for x in errors if test(title_words(x.name))), None)


def flag_columns(columns: Sequence[DataColumn], value: DataColumn) -> list[DataColumn]:
    """Those of this value, as `xrsb_quality` is of `xrsb`, and those of the whole row."""
    owners = {*title_words(value.name).split(), "data", "sap"}
    flags = {x: _FLAG.fullmatch(title_words(x.name)) for x in columns if x is not value}
    return [column for column, flag in flags.items() if flag and set(flag[1].split()) <= owners]


def bin_width_column(columns: Sequence[DataColumn], value: DataColumn) -> DataColumn | None:
    """The exposure of each row, if the values are counts and not yet rates."""
    title = f"{value.name} {value.unit}".lower().replace("_", " ")
    if not re.search(r"\b(?:counts?|cts?)\b", title) or re.search(
        r"rate|/|-1|\b(?:per|s)\b", title
    ):
        return None
    return next((x for x in columns if _BIN_WIDTH.fullmatch(title_words(x.name))), None)


def energy_columns(columns: Sequence[DataColumn]) -> list[DataColumn]:
    return [column for column in columns if _ENERGY_RANGE.fullmatch(column.name)]


def row_bands(
    columns: Sequence[DataColumn], when: Sequence[DataColumn], wanted: str | int | None
) -> np.ndarray:
    """Each row's band, such as `0.1-0.8nm`; or nothing, if no column tells series apart.

    One does if it has few values, and is either titled as a band or differs between the rows that
    share a time. `wanted` is what `--value` names.
    """
    others = [x for x in columns if x not in when and x.title and str(wanted) != x.name]
    times = list(zip(*(column.cells for column in when), strict=True))
    repeats = len(times) - (distinct := len(set(times)))

    def tells_apart(column: DataColumn) -> bool:
        title, count = title_words(column.name), len(set(column.cells) - {""})
        if len(columns) < 3 or count < 2 or _is_error(column) or _FLAG.fullmatch(title):
            return False
        if _BAND.fullmatch(title):
            return count <= 2 * len(times) / FEWEST_POINTS
        # It has about as many values as a time has rows, and explains a good part of the repeats.
        return count <= 2 * len(times) / distinct and (
            len(set(zip(times, column.cells, strict=True))) - distinct > max(2, repeats / 4)
        )

    labels = [[str(x).removesuffix(".0") for x in c.cells] for c in filter(tells_apart, others)]
    return np.array([" ".join(parts) for parts in zip(*labels, strict=True)])


def chosen_band(bands: np.ndarray, wanted: str | int | None) -> tuple[str, str | int | None]:
    """The band that `--value` names, and the column, which it may name too: `counts, 171`."""
    choices = [band for band in dict.fromkeys(bands.tolist()) if band]
    column, _, last = str(wanted or "").rpartition(",")
    for band, title in ((last, column.strip() or None), (_GOES_LONG, wanted)):
        if found := [choice for choice in choices if _is_named(choice, band)]:
            return found[0], title
    raise InputError(
        f"the rows belong to several series: {', '.join(repr(x[:40]) for x in choices)}; name one "
        "with --value (in Python, value=), after the column and a comma if that needs naming too"
    )


def _is_named(band: str, wanted: str) -> bool:
    return band_name(wanted) in (band_name(band), band_name(band).removesuffix("kev"))


def _is_error(column: DataColumn) -> bool:
    return _ERROR.fullmatch(title_words(column.name)) is not None


def _without_index(columns: Sequence[DataColumn]) -> list[DataColumn]:
    """pandas writes its index with no title, and reads it back as `Unnamed: 0`."""
    titled = [x for x in columns if x.title and not x.title.startswith("Unnamed: ")]
    return titled or list(columns)


def _only(
    found: Sequence[DataColumn], columns: Sequence[DataColumn], what: str, flag: str
) -> DataColumn:
    if len(found) != 1:
        raise InputError(
            f"cannot tell which of {_listed(columns)} holds {what}; name it, or give its number, "
            f"with {flag} (in Python, {flag[2:]}=)"
        )
    return found[0]


def _listed(columns: Sequence[DataColumn]) -> str:
    titles = [repr(column.title[:40]) for column in columns[:_MOST_LISTED] if column.title]
    return ", ".join(titles) or f"{len(columns)} untitled columns"
