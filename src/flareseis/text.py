"""Numbers, lists and users' names as text, and the notes and warnings that are made of them.

A user's name for an event stays plain text wherever it is written.
"""

import hashlib
import math
import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Self

_STEM_LENGTH = 40
_DIGEST_LENGTH = 12
_SIGNED_NUMBER = re.compile(r"[+-](?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?", re.ASCII)
_NOT_IN_XML = "\ufffe\uffff"
_BIDIRECTIONAL_CONTROLS = {"LRE", "RLE", "LRO", "RLO", "PDF", "LRI", "RLI", "FSI", "PDI"}


def terminal_text(name: str) -> str:
    """The name on one line, with control characters shown as escapes such as `\\x1b`."""
    if name.isprintable():
        return name
    return "".join(ascii(letter)[1:-1] if _is_control(letter) else letter for letter in name)


def spreadsheet_text(name: str) -> str:
    """The name for a CSV cell, behind an apostrophe if a spreadsheet would take it as a formula."""
    if _SIGNED_NUMBER.fullmatch(name):
        return name
    start = unicodedata.normalize("NFKC", name)
    is_formula = start.lstrip().startswith(("=", "+", "-", "@")) or start.startswith(("\t", "\r"))
    return f"'{name}" if is_formula else name


def from_spreadsheet_text(cell: str) -> str:
    """The name that `spreadsheet_text` was given."""
    return cell[1:] if cell.startswith("'") and spreadsheet_text(cell[1:]) == cell else cell


def file_stem(name: str) -> str:
    """A short, portable file name: a readable lower-case part and a digest of the exact name."""
    letters = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode().lower()
    readable = re.sub("[^a-z0-9]+", "-", letters).strip("-")[:_STEM_LENGTH].rstrip("-")
    digest = hashlib.sha256(name.encode("utf-8", "surrogatepass")).hexdigest()
    return f"{readable or 'event'}-{digest[:_DIGEST_LENGTH]}"


def _is_control(letter: str) -> bool:
    return (
        unicodedata.category(letter) in {"Cc", "Cs", "Zl", "Zp"}
        or unicodedata.bidirectional(letter) in _BIDIRECTIONAL_CONTROLS
        or letter in _NOT_IN_XML
    )


def number(value: float) -> str:
    """Three significant digits, and no exponent for everyday sizes."""
    return f"{value:.0f}" if 999.5 <= value < 1e6 else f"{value:.3g}"


def span(values: Sequence[float | None]) -> str:
    """The values' range. None or infinity at an end leaves that end open."""
    known = [value for value in values if value is not None and math.isfinite(value)]
    if not known:
        return "unbounded"
    least, most = number(min(known)), number(max(known))
    if len(known) < len(values):
        return f"at most {most}" if values[0] is None else f"at least {least}"
    return least if least == most else f"{least} to {most}"


def listed(items: Iterable[object], conjunction: str = "and") -> str:
    *others, last = [str(item) for item in items] or [""]
    return f"{', '.join(others)} {conjunction} {last}" if others else last


class Message(str):
    """The text of a note or a warning, with a short `code` that names its kind.

    It concerns the whole event, unless it names its `profiles` or the `label` on its loops.
    """

    code: str
    profiles: list[str]
    label: str | None

    def __new__(
        cls, code: str, text: str, profiles: Iterable[str] = (), label: str | None = None
    ) -> Self:
        message = super().__new__(cls, text)
        message.code, message.profiles, message.label = code, list(profiles), label
        return message

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.code, str(self), self.profiles, self.label)

    @classmethod
    def of(cls, given: str | Mapping[str, Any]) -> "Message":
        """From plain text, or from the form that `to_dict` gives."""
        if isinstance(given, str):
            return given if isinstance(given, Message) else cls("other", given)
        return cls(**given)

    def to_dict(self) -> dict[str, Any]:
        return {
            "code": self.code,
            "text": str(self),
            "profiles": self.profiles,
            "label": self.label,
        }

    def concerns(self, loop: Mapping[str, Any]) -> bool:
        """Whether it holds for a loop or a model, as far as that has a `profile` and `warnings`."""
        if self.profiles and "profile" in loop and loop["profile"] not in self.profiles:
            return False
        return not (self.label and "warnings" in loop) or self.label in loop["warnings"]
