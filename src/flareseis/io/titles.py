"""What a column's title means: which quantity, which part of its measurement, and in which unit.

astropy reads the units and converts them to the canonical ones; only their spelling is tidied here.
"""

import math
import re
from enum import IntEnum, StrEnum
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

from flareseis.errors import InputError, quietly
from flareseis.io.numbers import strip_markup, without_footnotes
from flareseis.quantities import MEASURABLE, QuantityInfo

if TYPE_CHECKING:
    from astropy.units import Quantity


_SPELLINGS = [
    (r"[{}$]", ""),
    (r"\barc[ -]?sec(ond)?s?\b\.?|(\"|\^?''|\u2032\u2032)$", "arcsec"),
    (r"\barc[ -]?min(ute)?s?\b\.?", "arcmin"),
    (r"\b(pixels?|px)\b", "pix"),
    (r"\bsec(ond)?s?\b\.?", "s"),
    (r"\bmin(ute)?s?\b\.?", "min"),
    (r"\b(hour|hr)s?\b", "h"),
    (r"\bkilomet(er|re)s?\b", "km"),
    (r"\bmegamet(er|re)s?\b", "Mm"),
    (r"\b(k|kelvins?)$", "K"),
    (r"\bmet(er|re)s?\b", "m"),
    (r"\b(k?g)_", r"\1 "),
    # Column names cannot always hold a minus sign, and no quantity is a volume.
    (r"(?:1?/ ?|per[ _]|\b)(c?m)[ _]?(?:\^|\*\*)?-?3$", r" \1-3"),
]
# Degrees are left out: on the Sun they are usually heliographic, not an angle on the sky.
_IMAGE_UNITS = ("arcsec", "arcmin", "mas", "pix")


def to_canonical(number: float, unit: str, quantity: QuantityInfo, scale: str | None) -> float:
    """Express `number` `unit` in the quantity's canonical unit."""
    factor = unit_factor(unit, quantity, scale)
    return number if factor == 1 else without_rounding_noise(number * factor)


def without_rounding_noise(number: float) -> float:
    """Round to 15 digits, so that 4.1 Mm and 4100 km are the same float."""
    return float(f"{number:.15g}")


@lru_cache(maxsize=256)
def unit_factor(unit: str, quantity: QuantityInfo, scale: str | None = None) -> float:
    """How many canonical units make one `unit`. Sizes in an image need its `scale`."""
    spelling = _spelled(unit)
    if spelling.lower() == quantity.unit.lower():  # spares the half second that astropy takes
        return 1.0
    if _is_image_unit(unit, quantity):
        factor = _astropy_factor(f"{scale} {spelling.lower()}", "km") if scale else None
        if factor is None:
            per = "pix" if spelling.lower() == "pix" else "arcsec"
            other = "" if per == "pix" else ", or the observer's distance, as in --distance '1 AU'"
            raise InputError(
                f"to convert angles or pixels, give the scale, as in --scale '725 km/{per}'{other}"
            )
        return factor
    # Were millimetres meant by MM, the value would fall far outside the plausible range.
    for candidate in (spelling, "Mm" if spelling == "MM" else spelling.lower()):
        factor = _astropy_factor(candidate, quantity.unit) if quantity.unit else None
        if factor is not None:
            return factor
    advice = f"write it like {quantity.example!r}"
    if spelling.lower() == "m" and quantity.unit == "s":
        advice = "m means metres, write min for minutes"
    raise InputError(f"{unit!r} is not a unit of {quantity.name.replace('_', ' ')}; {advice}")


def is_unit_of(unit: str, quantity: QuantityInfo) -> bool:
    """Whether `unit` measures the quantity, given a scale if need be."""
    try:
        unit_factor(unit, quantity)
    except InputError:
        return _is_image_unit(unit, quantity)
    return True


def is_same_unit(one: str, other: str) -> bool:
    one, other = _spelled(one), _spelled(other)
    return one == other or math.isclose(_astropy_factor(one, other) or 0, 1)


def angular_scale(scale: "str | Quantity | None", distance: "str | Quantity | None") -> str | None:
    """The length on the Sun of a unit in the image, from either that or the observer's distance."""
    if scale is not None and distance is not None:
        raise InputError("give either a scale or a distance, not both")
    if distance is not None:
        if km := _size(distance, "km"):
            return f"{km!r} km rad-1"
        raise InputError(f"the distance must be a length such as '1 AU', not {str(distance)!r}")
    if scale is None:
        return None
    for per in ("arcsec", "pix"):
        if km := _size(scale, f"km/{per}"):
            return f"{km!r} km {per}-1"
    raise InputError(
        f"the scale must be like '725 km/arcsec' or '435 km/pixel', not {str(scale)!r}"
    )


