"""The grammar of a cell: which numbers it holds, and whether as errors, a range or a limit."""

import re
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

from flareseis.errors import InputError
from flareseis.reader.typography import plain, without_footnotes, without_ties


class Shape(Enum):
    VALUE = auto()  # a value, then no error, one, or the errors above and below it
    RANGE = auto()
    LOWER_LIMIT = auto()
    UPPER_LIMIT = auto()
    UNDAMPED = auto()


class Term(NamedTuple):
    """One number as it is written."""

    sign: str
    digits: str
    exponent: str
    unit: str


class Notation(NamedTuple):
    shape: Shape
    terms: tuple[Term, ...] = ()
    is_log: bool = False


LIMIT_SIGNS = {
    **dict.fromkeys((">=", ">", "≥", "⩾", "≳"), Shape.LOWER_LIMIT),
    **dict.fromkeys(("<=", "<", "≤", "⩽", "≲"), Shape.UPPER_LIMIT),
}

_LONGEST_CELL = 100
_APPROXIMATELY = "~≈∼≃' "  # noqa: RUF001  (the tilde operator is meant)
_BARE_NUMBER = re.compile(r"\d+(?:\.\d+)?", re.ASCII)
_UNDAMPED = re.compile(r"undamped|decay-?less|no damping|\+?(?:inf(?:inity|inite)?|∞)(?: s)?", re.I)
_LIMIT = re.compile(f"({'|'.join(LIMIT_SIGNS)})[{_APPROXIMATELY}]*(.*)")
_PLUS_MINUS = re.compile(r"±|\+ ?/? ?-")
_TIMES_TEN = r" ?[x×*·] ?10(?:\^|\*\*)"
_POWER_OF_TEN = re.compile(rf"(?:(?<=[\d)]){_TIMES_TEN}|(?<![\d.,])10(?:\^|\*\*))(?=.)")
_DIGITS = r"\d{1,3}(?:[ '’]\d{3})+(?:[.,]\d*)?|[.,]?\d[\d.,]*"
_NUMBER = rf"(?:{_DIGITS})(?:[eEdD][+-]?\d+)?"
_UNIT = r"%|\"|''|′′|(?:1/|/|[^\W\d])[\w/^*. -]{0,30}"  # noqa: RUF001  (primes are meant)
_TERM = re.compile(
    rf"(?P<sign>[+-]?)(?P<digits>{_DIGITS})(?:[eEdD](?P<exponent>[+-]?\d+))? ?(?P<unit>{_UNIT})?",
    re.ASCII,
)
_SIDE = rf"[_^]?([+-]) ?({_NUMBER}(?: ?%)?)"
_TWO_SIDES = re.compile(rf"(?<=[\w)])(?<!\d[eE]) ?(\()?{_SIDE}(?: ?[/,;]? ?){_SIDE}(?(1)\))")
_BRACKETED = re.compile(r"\(([^()]+)\) ?([eE][+-]?\d+)?(.*)")
_RANGE = re.compile(rf"({_NUMBER}) ?({_UNIT})?? ?(?:--?|to) ?({_NUMBER}) ?(?(2)\2|({_UNIT})?)")
# 1,200(50) is left out, as its comma would decide the size of the error too.
_CONCISE = re.compile(r"^(\d+)(?:(\.|,(?!\d{3}\())(\d+))?\((\d+(?:[.,]\d+)?)\)", re.ASCII)
_LOGARITHMS = (
    re.compile(r"(?:log(?:_?10(?![\d.]))?|lg) ?(?:[a-z_]+ ?=)? ?\(([^()]+)\)(.*)", re.I),
    re.compile(r"(?:log(?:_?10(?![\d.]))?|lg) ?(?:[a-z_]+ ?=)? ?(.+)()", re.I),
    re.compile(r"10\^\(([^()]+)\)(.*)"),
    re.compile(r"10\^(\d+\.\d+(?: ?± ?[\d.]+)?)((?: ?[^\d\s.±+-][^±+]*)?)"),
)


