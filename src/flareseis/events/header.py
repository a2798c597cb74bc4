"""Which column of a header is which, and in which unit.

That follows from the titles and from what the user says with `mode` and `columns`. Units may also
stand apart from the titles, in a row under the header or in a typed table. Some titles of ours mean
something else in a catalogue of flares or stars.
"""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from flareseis.errors import InputError
from flareseis.events.parse import cell_reader
from flareseis.io.grid import HEADER_SEARCH_ROWS, Grid, Rank, Row
from flareseis.io.numbers import is_missing, strip_markup
from flareseis.io.titles import (
    ERROR_PARTS,
    FLAG_PARTS,
    LOGARITHM,
    STARTS_WITH_NUMBER,
    USUAL_UNIT,
    ColumnRole,
    MatchConfidence,
    TitleMatch,
    bare_unit,
    is_same_unit,
    is_unit_of,
    match_title,
    plain_title,
    read_title,
    unit_factor,
)
from flareseis.quantities import MEASURABLE, MODE_KINDS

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
    columns: list[TitleMatch]
    name_position: int | None
    chosen: dict[int, str]  # the keys of `columns` that apply, by position
    harmonic_positions: list[int]
    mode_positions: list[int]  # of columns that may say `kink` or `second harmonic`


class ColumnMatcher:
    """`mode` says whose a bare period or damping time is; `columns` maps titles to ours."""

    def __init__(self, mode: str | None = None, columns: Mapping[str, str] | None = None) -> None:
        if mode is not None and mode not in MODE_KINDS:
            raise InputError(f"the mode must be {' or '.join(map(repr, MODE_KINDS))}, not {mode!r}")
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
        firm = sum(bool(x.unit) or not x.is_tentative for x in titles.columns)
        # In a row of data or in a sentence, a lone L or `period` is no title.
        is_other = row.has_numbers or not _WORDS_OF_PROSE.isdisjoint(titles.texts)
        count = firm if is_other else len(titles.columns)
        if not count:
            return Rank()
        names = 0 if titles.name_position is None else 1
        is_clear = count + names > 1 and not row.is_comment
        return Rank(is_clear, firm + names, count + names, not row.is_comment)

    def merit(self, grid: Grid) -> tuple[bool, bool, bool]:
        """How likely a sheet is to be the one with the events."""
        header = max(grid.rows[:HEADER_SEARCH_ROWS], key=self.rank, default=None)
        if header is None or not (rank := self.rank(header)).known_titles:
            return False, False, False
        columns = self.titles(header).columns
        has_time = any(not x.lacks_mode and x.quantity.is_timing for x in columns)
        return has_time, rank.is_clear, True

    def _target(self, key: str, title: str) -> TitleMatch | str:
        if title.strip().lower() in _ROLES:
            return title.strip().lower()
        column = read_title(title)
        if column is None:
            raise InputError(
                f"column {key!r} cannot be read as {title!r}; choose from "
                f"{', '.join((*_ROLES, 'diameter', *MEASURABLE))}"
            )
        if self._with_mode(column).lacks_mode:
            raise InputError(f"column {key!r}: say whose {title!r} it is, as in 'kink_{title}'")
        return column._replace(confidence=MatchConfidence.CHOSEN)

    def _with_mode(self, column: TitleMatch) -> TitleMatch:
        if column.lacks_mode and self.mode:
            return column._replace(subject=f"{self.mode}_{column.subject}")
        return column

    def _choice(self, title: str, position: int) -> tuple[str, TitleMatch | None] | None:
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
            if not found or found.part is ColumnRole.VALUE or found.is_log:
                continue
            if isinstance(target, str):
                if target == _UNUSED:
                    return key, None
            elif target.part is ColumnRole.VALUE and (
                not found.unit or USUAL_UNIT.fullmatch(found.unit)
            ):
                companion = target._replace(title=title, part=found.part, unit=found.unit)
                return key, companion._replace(assumed_unit=target.unit)
        return None

    def _chosen_as(self, role: str, chosen: Mapping[int, str]) -> list[int]:
        return [position for position, key in chosen.items() if self.targets[key] == role]


