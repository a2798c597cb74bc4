"""Measurements written as text: `15`, `15 s`, `15 ± 1.5 s`, `(1,0 ± 0,2)×10^11 cm-3`."""

import re
import unicodedata
from typing import NamedTuple

from flareseis.errors import InputError
from flareseis.events.quantities import Measurement, Observable
from flareseis.events.units import to_canonical, without_rounding_noise

_MISSING = re.compile(r"-*|\.+|\?+|#?n[/.]?a\.?|<na>|nan|null|none|nil|missing|unknown|\\n", re.I)
_SUPERSCRIPTS = re.compile("[⁺⁻]?[⁰¹²³⁴-⁹]+")
_DASHES = re.compile("[\u2010-\u2015\u2212]")
_INVISIBLE = re.compile("[\u200b-\u200f\u202a-\u202e\u2060\ufeff\u00ad]")
_PLUS_MINUS = re.compile(r"±|\+ ?/? ?-|\\pm")
_POWER_OF_TEN = re.compile(r"(?:(?<=[\d)]) ?(?:[x×*·]|\\times) ?|(?<![\d.,]))10(?:\^|\*\*)(?=.)")
_DIGITS = r"\d{1,3}(?:[ '’]\d{3})+(?:[.,]\d*)?|[.,]?\d[\d.,]*"
_TERM = re.compile(
    rf"(?P<sign>[+-]?)(?P<digits>{_DIGITS})(?:[eEdD](?P<exponent>[+-]?\d+))? ?"
    r"(?P<unit>%|(?:1/|/|[^\W\d])[\w/^*. -]{0,30})?",
    re.ASCII,
)
_BRACKETED = re.compile(r"\(([^()±]+)±([^()±]+?) ?\) ?([eE][+-]?\d+)?(.*)")
_LONGEST_CELL = 100


class _Term(NamedTuple):
    sign: str
    digits: str
    exponent: str
    unit: str


def tidy(text: str) -> str:
    """Replace typographic spaces, dashes and superscripts by their plain forms."""
    text = _SUPERSCRIPTS.sub(r"^\g<0>", _INVISIBLE.sub("", text))
    return " ".join(_DASHES.sub("-", unicodedata.normalize("NFKC", text)).split())


def is_missing(text: str) -> bool:
    """Whether a cell is empty or holds a marker such as `--` or `n/a`."""
    return _MISSING.fullmatch(tidy(text)) is not None


def decimal_marks(text: str) -> list[set[str]]:
    """For each number in a cell that has a point or comma, the decimal marks it could be using."""
    try:
        terms = _terms(text)
    except InputError:
        return []
    return [set(_readings(term)) for term in terms if re.search("[.,]", term.digits)]


def parse_measurement(
    text: str, observable: Observable, *, unit: str = "", decimal: str | None = None
) -> Measurement:
    """Read a value and its optional error. `unit` applies where the text has none.

    `decimal` settles numbers that can be read in two ways, such as 40,000.
    """
    first, *rest = _terms(text)
    last = rest[0] if rest else first
    value_unit = first.unit or (last.unit if last.unit != "%" else "") or unit
    value = _convert(first, value_unit, observable, decimal)
    if not rest:
        return Measurement(value)
    return Measurement(value, _error(last, value, last.unit or value_unit, observable, decimal))


def parse_error(
    text: str, value: float, observable: Observable, *, unit: str, decimal: str | None
) -> float:
    """Read an error that stands alone; a percentage is taken of `value`."""
    term, *rest = _terms(_PLUS_MINUS.sub("±", tidy(text)).removeprefix("±"))
    if rest:
        raise InputError(f"{text!r} should be a single number")
    return _error(term, value, term.unit or unit, observable, decimal)


def _terms(text: str) -> list[_Term]:
    """Split a cell into its value and, if there is one, its error."""
    if len(text.strip()) > _LONGEST_CELL:
        raise InputError(f"{text[:20]!r}... is too long to be a number")
    plain = _PLUS_MINUS.sub("±", re.sub("[{}$]", "", tidy(text))).lstrip("~≈' ")
    plain = _POWER_OF_TEN.sub(lambda match: "1e" if match[0].startswith("10") else "e", plain)
    if bracketed := _BRACKETED.fullmatch(plain):
        value, error, exponent, unit = bracketed.groups("")
        plain = f"{value.strip()}{exponent}±{error}{exponent}{unit}"
    parts = plain.split("±")
    matches = [match for part in parts if (match := _TERM.fullmatch(part.strip()))]
    if len(matches) != len(parts) or len(parts) > 2:
        raise InputError(f"{text!r} is not a number, or a number with an error like '15 +- 1.5'")
    terms = [_Term(*match.groups("")) for match in matches]
    if any(re.search(r"[\d.] |[ .]\d", term.unit) for term in terms):
        raise InputError(f"{text!r} holds more than one number; write an error like '15 +- 1.5'")
    return terms


def _readings(term: _Term) -> dict[str, str]:
    """The number in Python's notation, under each decimal mark that makes sense of it."""
    readings = {}
    for mark, grouping in (".,", ",."):
        # Nobody groups thousands in a mantissa.
        whole = r"\d*" if term.exponent else rf"\d*|[1-9]\d{{0,2}}(?:[{grouping} '’]\d{{3}})+"
        if re.fullmatch(rf"(?:{whole})(?:[{mark}]\d*)?", term.digits):
            readings[mark] = re.sub(f"[{grouping} '’]", "", term.digits).replace(mark, ".")
    return readings


def _number(term: _Term, decimal: str | None) -> float:
    readings = _readings(term)
    if not readings:
        raise InputError(f"{term.digits!r} is not a number")
    if len(set(readings.values())) == 1:
        digits = next(iter(readings.values()))
    elif decimal:
        digits = readings[decimal]
    else:
        small, large = sorted(map(float, readings.values()))
        raise InputError(
            f"{term.digits!r} could mean {small:g} or {large:g}; drop the thousands separator, "
            "add a fourth decimal, or state the table's decimal mark"
        )
    return float(f"{term.sign}{digits}e{term.exponent or 0}")


def _convert(term: _Term, unit: str, observable: Observable, decimal: str | None) -> float:
    number = _number(term, decimal)
    if not unit:
        raise InputError(f"{number:g} has no unit; write it like {observable.example!r}")
    return to_canonical(number, unit, observable)


def _error(
    term: _Term, value: float, unit: str, observable: Observable, decimal: str | None
) -> float:
    if unit == "%":
        return without_rounding_noise(value * _number(term, decimal) / 100)
    return _convert(term, unit, observable, decimal)
