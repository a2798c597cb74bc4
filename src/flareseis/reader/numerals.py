"""The size of a written number, whichever marks it uses for decimals and thousands."""

import re

from flareseis.errors import InputError
from flareseis.reader.notation import Term, read_notation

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
