"""What a cell says: which numbers it holds, and whether as errors, a range or a limit.

There are three steps. What typesetters, word processors and LaTeX make of numbers and titles
becomes plain text. A grammar finds the numbers in that. Each is then given its size, whichever
marks it uses for decimals and thousands.
"""

import re
import unicodedata
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

from flareseis.errors import InputError

_MISSING = re.compile(r"-*|\.+|\?+|#?n[/.]?a\.?|<na>|nan|null|none|nil|missing|unknown|\\n", re.I)
_SUPERSCRIPTS = re.compile("[⁺⁻]?[⁰¹²³⁴-⁹]+")
_SUBSCRIPTS = re.compile("[\u2080-\u209c\u1d62-\u1d6a]+")
# Raised letters and circled digits mark footnotes. Made plain, they would join the number.
_FOOTNOTE_MARKS = re.compile(
    "[\u02b0-\u02b8\u02e1-\u02e3\u1d2c-\u1d61\u1d9c-\u1dbf\u2460-\u24ffªºⁱⁿ]+"
)
# A raised h, m or s may be a unit of time, and a raised digit a power, so these are no footnotes.
_FOOTNOTE = re.compile(
    r"(?<=\S) ?(?:\^(?:[a-gi-ln-rt-z](?:, ?[a-z])*\)?|\([a-z]\))|\^?[†‡§¶]+|\^?\*{1,3}(?! ?\d))"
    r"(?![\w^*(-])"
)
_DASHES = re.compile("[\u2010-\u2015\u2212]")
_INVISIBLE = re.compile("[\u200b-\u200f\u202a-\u202e\u2060\ufeff\u00ad]")

_MARKUP = re.compile(r"[\\${}`<]|\*\*")
_HIDDEN = re.compile(
    r"\\(?:tablenotemark|tablefootmark|tnote|footnote|[hv]?phantom|hspace\*?|label)\{[^{}]*\}"
    r"|\\footnotemark(?:\[\d+\])?"
)
_MACRO = re.compile(r"\\([a-zA-Z]+|.)")
_MACROS_BY_MEANING = {
    "": "rm it bf mathrm mathit mathbf text textrm textit textbf emph mbox ensuremath boldmath "
    "colhead dcolhead phn phd phs left right ! ( )",
    " ": ", ; : quad",
    "±": "pm",
    "×": "times cdot",
    "~": "sim approx simeq",
    "<": "lt le leq leqslant lesssim la textless",
    ">": "gt ge geq geqslant gtrsim ga textgreater",
    "...": "nodata dots ldots cdots",
    "-": "textendash textemdash",
    "^": "textsuperscript",
    "_": "_ textsubscript",
    "inf": "infty",
    "'": "prime",
    "†": "dagger dag textdagger",
    "‡": "ddagger ddag textdaggerdbl",
    "§": "S",
    "*": "ast star",
}
_MACROS = {macro: text for text, macros in _MACROS_BY_MEANING.items() for macro in macros.split()}
_MACROS |= {macro: macro for macro in ("tau", "log", "lg", "arcsec", "arcmin", "%", "&", "#", " ")}


def tidy(text: str) -> str:
    """Replace typographic spaces, dashes and superscripts by their plain forms."""
    if not text.isascii():
        text = _SUPERSCRIPTS.sub(r"^\g<0>", _INVISIBLE.sub("", text))
        text = _FOOTNOTE_MARKS.sub(r"^\g<0>", _SUBSCRIPTS.sub(r"_\g<0>", text))
        text = _DASHES.sub("-", unicodedata.normalize("NFKC", text))
    return " ".join(text.split())


def without_markup(text: str) -> str:
    """The text that LaTeX or Markdown would show. Unknown macros stay, and so get refused."""
    if not _MARKUP.search(text):
        return text
    text = _MACRO.sub(lambda macro: _MACROS.get(macro[1], macro[0]), _HIDDEN.sub("", text))
    text = re.sub(r"<sup>(.*?)</sup>", r"^\1", re.sub(r"<sub>(.*?)</sub>", r"_\1", text))
    text = re.sub(r"^\*\*(.+)\*\*$", r"\1", re.sub("[${}`]", "", text).strip())
    return re.sub(r"([_^]) +", r"\1", text)


def without_ties(text: str) -> str:
    """LaTeX's ~ as a space, except between digits: 10~210 may be a range or one number."""
    return re.sub(r"(?<=\S)~(?!\d)|(?<=[^\d\s])~", " ", text) if "~" in text else text


