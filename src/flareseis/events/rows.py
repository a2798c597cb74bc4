"""From the rows under a header to their names and measurements.

Some columns say, row by row, which mode or harmonic the times are of. Those that give no
measurement are kept, with what to say of them.
"""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from difflib import SequenceMatcher
from typing import NamedTuple

from flareseis.errors import InputError
from flareseis.events.header import ColumnMatcher, Header, read_header, split_off_units
from flareseis.events.layout import (
    check_every_column_has_a_title,
    check_row_width,
    infer_decimal_marks,
)
from flareseis.events.measurement import Measurement, with_stand_ins
from flareseis.events.parse import CellError, ColumnCell, assemble, cell_reader, limit_shown
from flareseis.io.grid import Cell, Grid, LabelledNumber, Row, usual_width
from flareseis.io.numbers import has_footnote, is_missing, strip_markup, without_footnotes
from flareseis.io.titles import USUAL_UNIT, plain_title, read_title
from flareseis.quantities import HARMONICS, MEASURABLE, MODE_KINDS, MODE_TIMES, Mode, ModeTime
from flareseis.text import from_spreadsheet_text

# In this order, since the first overtone is the second harmonic.
_HARMONIC_WORDS = (
    (r"(?:second|2nd) overtone", 3),
    (r"overtone", 2),
    (r"fundamental|global|first|1st", 1),
    (r"second|2nd", 2),
    (r"third|3rd", 3),
)
_NUMBER = re.compile(r"(?:n ?= ?|p)?(\d{1,3})(?:\.0*|th)?", re.ASCII)


class RowModes:
    def __init__(self, header: Header, body: list[Row], notes: list[str]) -> None:
        self.titles, self.notes = header.titles, notes
        self.has_bare_titles = all(
            not column.is_chosen and getattr(read_title(column.title), "lacks_mode", False)
            for column in header.columns
            if column.quantity.is_timing
        )
        for position in self.titles.harmonic_positions:
            if any(_harmonic(_text(row, position)) == 0 for row in body):
                raise InputError(
                    f"column {self.titles.texts[position]!r} has a 0, but harmonics count from 1 "
                    f"for the fundamental; renumber them, or {self._how_to_ignore(position)}"
                )

    def applied(self, row: Row, found: Mapping[str, Measurement]) -> dict[str, Measurement]:
        """The measurements, with the times under the names of the row's own mode."""
        renamed = dict(found)
        for position in (*self.titles.mode_positions, *self.titles.harmonic_positions):
            text = _text(row, position)
            if is_missing(text):
                continue
            kinds = [kind for kind in MODE_KINDS if kind in text]
            harmonic = _harmonic(text)
            where = f"column {self.titles.texts[position]!r} says {text[:40]!r}"
            try:
                if position in self.titles.harmonic_positions and harmonic not in HARMONICS:
                    raise InputError(f"a harmonic must be one of {HARMONICS}")
                if position in self.titles.mode_positions and _NUMBER.fullmatch(text):
                    raise InputError("a bare number may be the harmonic or the azimuthal order")
                renamed = self._renamed(renamed, kinds[0] if len(kinds) == 1 else None, harmonic)
            except InputError as error:
                advice = self._how_to_ignore(position)
                raise InputError(f"{where}, but {error}; correct it, or {advice}") from None
        return renamed

    def _renamed(
        self, found: dict[str, Measurement], kind: str | None, harmonic: int | None
    ) -> dict[str, Measurement]:
        timings = [timing for name in found if (timing := MEASURABLE[name].timing)]
        modes = {timing.mode for timing in timings}
        if not modes or any(
            kind in (None, x.kind) and harmonic in (None, x.harmonic) for x in modes
        ):
            return found
        (old, *others) = modes
        new = Mode(kind or old.kind, harmonic or old.harmonic)
        is_stated = old.harmonic > 1 or (new.kind != old.kind and not self.has_bare_titles)
        if others or is_stated or any(ModeTime(new, x.time) not in MODE_TIMES for x in timings):
            raise InputError("the titles of the row's times say otherwise")
        self.notes.append(f"some rows say that their times are of {new.name}, and are read so")
        times = {ModeTime(new, timing.time).name: found[timing.name] for timing in timings}
        rest = {name: x for name, x in found.items() if not name.startswith(f"{old.name}_")}
        return rest | times

    def _how_to_ignore(self, position: int) -> str:
        title = self.titles.texts[position]
        return f"give --column '{title}=unused' (or '{title}=harmonic')"


