"""Plain text from what typesetters, word processors and LaTeX make of numbers and titles."""

import re
import unicodedata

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


def plain(text: str) -> str:
    """A cell or a title without markup or typography."""
    return tidy(without_markup(text))


def without_footnotes(text: str) -> str:
    """Plain text without marks such as ^a or a dagger."""
    return _FOOTNOTE.sub("", text)


def has_footnote(text: str) -> bool:
    return _FOOTNOTE.search(plain(text)) is not None


def is_missing(text: str) -> bool:
    """Whether a cell is empty or holds a marker such as `--`, `n/a` or `\\nodata`."""
    return _MISSING.fullmatch(without_footnotes(plain(text))) is not None
