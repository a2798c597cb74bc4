"""Columns that say, row by row, which mode or which harmonic the times are of."""

import re
from collections.abc import Mapping

from flareseis.errors import InputError
from flareseis.events.measurement import Measurement
from flareseis.events.reader.header import Header
from flareseis.events.titles import Standing, read_title
from flareseis.loop.timings import HARMONICS, KINDS, TIMINGS, Mode, Timing
from flareseis.quantities import QUANTITIES
from flareseis.reader.grid import Row
from flareseis.reader.typography import is_missing, plain, without_footnotes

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
            column.standing is not Standing.CHOSEN
            and getattr(read_title(column.title), "lacks_mode", False)
            for column in header.columns
            if column.observable.is_timing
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
            kinds = [kind for kind in KINDS if kind in text]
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
        timings = [timing for name in found if (timing := QUANTITIES[name].timing)]
        modes = {timing.mode for timing in timings}
        if not modes or any(
            kind in (None, x.kind) and harmonic in (None, x.harmonic) for x in modes
        ):
            return found
        (old, *others) = modes
        new = Mode(kind or old.kind, harmonic or old.harmonic)
        is_stated = old.harmonic > 1 or (new.kind != old.kind and not self.has_bare_titles)
        if others or is_stated or any(Timing(new, x.time) not in TIMINGS for x in timings):
            raise InputError("the titles of the row's times say otherwise")
        self.notes.append(f"some rows say that their times are of {new.name}, and are read so")
        times = {Timing(new, timing.time).name: found[timing.name] for timing in timings}
        rest = {name: x for name, x in found.items() if not name.startswith(f"{old.name}_")}
        return rest | times

    def _how_to_ignore(self, position: int) -> str:
        title = self.titles.texts[position]
        return f"give --column '{title}=unused' (or '{title}=harmonic')"


def _text(row: Row, position: int) -> str:
    return without_footnotes(plain(str(row.cell(position)))).lower()


def _harmonic(text: str) -> int | None:
    if number := _NUMBER.fullmatch(text):
        return int(number[1])
    meant = (harmonic for words, harmonic in _HARMONIC_WORDS if re.search(rf"\b(?:{words})", text))
    return next(meant, None)