def _text(row: Row, position: int) -> str:
    return without_footnotes(strip_markup(str(row.cell(position)))).lower()


def _harmonic(text: str) -> int | None:
    if number := _NUMBER.fullmatch(text):
        return int(number[1])
    meant = (harmonic for words, harmonic in _HARMONIC_WORDS if re.search(rf"\b(?:{words})", text))
    return next(meant, None)


_LIKENESS = 0.8  # of two words: `lenght` is a slip for `length`, `wavelength` is not
_LIMIT_TITLE = re.compile(r"(?:is|upper|lower|up|lo|limit|lim|flag|[ _.-])*lim(?:it)?(?:[ _]flag)?")
_LIMIT_AFFIX = re.compile(r"^[lf][_ ]|[ _](?:limit|lim|flag)$")
_MOST_LISTED = 40


class UnusedColumns:
    def __init__(self, header: Header, body: list[Row]) -> None:
        self.header = header
        texts = header.titles.texts
        used = {header.titles.name_position, *(column.position for column in header.columns)}
        self.filled = {
            position
            for position in range(max((len(row.cells) for row in body), default=0))
            if position not in used and any(row.cell(position) != "" for row in body)
        }
        self.titles: dict[int, str] = {}
        taken: set[str] = set()
        for position, text in enumerate(texts):
            if position not in used and (text or position in self.filled):
                unit = header.units[position].strip("()[]") if position < len(header.units) else ""
                title = f"{text} ({unit})" if text and unit else text or f"column {position + 1}"
                while title in taken:
                    title = f"{title} (column {position + 1})"
                taken.add(title)
                self.titles[position] = title
        others = {texts[position].lower() for position in self.titles}
        # A sign in l_Flux is that of the unused column Flux, and no concern of ours.
        self.may_flag_limits = [
            position
            for position in self.titles
            if position not in header.titles.chosen
            and _LIMIT_AFFIX.sub("", title := texts[position].lower()) not in others - {title}
        ]

    def cells(self, row: Row) -> dict[str, Cell]:
        return {title: _as_extra(row.cell(position)) for position, title in self.titles.items()}

    def check_for_limits(self, row: Row) -> None:
        """A value must not be fitted while the flag that makes it a limit goes unread."""
        for position in self.may_flag_limits:
            cell, title = row.cell(position), self.header.titles.texts[position]
            if _flags_a_limit(cell, title.lower()):
                key = title or self.titles[position]
                raise InputError(
                    f"column {self.titles[position]!r} marks a limit with {cell!r}, but not whose; "
                    "write < or > before the value, or name the column, as in "
                    f"--column '{key}=l_kink_damping_time' or --column '{key}=unused'"
                )

    def notes(self) -> list[str]:
        present = {column.quantity.name for column in self.header.columns}
        absent = [name for name in MEASURABLE if name not in present]
        titles = self.header.titles
        texts, notes, others = titles.texts, [], []
        for position in sorted(self.filled.difference(titles.chosen, titles.harmonic_positions)):
            title = texts[position] if position < len(texts) else ""
            if advice := self.header.reasons.get(position) or hint(title, absent):
                notes.append(f"column {title!r} is not used: {advice}")
            else:
                others.append(repr(title) if title else f"{position + 1} (no title)")
        return [*notes, f"unused columns: {listed(others)}"] if others else notes


def listed(items: Iterable[str]) -> str:
    items = list(items)
    more = f" and {len(items) - _MOST_LISTED} more" if len(items) > _MOST_LISTED else ""
    return ", ".join(items[:_MOST_LISTED]) + more


def _as_extra(cell: Cell) -> Cell:
    if isinstance(cell, LabelledNumber):
        return f"{cell:.15g} {cell.label}"
    return cell


def _flags_a_limit(cell: Cell, title: str) -> bool:
    text = str(cell).lower()
    if text in ("1", "1.0", "true", "yes", "y", "u", "l", "ul", "ll"):
        return _LIMIT_TITLE.fullmatch(title) is not None
    if text in ("upper", "lower"):  # these could also be two loops
        return any(word in title for word in ("lim", "flag", "bound"))
    return not text[:1].isdigit() and limit_shown(cell) is not None