def _size(given: "str | Quantity", unit: str) -> float | None:
    text = _spelled(strip_markup(str(given)).replace(" per ", "/"))
    size = _astropy_factor(text, unit) if re.match(r"\.?\d", text) else None
    return size if size and 0 < size < math.inf else None


def _is_image_unit(unit: str, quantity: QuantityInfo) -> bool:
    return quantity.unit == "km" and _spelled(unit).lower() in _IMAGE_UNITS


def _spelled(unit: str) -> str:
    spelling = unit.strip()
    for pattern, replacement in _SPELLINGS:
        spelling = re.sub(pattern, replacement, spelling, flags=re.IGNORECASE)
    return " ".join(spelling.split())


def _astropy_factor(unit: str, target: str) -> float | None:
    import astropy.units

    try:
        with quietly():
            parsed = astropy.units.Unit(unit)
            # A logarithmic unit converts too, but not by a factor.
            return float(parsed.to(target)) if isinstance(parsed, astropy.units.UnitBase) else None
    except (ValueError, TypeError, ArithmeticError):
        return None


class ColumnRole(StrEnum):
    """The part of a measurement that a column holds. The values are those of record keys."""

    VALUE = ""
    ERROR = "err"
    PLUS = "err_plus"
    MINUS = "err_minus"
    LOWER = "lower_limit"
    UPPER = "upper_limit"
    LIMIT_FLAG = "limit"
    UNDAMPED_FLAG = "undamped"


ERROR_PARTS = (ColumnRole.ERROR, ColumnRole.PLUS, ColumnRole.MINUS)
FLAG_PARTS = (ColumnRole.LIMIT_FLAG, ColumnRole.UNDAMPED_FLAG)


class MatchConfidence(IntEnum):
    """How sure it is that a column holds its quantity."""

    TENTATIVE = 1  # the title might mean something else, as `L` or `contrast` might
    NAMED = 2
    CHOSEN = 3  # by the user


class TitleMatch(NamedTuple):
    """`subject` names a quantity, `diameter`, or a time of no stated mode, such as `period`."""

    title: str
    subject: str
    part: ColumnRole = ColumnRole.VALUE
    unit: str = ""
    is_log: bool = False
    confidence: MatchConfidence = MatchConfidence.NAMED
    assumed_unit: str = ""  # for an error without one: what the user stated for its value
    position: int = 0

    @property
    def quantity(self) -> QuantityInfo:
        return MEASURABLE["radius" if self.subject == "diameter" else self.subject]

    @property
    def lacks_mode(self) -> bool:
        return self.subject in _MODELESS

    @property
    def is_tentative(self) -> bool:
        return self.confidence is MatchConfidence.TENTATIVE

    @property
    def is_chosen(self) -> bool:
        return self.confidence is MatchConfidence.CHOSEN


_LONGEST_TITLE = 80
LOGARITHM = r"(?:log(?:_?10)?|lg)[ _(]*"
_GAP = r"[ _.-]*"
_MODELESS = {
    "period": "(?:oscillation )?period|(?-i:P)",
    "quality": "tau(?: d)? / (?-i:P)",  # a bare Q may be pi times this
    "damping_time": "(?:damping|decay|e folding) time|tau(?: (?:d|damp|decay))?",
}
_NAMES = {
    name: "|".join(filter(None, (name.replace("_", " "), quantity.spelling)))
    for name, quantity in MEASURABLE.items()
} | {"diameter": "(?:loop )?diameter"}
_SYMBOLS = {name: item.symbol for name, item in MEASURABLE.items() if item.symbol} | _MODELESS
_NAMED_SUBJECTS = "|".join(f"(?P<{name}>{x.replace(' ', _GAP)})" for name, x in _NAMES.items())
_SYMBOLIC_SUBJECTS = "|".join(
    f"(?P<{name}>{x.replace(' ', _GAP)})(?![a-z0-9])" for name, x in _SYMBOLS.items()
)

