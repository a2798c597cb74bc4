"""Which columns of a table are the time, the value and its error."""

import re
from collections.abc import Callable, Sequence

from flareseis.errors import InputError
from flareseis.reader.columns import Column
from flareseis.timeseries.clock import DAY_COUNTS, is_moment

_TIME = re.compile(
    rf"(?:t|time|date|date ?time|timestamp|time tag|utc?|seconds|{'|'.join(DAY_COUNTS)})\b.*"
)
_ERROR = re.compile(r"(?:.* )?(?:err|error|errors|sigma|unc|uncertainty)\b.*|e .+|dy")
# Best first. GOES' 1-8 Å channel leads, under the names of sunpy and of NOAA.
_VALUES = (
    r"xrsb(?: flux)?|b (?:flux|avg)",
    r"flux|pdcsap flux",
    r"value|y|rate|counts?|intensity|displacement|position|velocity",
)


def words(title: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", title.lower()))


def is_known(title: str) -> bool:
    text = words(title)
    return bool(_TIME.fullmatch(text) or any(re.match(rf"(?:{x})\b", text) for x in _VALUES))


def named(columns: Sequence[Column], title: str | int) -> Column:
    """By its title, with or without the unit, or by its number from 1."""
    wanted = str(title)
    for is_meant in (
        lambda x: wanted in (x.title, x.name),
        lambda x: words(x.name) == words(wanted),
    ):
        if found := next(filter(is_meant, columns), None):
            return found
    if wanted.isdecimal() and 1 <= int(wanted) <= len(columns):
        return columns[int(wanted) - 1]
    raise InputError(f"there is no column {wanted!r} among {_listed(columns)}")


def time_columns(columns: Sequence[Column]) -> list[Column]:
    """One, or a date and a time of day."""
    moments = [x for x in columns if any(map(is_moment, x.cells[:20]))]
    if [words(x.name).split()[:1] for x in moments] == [["date"], ["time"]]:
        return moments
    titled = [x for x in columns if _TIME.fullmatch(words(x.name)) and not _is_error(x)]
    plainly = [x for x in titled if words(x.name) == "time"]
    candidates = plainly or titled or moments
    if not candidates and len(_without_index(columns)) == 2:
        return _without_index(columns)[:1]
    return [_only(candidates, columns, "the times", "--time")]


def value_column(columns: Sequence[Column], times: Sequence[Column]) -> Column:
    others = [x for x in _without_index(columns) if x not in times and not _is_error(x)]
    for pattern in _VALUES:
        if len(found := [x for x in others if re.fullmatch(pattern, words(x.name))]) == 1:
            return found[0]
    return _only(others, columns, "the values", "--value")


def error_column(columns: Sequence[Column], value: Column) -> Column | None:
    """That of this value, or one that is titled as no other's."""
    stem = re.compile(rf"\b{re.escape(words(value.name))}\b")
    tests: list[Callable[[str], object]] = [
        lambda title: stem.search(title) and len(stem.sub("", title).split()) == 1,
        lambda title: len(title.split()) == 1,
    ]
    errors = [x for x in columns if _is_error(x) and x is not value]
    return next((x for test in tests for x in errors if test(words(x.name))), None)


def _is_error(column: Column) -> bool:
    return _ERROR.fullmatch(words(column.name)) is not None


def _without_index(columns: Sequence[Column]) -> list[Column]:
    """pandas writes its index with no title, and reads it back as `Unnamed: 0`."""
    titled = [x for x in columns if x.title and not x.title.startswith("Unnamed: ")]
    return titled or list(columns)


def _only(found: Sequence[Column], columns: Sequence[Column], what: str, flag: str) -> Column:
    if len(found) != 1:
        raise InputError(
            f"cannot tell which of {_listed(columns)} holds {what}; name it, or give its number, "
            f"with {flag} (in Python, {flag[2:]}=)"
        )
    return found[0]


def _listed(columns: Sequence[Column]) -> str:
    titles = [repr(column.title[:40]) for column in columns[:20] if column.title]
    return ", ".join(titles) or f"{len(columns)} untitled columns"