def hint(title: str, absent: list[str]) -> str:
    """Advice, if the title is a quantity's name but for a slip in a word, or a loop's width."""
    words = re.findall(r"[^\W_]+", re.split(r"[(\[]", plain_title(title))[0].lower())
    if len(words) > 1 and USUAL_UNIT.fullmatch(words[-1]):
        words.pop()
    if words in (["width"], ["loop", "width"]) and "radius" in absent:
        return f"if it is the loop's diameter, add --column '{title}=diameter'"
    if words in (["q"], ["q", "factor"], ["quality"], ["quality", "factor"]):
        return (
            f"it may be tau/P or pi tau/P; if it is tau/P, add --column '{title}=kink_quality' "
            "or sausage_quality"
        )
    for name in absent:
        meant = name.split("_")
        if len(words) == len(meant) and words != meant and all(map(_is_slip, words, meant)):
            unit = ", with a unit" if MEASURABLE[name].unit else ""
            return f"did you mean {name!r}{unit}?"
    return ""


def _is_slip(word: str, meant: str) -> bool:
    same_digits = re.sub(r"\D", "", word) == re.sub(r"\D", "", meant)
    is_swap = sorted(word) == sorted(meant) and word[0] == meant[0]
    return same_digits and (is_swap or SequenceMatcher(None, word, meant).ratio() > _LIKENESS)


class ReadOptions(NamedTuple):
    """What the user has said about a table's contents."""

    matcher: ColumnMatcher
    decimal: str | None
    scale: str | None
    defaults: dict[str, Measurement]


class RowReader:
    """Reads the rows under one header, adding to `notes` whatever it had to assume."""

    def __init__(
        self, grid: Grid, title_row: Row, body: list[Row], options: ReadOptions, notes: list[str]
    ) -> None:
        titles = options.matcher.titles(title_row)
        if grid.units is not None and any(grid.units):
            units, self.body = list(grid.units), body
        else:
            units, self.body = split_off_units(titles.columns, body)
        self.header = read_header(titles, units, self.body, options.scale)
        self.delimiter, self.usual_width = grid.delimiter, usual_width(self.body)
        if self.delimiter:
            check_every_column_has_a_title(self.header, self.body, self.delimiter)
        self.unused = UnusedColumns(self.header, self.body)
        self.modes = RowModes(self.header, self.body, notes)
        self.notes = notes
        notes.extend(self.unused.notes())
        columns = self.header.columns
        marks = (
            dict.fromkeys(columns, options.decimal)
            if options.decimal
            else infer_decimal_marks(columns, self.body, grid.prefers_point, notes)
        )
        self.readers = [(c, cell_reader(c, marks.get(c), options.scale)) for c in columns]

    def name(self, row: Row) -> str:
        position = self.header.titles.name_position
        cell = "" if position is None else row.cell(position)
        if not isinstance(cell, str):
            return f"{cell:.15g}" if isinstance(cell, float) else str(cell)
        name = unicodedata.normalize("NFC", from_spreadsheet_text(cell))
        return name.replace("\N{NO-BREAK SPACE}", " ").strip()

    def measurements(self, row: Row) -> dict[str, Measurement]:
        """Raises InputError, whose message names the row and, if one is to blame, the column."""
        try:
            if row.fault:
                raise InputError(row.fault)
            if self.delimiter:
                width = len(self.header.titles.texts)
                check_row_width(row, width, self.usual_width, self.delimiter, self.notes)
            entries = [ColumnCell(x, reader, row.cell(x.position)) for x, reader in self.readers]
            found = self.modes.applied(row, with_stand_ins(assemble(entries, self.notes)))
            if found:
                self.unused.check_for_limits(row)
            if any(has_footnote(str(entry.cell)) for entry in entries):
                self.notes.append("footnote marks are ignored; see that none marks a limit")
        except CellError as error:
            raise InputError(f"row {row.number}, column {error.column.title!r}: {error}") from None
        except InputError as error:
            raise InputError(f"row {row.number}: {error}") from None
        return found