_ERROR = "(?:error|err|uncertainty|unc|sigma)"
_ABOVE, _BELOW = "(?:plus|pos|positive|upper|up|high|hi)", "(?:minus|neg|negative|lower|low|lo)"
_PART_WORDS = {
    ColumnRole.PLUS: f"{_ERROR} {_ABOVE}|{_ABOVE} {_ERROR}",
    ColumnRole.MINUS: f"{_ERROR} {_BELOW}|{_BELOW} {_ERROR}",
    ColumnRole.LOWER: "lower (?:limit|lim|bound)",
    ColumnRole.UPPER: "upper (?:limit|lim|bound)",
    ColumnRole.LIMIT_FLAG: "limit flag|limit|lim",
    ColumnRole.UNDAMPED_FLAG: "undamped",
    ColumnRole.ERROR: _ERROR,
}
_PARTS = {part: re.compile(words.replace(" ", _GAP), re.I) for part, words in _PART_WORDS.items()}
# Only an error's word may run into its unit, as in `errs`; `limb` must not be a limit.
_ANY_PART = "|".join(
    f"(?:{words.pattern}){'' if part is ColumnRole.ERROR else '(?![a-z])'}"
    for part, words in _PARTS.items()
)
_SCALED_UNIT = re.compile(r"(?:[x×] ?)?(?:10\^|10\+|1e\+?)(\d{1,2})[ _]*", re.IGNORECASE)
# Such text is no unit, though astropy would take the 2 of `length_2_km` for a factor.
STARTS_WITH_NUMBER = re.compile(r"[\d.+-](?!/|[\d.]*e[+-]?\d+ \D)")
# After a symbol only these count as units, or `P_a` would be a period in years.
USUAL_UNIT = re.compile(
    rf"(?:1e\d+ |{LOGARITHM})?"
    r"(?:m?s|sec(?:ond)?s?|min(?:ute)?s?|h|hrs?|hours?|[kcm]?m|arc ?(?:sec|min)s?|\"|"
    r"pix(?:els?)?|px|m?k|%|dex|(?:1?/)?c?m(?:\^|\*\*)?-?3)",
    re.IGNORECASE,
)


@lru_cache(maxsize=1024)
def read_title(title: str) -> TitleMatch | None:
    """The column that a title names, if it names one."""
    named = match_title(title, _NAMED_SUBJECTS)
    column = named or match_title(title, _SYMBOLIC_SUBJECTS)
    if column is None or (named and not column.is_log and not column.quantity.is_auxiliary):
        return column
    if column.unit and not USUAL_UNIT.fullmatch(column.unit):
        return None
    return column._replace(confidence=MatchConfidence.TENTATIVE)


def match_title(title: str, subjects: str) -> TitleMatch | None:
    """The column, if the title is a subject with at most a part's words, `log` and a unit.

    `subjects` is a regular expression with a named group for each subject.
    """
    text = plain_title(title)
    match = _grammar(subjects).fullmatch(text) if len(text) <= _LONGEST_TITLE else None
    if match is None:
        return None
    subject = next(name for name, found in match.groupdict().items() if found and name[0] != "_")
    words = match["_before"] or match["_between"] or match["_after"] or ""
    part = next((part for part, each in _PARTS.items() if each.fullmatch(words)), ColumnRole.VALUE)
    if match["_prefix"] and not words:
        part = ColumnRole.LIMIT_FLAG if match["_prefix"] in "lL" else ColumnRole.ERROR
    return TitleMatch(title, subject, part, bare_unit(match["_unit"]), bool(match["_log"]))


def plain_title(title: str) -> str:
    text = without_footnotes(strip_markup(title[: 4 * _LONGEST_TITLE]))
    return text.replace("τ", "tau").replace("~", " ")


def bare_unit(text: str) -> str:
    """The unit in `_km`, ` (km)`, ` [km]`, `, km`, ` / km` or ` in km`."""
    unit = re.sub(r"^in[ _]", "", text.strip(" _.,:/-()[]*"), flags=re.IGNORECASE)
    if unit.lower() in {"percent", "pct"}:
        return "%"
    scale = _SCALED_UNIT.match(unit)
    return f"1e{scale[1]} {unit[scale.end() :]}" if scale else unit


@lru_cache(maxsize=256)
def _grammar(subjects: str) -> re.Pattern[str]:
    return re.compile(
        rf"(?:(?P<_before>{_ANY_PART}){_GAP}|(?P<_prefix>[el])[_ ])?"
        rf"(?P<_log>{LOGARITHM})?(?:{subjects})"
        rf"(?:{_GAP}(?P<_between>{_ANY_PART}))?(?P<_unit>.*?)(?:[ _.-]+(?P<_after>{_ANY_PART}))?",
        re.IGNORECASE,
    )