def _letters(title: str) -> str:
    return re.sub(r"[ _.:*()-]", "", plain_title(title)).lower()


def _with_upper_errors(columns: list[TitleMatch]) -> list[TitleMatch]:
    """At VizieR, `E_X` is the upper error if there is an `e_X`. Alone it may be just capitals."""
    with_lower = {column.subject for column in columns if column.title.startswith(("e_", "e "))}
    return [
        column._replace(part=ColumnRole.PLUS)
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


def _chosen(target: TitleMatch, title: str, unit: str) -> TitleMatch:
    """The unit is the title's or the target's. They may not disagree."""
    is_unit = bool(USUAL_UNIT.fullmatch(unit))
    means_minimum = (
        target.part is ColumnRole.LOWER and unit.lower() == "min" and title[-1] not in ")]"
    )
    if target.unit and is_unit and not means_minimum and not is_same_unit(unit, target.unit):
        raise InputError(
            f"column {title!r} is in {unit!r}, so it cannot be read in {target.unit!r}"
        )
    if not target.unit and (target.lacks_mode or target.quantity.unit or unit == "%"):
        target = target._replace(unit=unit)
    return target._replace(title=title)


_OF_A_STAR = re.compile(r"\b(?:star|stellar|t ?eff|log ?g|spectral type|sp ?type|[kt]ic|epic)\b")
_OF_A_FLARE = re.compile(r"\b(?:t ?)?(?:rise|impulsive|flare energy|equivalent duration)\b")
_SOLAR_RADII = re.compile(r"solrad|r[ _]?(?:sun|sol|⊙|\\odot)", re.IGNORECASE)


def other_meaning(column: TitleMatch, titles: Sequence[str]) -> str:
    """Why the column is left unused, if its unit or its neighbours suggest another meaning."""
    if column.is_chosen:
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


def _advice(column: TitleMatch, suspected: str, wanted: str) -> str:
    target = "_".join(filter(None, (column.subject, column.part)))
    return f"it may be {suspected}; if it is {wanted}, add --column '{column.title}={target}'"


_LOGARITHMIC = re.compile(rf"[(\[]?(?:dex[ (]+|{LOGARITHM})(.+?)[)\]]*", re.IGNORECASE)
_DECIMAL_FACTOR = re.compile(r"(0\.0*1)(?=[a-zA-Z])")  # as in VizieR's 0.1s


def split_off_units(columns: list[TitleMatch], body: list[Row]) -> tuple[list[str], list[Row]]:
    """The units in the first row of `body`, if that is what it holds, and the rows of events."""
    if not body:
        return [], body
    units = ["" if is_missing(str(cell)) else strip_markup(str(cell)) for cell in body[0].cells]
    under = [(c, unit) for c in columns if c.position < len(units) and (unit := units[c.position])]
    sure = [(column, unit) for column, unit in under if not column.is_tentative]
    fitting = [_fits(column, unit) for column, unit in sure]
    if not sure:  # the titles that mean something else may have any unit, but no number
        fitting = [_fits(column, unit) for column, unit in under if unit[0].isdigit()]
        fitting.append(any(_fits(column, unit) for column, unit in under))
    if not fitting or not all(fitting):
        return [], body
    # 1e9 cm-3 is a unit above bare numbers, and otherwise a value.
    if all(unit[0].isdigit() for _, unit in under) and not _has_bare_numbers(under, body[1:]):
        return [], body
    return units, body[1:]


def _has_bare_numbers(under: list[tuple[TitleMatch, str]], rows: list[Row]) -> bool:
    cells = (str(row.cell(column.position)) for row in rows for column, _ in under)
    return any(re.fullmatch(r"[\d.,]+", cell) for cell in cells)


def with_units(columns: list[TitleMatch], units: list[str]) -> list[TitleMatch]:
    columns = [_with_unit(c, units[c.position] if c.position < len(units) else "") for c in columns]
    logarithms = {c.subject for c in columns if c.is_log and c.part is ColumnRole.VALUE}
    return [
        column._replace(is_log=True)
        if column.part in ERROR_PARTS and column.subject in logarithms and not column.unit
        else column
        for column in columns
    ]


def _unit_in(text: str) -> tuple[str, bool]:
    """The unit, and whether the column holds logarithms in it."""
    if logarithmic := _LOGARITHMIC.fullmatch(text):
        return bare_unit(logarithmic[1]), True
    return bare_unit(_DECIMAL_FACTOR.sub(r"\1e0 ", text)), False


def _fits(column: TitleMatch, text: str) -> bool:
    unit, _ = _unit_in(text)
    if not unit:
        return text in ("[-]", "(-)", "[]", "()")
    if STARTS_WITH_NUMBER.match(unit):
        return False
    if column.lacks_mode:
        return bool(USUAL_UNIT.fullmatch(unit))
    is_relative = column.part in ERROR_PARTS and unit == "%"
    return is_relative or unit == "dex" or is_unit_of(unit, column.quantity)


def _with_unit(column: TitleMatch, text: str) -> TitleMatch:
    unit, is_log = _unit_in(text)
    if column.part in FLAG_PARTS:
        return column
    if in_title := _LOGARITHMIC.fullmatch(column.unit):
        column = column._replace(unit=in_title[1], is_log=True)
    column = column._replace(is_log=column.is_log or is_log)
    if not unit or (unit == "dex" and column.is_log):
        return column._replace(unit=column.unit or column.assumed_unit)
    if column.unit and not is_same_unit(column.unit, unit):
        raise InputError(
            f"column {column.title!r} is named in {column.unit!r}, but has another unit, {unit!r}"
        )
    return column._replace(unit=unit)


_VALUE_PARTS = (ColumnRole.VALUE, ColumnRole.LOWER, ColumnRole.UPPER)
_MODE_ADVICE = "say whose it is with --mode kink or --mode sausage"
_CELLS_TRIED = 50  # of a column whose title might mean something else


class Header(NamedTuple):
    """The columns in use, and why others that look like measurements are not."""

    titles: Titles
    units: list[str]  # those that stand apart from the titles
    columns: list[TitleMatch]
    reasons: dict[int, str]


def read_header(titles: Titles, units: list[str], body: list[Row], scale: str | None) -> Header:
    """A doubtful column is left unused, with a reason. A sure one that is unreadable is refused."""
    matched = with_units(titles.columns, units)
    reasons = {c.position: _MODE_ADVICE for c in matched if c.lacks_mode}
    reasons |= {c.position: why for c in matched if (why := other_meaning(c, titles.texts))}
    columns = [column for column in matched if column.position not in reasons]
    faults = {column: _unit_fault(column, columns, titles, scale) for column in columns}
    for column in (column for column in columns if column.is_tentative):
        fault = faults[column] or _missing_unit(column, body) or _no_reading(column, body, scale)
        if fault:
            faults[column] = reasons[column.position] = fault
    used = _outranking([column for column in columns if not faults[column]])

    # The errors and flags of a column that is left unused go with it.
    dropped = {c.subject for c in matched if c.position in reasons and c.part in _VALUE_PARTS}
    dropped -= {c.subject for c in used if c.part in _VALUE_PARTS}
    used = [c for c in used if not (c.is_tentative and c.subject in dropped)]

    for column in columns:
        if column in used:
            if fault := _missing_unit(column, body):
                raise InputError(f"column {column.title!r} has {fault}")
        elif faults[column] and column.position not in reasons and _is_lost(column, used, body):
            raise InputError(
                f"column {column.title!r}: {faults[column]}; correct the unit or rename the column"
            )
    return Header(titles, units, used, reasons)


def _outranking(columns: list[TitleMatch]) -> list[TitleMatch]:
    """Of two columns for one thing, the user's choice beats a full name, and that a symbol."""
    used: dict[tuple[str, ColumnRole, bool], TitleMatch] = {}
    with_values = {(c.subject, c.confidence) for c in columns if c.part in _VALUE_PARTS}
    for column in sorted(columns, key=lambda column: column.confidence, reverse=True):
        rivals = [confidence for subject, confidence in with_values if subject == column.subject]
        if column.confidence in rivals and column.confidence < max(rivals):
            continue
        first = used.setdefault((column.subject, column.part, column.unit == "dex"), column)
        # Catalogues often give both T and log T.
        is_restated = column.is_tentative and first.is_log != column.is_log
        if first is not column and first.confidence is column.confidence and not is_restated:
            raise InputError(
                f"columns {first.position + 1} ({first.title!r}) and {column.position + 1} "
                f"({column.title!r}) give the same quantity; remove or rename one"
            )
    return sorted(used.values(), key=lambda column: column.position)


def _unit_fault(
    column: TitleMatch, columns: list[TitleMatch], titles: Titles, scale: str | None
) -> str:
    if column.is_log and column.quantity.log_unit is None:
        return "this quantity cannot be given as a logarithm"
    if not column.unit or (column.part in ERROR_PARTS and column.unit in ("%", "dex")):
        return ""
    if column.part in FLAG_PARTS:
        return "a flag has no unit"
    if column.unit.lower() == "min" and not column.is_chosen:
        twin = "max".join(column.title.lower().rsplit("min", 1))
        others = [text.lower() for text in titles.texts if text != column.title]
        others += [twin for c in columns if c.subject == column.subject and c.unit.lower() == "max"]
        if twin in others:
            return "beside a max column, min could mean minimum or minutes"
    if STARTS_WITH_NUMBER.match(column.unit):
        return f"{column.unit!r} is not a unit"
    if column.part in ERROR_PARTS and not column.is_log and _has_log_value(column, columns):
        return "the error of a logarithm must be in dex"
    try:
        unit_factor(column.unit, column.quantity, scale)
    except InputError as error:
        return str(error)
    return ""


def _has_log_value(column: TitleMatch, columns: list[TitleMatch]) -> bool:
    values = [c for c in columns if c.subject == column.subject and c.part is ColumnRole.VALUE]
    return bool(values) and all(value.is_log for value in values)


def _numbers(column: TitleMatch, body: list[Row]) -> list[str]:
    cells = (strip_markup(str(row.cell(column.position))) for row in body)
    return [cell for cell in cells if re.match(r"[~(±<>]? ?[.,]?\d", cell)]


def _missing_unit(column: TitleMatch, body: list[Row]) -> str:
    quantity = column.quantity
    needs_none = column.is_log and (quantity.log_unit or column.part in ERROR_PARTS)
    if column.unit or not quantity.unit or column.part in FLAG_PARTS or needs_none:
        return ""
    labels = {getattr(row.cell(column.position), "label", "") for row in body} - {""}
    if any(label == "%" or is_unit_of(label, quantity) for label in labels):
        return ""
    numbers = _numbers(column, body)
    if not numbers or not all(re.fullmatch(r"[\d\s.,eE±+/<>^_-]+", cell) for cell in numbers):
        return ""
    log = "log_" if column.is_log else ""
    target = "_".join(filter(None, (log + column.subject, column.part, quantity.unit)))
    return (
        f"no unit; give it in the header, as in '{column.title} ({quantity.unit})', in every "
        f"cell, or with --column '{column.title}={target}'"
    )


def _no_reading(column: TitleMatch, body: list[Row], scale: str | None) -> str:
    """Why the column cannot hold its quantity, if none of its first cells reads as one."""
    if column.part is not ColumnRole.VALUE:
        return ""
    cells = (row.cell(column.position) for row in body)
    causes = []
    for cell in (cell for cell in cells if not is_missing(str(cell))):
        try:
            cell_reader(column, ".", scale).measurement(cell)
        except InputError as error:
            causes.append(str(error))
            if len(causes) == _CELLS_TRIED:
                break
        else:
            return ""
    return next(iter(causes), "")


def _is_lost(column: TitleMatch, used: list[TitleMatch], body: list[Row]) -> bool:
    """Whether the column has numbers for which no other column stands in."""
    is_error = column.part in ERROR_PARTS
    has_stand_in = any(
        other.subject == column.subject and (other.part in ERROR_PARTS) == is_error
        for other in used
    )
    return bool(_numbers(column, body)) and (column.is_chosen or not has_stand_in)
