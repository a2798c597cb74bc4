"""The columns that give no measurement: their titles, their cells and what to say of them."""

import re
from collections.abc import Iterable
from difflib import SequenceMatcher

from flareseis.errors import InputError
from flareseis.events.assembly import limit_shown
from flareseis.events.reader.header import Header
from flareseis.events.titles import USUAL_UNIT, plain_title
from flareseis.quantities import QUANTITIES
from flareseis.reader.cells import Cell, LabelledNumber
from flareseis.reader.grid import Row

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
        present = {column.observable.name for column in self.header.columns}
        absent = [name for name in QUANTITIES if name not in present]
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
            return (
                f"did you mean {name!r}, with a unit?"
                if QUANTITIES[name].unit
                else f"did you mean {name!r}?"
            )
    return ""


def _is_slip(word: str, meant: str) -> bool:
    same_digits = re.sub(r"\D", "", word) == re.sub(r"\D", "", meant)
    is_swap = sorted(word) == sorted(meant) and word[0] == meant[0]
    return same_digits and (is_swap or SequenceMatcher(None, word, meant).ratio() > _LIKENESS)