@lru_cache(maxsize=4096)
def read_notation(text: str) -> Notation:
    """Take a cell apart, or raise InputError. Its numbers are not yet given a size."""
    if len(text.strip()) > _LONGEST_CELL:
        raise InputError(f"{text[:20]!r}... is too long to be a number")
    if _BARE_NUMBER.fullmatch(text):
        return Notation(Shape.VALUE, (Term("", text, "", ""),))
    # In 10^{9±0.2} only the braces tell how far the exponent reaches.
    rest = plain(re.sub(r"(?<![\d.])10\^\{(\d[^{}]*(?:±|\\pm)[^{}]*)\}", r"10^(\1)", text))
    rest = _PLUS_MINUS.sub("±", without_footnotes(without_ties(rest))).lstrip(_APPROXIMATELY)
    rest = _CONCISE.sub(_with_error_written_out, rest)
    if _UNDAMPED.fullmatch(rest):
        return Notation(Shape.UNDAMPED)
    shape = Shape.VALUE
    if limit := _LIMIT.fullmatch(rest):
        shape, rest = LIMIT_SIGNS[limit[1]], limit[2]
    logarithm = next(filter(None, (form.fullmatch(rest) for form in _LOGARITHMS)), None)
    is_range, terms = _terms("".join(logarithm.groups()) if logarithm else rest, text)
    if shape is not Shape.VALUE and len(terms) > 1:
        raise InputError(f"{text!r} is a limit, and so should be a single number")
    return Notation(Shape.RANGE if is_range else shape, terms, logarithm is not None)


def read_error(text: str) -> Term:
    """An error that stands alone in its cell."""
    notation = read_notation(_PLUS_MINUS.sub("±", plain(text)).removeprefix("±").strip())
    if notation.shape is not Shape.VALUE or len(notation.terms) > 1 or notation.is_log:
        raise InputError(f"{text!r} should be a single number")
    return notation.terms[0]


def _terms(written: str, cell: str) -> tuple[bool, tuple[Term, ...]]:
    """Whether the numbers are the ends of a range, and the numbers."""
    has_several_errors = written.count("±") > 1  # two kinds of error, not the two sides of one
    # 10^+2_-1 is ten with two errors, so these go before powers of ten do.
    written = _TWO_SIDES.sub(_as_two_errors, written)
    ends_in_power = re.search(rf"\d{_TIMES_TEN}\d+(?![\d.]* ?[±-] ?\d)", written)
    written = _POWER_OF_TEN.sub(lambda power: "1e" if power[0].startswith("10") else "e", written)
    exponent = unit = ""
    if bracketed := _BRACKETED.fullmatch(written):
        written, exponent, unit = bracketed.groups("")
    ends = _RANGE.fullmatch(written.strip())
    parts = [ends[1], ends[3] + (ends[2] or ends[4] or "")] if ends else written.split("±")
    parts = [part.strip() + exponent for part in parts]
    parts[-1] += unit
    matches = [match for part in parts if (match := _TERM.fullmatch(part))]
    is_complete = len(matches) == len(parts) and not (bracketed and len(parts) == 1)
    if not is_complete or has_several_errors or len(parts) > 3:
        raise InputError(
            f"{cell!r} is not a number, nor written like '15 +- 1.5', '15 +2 -1', '14-17' or '>15'"
        )
    terms = [Term(*match.groups("")) for match in matches]
    if any(re.search(r"[\d.] |[ .]\d", term.unit) for term in terms):
        raise InputError(f"{cell!r} holds more than one number; write an error like '15 +- 1.5'")
    if ends_in_power and _shares_power(terms, is_range=bool(ends)):
        terms = [term._replace(exponent=terms[-1].exponent) for term in terms]
    return bool(ends), tuple(terms)


def _with_error_written_out(concise: re.Match[str]) -> str:
    """In 4.52(12) the error is in units of the last digit, and in 4.52(0.12) it is as written."""
    whole, mark, decimals, error = concise.groups("")
    if decimals and error.isdigit():
        padded = error.zfill(len(decimals) + 1)
        error = f"{padded[: -len(decimals)]}{mark}{padded[-len(decimals) :]}"
    return f"({whole}{mark}{decimals}±{error})"


def _as_two_errors(sides: re.Match[str]) -> str:
    _, first_sign, first, second_sign, second = sides.groups()
    if first_sign == second_sign:
        return sides[0]
    return f"±{first}±{second}" if first_sign == "+" else f"±{second}±{first}"


def _shares_power(terms: list[Term], *, is_range: bool) -> bool:
    """Whether the power in 1.5 ± 0.2 × 10^9 or 1-2 × 10^9 belongs to all the numbers."""
    *others, last = terms
    if not others or not last.exponent or any(term.exponent or term.unit for term in others):
        return False
    try:
        first, mantissa = (float(term.digits.replace(",", ".")) for term in (others[0], last))
    except ValueError:
        return False
    if is_range:
        return first < mantissa
    return mantissa < first < float(f"{mantissa:f}e{last.exponent}")