def strip_markup(text: str) -> str:
    """A cell or a title without markup or typography."""
    return tidy(without_markup(text))


def without_footnotes(text: str) -> str:
    """Plain text without marks such as ^a or a dagger."""
    return _FOOTNOTE.sub("", text)


def has_footnote(text: str) -> bool:
    return _FOOTNOTE.search(strip_markup(text)) is not None


def is_missing(text: str) -> bool:
    """Whether a cell is empty or holds a marker such as `--`, `n/a` or `\\nodata`."""
    return _MISSING.fullmatch(without_footnotes(strip_markup(text))) is not None


class CellForm(Enum):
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
    form: CellForm
    terms: tuple[Term, ...] = ()
    is_log: bool = False


LIMIT_SIGNS = {
    **dict.fromkeys((">=", ">", "≥", "⩾", "≳"), CellForm.LOWER_LIMIT),
    **dict.fromkeys(("<=", "<", "≤", "⩽", "≲"), CellForm.UPPER_LIMIT),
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
        return Notation(CellForm.VALUE, (Term("", text, "", ""),))
    # In 10^{9±0.2} only the braces tell how far the exponent reaches.
    rest = strip_markup(re.sub(r"(?<![\d.])10\^\{(\d[^{}]*(?:±|\\pm)[^{}]*)\}", r"10^(\1)", text))
    rest = _PLUS_MINUS.sub("±", without_footnotes(without_ties(rest))).lstrip(_APPROXIMATELY)
    rest = _CONCISE.sub(_with_error_written_out, rest)
    if _UNDAMPED.fullmatch(rest):
        return Notation(CellForm.UNDAMPED)
    form = CellForm.VALUE
    if limit := _LIMIT.fullmatch(rest):
        form, rest = LIMIT_SIGNS[limit[1]], limit[2]
    logarithm = next(filter(None, (each.fullmatch(rest) for each in _LOGARITHMS)), None)
    is_range, terms = _terms("".join(logarithm.groups()) if logarithm else rest, text)
    if form is not CellForm.VALUE and len(terms) > 1:
        raise InputError(f"{text!r} is a limit, and so should be a single number")
    return Notation(CellForm.RANGE if is_range else form, terms, logarithm is not None)


def read_error(text: str) -> Term:
    """An error that stands alone in its cell."""
    notation = read_notation(_PLUS_MINUS.sub("±", strip_markup(text)).removeprefix("±").strip())
    if notation.form is not CellForm.VALUE or len(notation.terms) > 1 or notation.is_log:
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


_POINT_ONLY = re.compile(r"\d+\.(?:\d{1,2}|\d{4,})")  # the commonest case, settled quickly


def check_decimal(decimal: str | None) -> None:
    if decimal not in (None, ".", ","):
        raise InputError(f"the decimal mark must be '.' or ',', not {decimal!r}")


def _readings(term: Term) -> dict[str, str]:
    """The number in Python's notation, under each decimal mark that makes sense of it."""
    if term.digits.isdigit():
        return {".": term.digits, ",": term.digits}
    if _POINT_ONLY.fullmatch(term.digits):
        return {".": term.digits}
    found = {}
    for mark, grouping in (".,", ",."):
        # Nobody groups thousands in a mantissa.
        whole = r"\d*" if term.exponent else rf"\d*|[1-9]\d{{0,2}}(?:[{grouping} '’]\d{{3}})+"
        if re.fullmatch(rf"(?:{whole})(?:[{mark}]\d*)?", term.digits):
            found[mark] = re.sub(f"[{grouping} '’]", "", term.digits).replace(mark, ".")
    return found


def decimal_marks(text: str) -> list[set[str]]:
    """For each number in a cell that has a point or comma, the decimal marks it could be using."""
    if "." not in text and "," not in text:
        return []
    try:
        terms = read_notation(text).terms
    except InputError:
        return []
    return [set(_readings(term)) for term in terms if re.search("[.,]", term.digits)]


def number_of(term: Term, decimal: str | None) -> float:
    """The size of a term. `decimal` settles numbers that can be read in two ways, like 40,000."""
    found = _readings(term)
    if not found:
        raise InputError(f"{term.digits!r} is not a number")
    if len(set(found.values())) == 1:
        digits = next(iter(found.values()))
    elif decimal:
        digits = found[decimal]
    else:
        small, large = sorted(map(float, found.values()))
        raise InputError(
            f"{term.digits!r} could mean {small:g} or {large:g}; drop the thousands separator, "
            "add a fourth decimal, or state the table's decimal mark"
        )
    return float(f"{term.sign}{digits}e{term.exponent or 0}")
