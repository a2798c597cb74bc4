"""Which column is which, by its title and by what the user says with `mode` and `columns`."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from flareseis.errors import InputError
from flareseis.events.titles import (
    USUAL_UNIT,
    Column,
    Part,
    Standing,
    bare_unit,
    match_title,
    plain_title,
    read_title,
)
from flareseis.events.units import is_same_unit
from flareseis.quantities import MODES, QUANTITIES
from flareseis.reader.grid import HEADER_SEARCH_ROWS, Grid, Rank, Row

_NAME_TITLES = ("name", "eventname", "event", "eventid", "id", "label")  # best first
_NAME, _HARMONIC, _UNUSED = _ROLES = "name", "harmonic", "unused"
_HARMONIC_TITLE = re.compile(
    r"(?:longitudinal|axial)?(?:harm(?:onics?)?(?:n|no|num|number|order)?|mode(?:n|no|num|number))|nharm"
)
_MODE_TITLE = re.compile(r"(?:wave|oscillation|mhd)?mode(?:type)?")
_LONGEST_SYMBOL = 2  # up to this length, letter case tells titles apart: P and p, Lx and LX
_WORDS_OF_PROSE = frozenset(("and", "are", "for", "is", "of", "the", "with"))
_BRACKETED_END = re.compile(r"(.+?) ?[(\[]([^()\[\]]*)[)\]]")
_SUFFIXED_END = re.compile(r"(.+?)(?:[_,/ ]+| in )([^_,/ ]+)")


class Titles(NamedTuple):
    """A row, read as a header."""

    texts: list[str]
    columns: list[Column]
    name_position: int | None
    chosen: dict[int, str]  # the keys of `columns` that apply, by position
    harmonic_positions: list[int]
    mode_positions: list[int]  # of columns that may say `kink` or `second harmonic`


class Naming:
    """`mode` says whose a bare period or damping time is; `columns` maps titles to ours."""

    def __init__(self, mode: str | None = None, columns: Mapping[str, str] | None = None) -> None:
        if mode is not None and mode not in MODES:
            raise InputError(f"the mode must be {' or '.join(map(repr, MODES))}, not {mode!r}")
        if columns is not None and not isinstance(columns, Mapping):
            raise InputError("columns must map titles to quantities: {'Per': 'kink_period'}")
        self.mode = mode
        self.targets = {
            str(key): self._target(str(key), str(x)) for key, x in (columns or {}).items()
        }

    def titles(self, row: Row) -> Titles:
        texts = [str(cell) for cell in row.cells]
        texts[0] = texts[0].lstrip("#%/ ") or texts[0]
        columns, chosen = [], {}
        for position, text in enumerate(texts):
            column = None
            if choice := self._choice(text, position):
                chosen[position], column = choice
            elif not text[:1].isdigit():
                column = read_title(text)
            if column:
                columns.append(self._with_mode(column)._replace(position=position))
        words = ["" if place in chosen else _letters(text) for place, text in enumerate(texts)]
        harmonics = [place for place, word in enumerate(words) if _HARMONIC_TITLE.fullmatch(word)]
        names = [words.index(name) for name in _NAME_TITLES if name in words]
        return Titles(
            texts,
            _with_upper_errors(columns),
            next(iter(self._chosen_as(_NAME, chosen) + names), None),
            chosen,
            self._chosen_as(_HARMONIC, chosen) or harmonics,
            [place for place, word in enumerate(words) if _MODE_TITLE.fullmatch(word)],
        )

    def rank(self, row: Row) -> Rank:
        titles = self.titles(row)
        firm = sum(bool(x.unit) or x.standing is not Standing.TENTATIVE for x in titles.columns)
        # In a row of data or in a sentence, a lone L or `period` is no title.
        is_other = row.has_numbers or not _WORDS_OF_PROSE.isdisjoint(titles.texts)
        count = firm if is_other else len(titles.columns)
        if not count:
            return Rank()
        names = int(titles.name_position is not None)
        is_clear = count + names > 1 and not row.is_comment
        return Rank(is_clear, firm + names, count + names, not row.is_comment)

    def merit(self, grid: Grid) -> tuple[bool, bool, bool]:
        """How likely a sheet is to be the one with the events."""
        header = max(grid.rows[:HEADER_SEARCH_ROWS], key=self.rank, default=None)
        if header is None or not (rank := self.rank(header)).known_titles:
            return False, False, False
        columns = self.titles(header).columns
        has_time = any(not x.lacks_mode and x.observable.is_timing for x in columns)
        return has_time, rank.is_clear, True

    def _target(self, key: str, title: str) -> Column | str:
        if title.strip().lower() in _ROLES:
            return title.strip().lower()
        column = read_title(title)
        if column is None:
            raise InputError(
                f"column {key!r} cannot be read as {title!r}; choose from "
                f"{', '.join((*_ROLES, 'diameter', *QUANTITIES))}"
            )
        if self._with_mode(column).lacks_mode:
            raise InputError(f"column {key!r}: say whose {title!r} it is, as in 'kink_{title}'")
        return column._replace(standing=Standing.CHOSEN)

    def _with_mode(self, column: Column) -> Column:
        if column.lacks_mode and self.mode:
            return column._replace(subject=f"{self.mode}_{column.subject}")
        return column

    def _choice(self, title: str, position: int) -> tuple[str, Column | None] | None:
        """The key that applies to a title, and the column unless it is the name or unused."""
        if not self.targets:
            return None
        text = plain_title(title)
        stem, unit = _stem_and_unit(text)
        for wanted in (f"column {position + 1}", text, stem):
            for key, target in self.targets.items():
                if re.fullmatch(_pattern(plain_title(key)), wanted):
                    return key, None if isinstance(target, str) else _chosen(target, title, unit)
        # The errors and flags of a chosen column follow it: e_Per and Per_err go with Per.
        for key, target in self.targets.items():
            found = match_title(title, f"(?P<key>{_pattern(_stem_and_unit(plain_title(key))[0])})")
            if not found or found.part is Part.VALUE or found.is_log:
                continue
            if isinstance(target, str):
                if target == _UNUSED:
                    return key, None
            elif target.part is Part.VALUE and (not found.unit or USUAL_UNIT.fullmatch(found.unit)):
                companion = target._replace(title=title, part=found.part, unit=found.unit)
                return key, companion._replace(assumed_unit=target.unit)
        return None

    def _chosen_as(self, role: str, chosen: Mapping[int, str]) -> list[int]:
        return [position for position, key in chosen.items() if self.targets[key] == role]


def _letters(title: str) -> str:
    return re.sub(r"[ _.:*()-]", "", plain_title(title)).lower()


def _with_upper_errors(columns: list[Column]) -> list[Column]:
    """At VizieR, `E_X` is the upper error if there is an `e_X`. Alone it may be just capitals."""
    with_lower = {column.subject for column in columns if column.title.startswith(("e_", "e "))}
    return [
        column._replace(part=Part.PLUS)
        if column.title.startswith(("E_", "E ")) and column.subject in with_lower
        else column
        for column in columns
    ]


def _pattern(key: str) -> str:
    return f"(?{'i' if len(key) > _LONGEST_SYMBOL else '-i'}:{re.escape(key)})"


def _stem_and_unit(title: str) -> tuple[str, str]:
    """`Per (min)` and `Per_min` are both `Per` in `min`."""
    if bracketed := _BRACKETED_END.fullmatch(title):
        return bracketed[1], bare_unit(bracketed[2])
    suffixed = _SUFFIXED_END.fullmatch(title)
    if suffixed and USUAL_UNIT.fullmatch(suffixed[2]):
        return suffixed[1], suffixed[2]
    return title, ""


def _chosen(target: Column, title: str, unit: str) -> Column:
    """The unit is the title's or the target's. They may not disagree."""
    is_unit = bool(USUAL_UNIT.fullmatch(unit))
    means_minimum = target.part is Part.LOWER and unit.lower() == "min" and title[-1] not in ")]"
    if target.unit and is_unit and not means_minimum and not is_same_unit(unit, target.unit):
        raise InputError(
            f"column {title!r} is in {unit!r}, so it cannot be read in {target.unit!r}"
        )
    if not target.unit and (target.lacks_mode or target.observable.unit or unit == "%"):
        target = target._replace(unit=unit)
    return target._replace(title=title)
