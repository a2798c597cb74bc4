"""From the bytes of a text file to its text."""

import codecs
import re

from flareseis.errors import InputError

_BYTE_ORDER_MARKS = {  # UTF-32 first: its little-endian mark begins with that of UTF-16
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_STRAY_BYTE = re.compile(r"[\udc80-\udcff]")
_CODE_PAGES = ("cp1252", "cp850", "gb18030", "cp932", "latin-1")


def decode(data: bytes, encoding: str | None, notes: list[str]) -> str:
    """Decode by byte-order mark, else as `encoding`, else by a guess that goes into `notes`."""
    marked = (name for mark, name in _BYTE_ORDER_MARKS.items() if data.startswith(mark))
    encoding = next(marked, None) or encoding or _unmarked_utf16(data)
    try:
        text = data.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(f"unknown encoding {encoding!r}; try one like 'cp1252'") from None
    except UnicodeError as error:
        if encoding:
            raise InputError(f"the file is not valid {encoding}: {error}") from None
        encoding, text = _guess_code_page(data)
        notes.append(
            f"the file is not valid UTF-8 and was read as {encoding}; if names look wrong, "
            "state the encoding or save it as UTF-8"
        )
    text = text.rstrip("\x00\x1a")  # padding, and the end-of-file mark of DOS
    if "\x00" in text:
        raise InputError("the file is not a text table; save it as CSV or xlsx")
    return text.replace("\ufeff", "")  # joined files have marks in the middle too


def _unmarked_utf16(data: bytes) -> str | None:
    """Mostly-ASCII text in UTF-16 has a zero in every second byte."""
    even, odd = data[::2].count(0), data[1::2].count(0)
    if abs(even - odd) <= len(data) / 4:
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _guess_code_page(data: bytes) -> tuple[str, str]:
    """Western Windows, unless another code page makes plus-minus signs appear between numbers."""
    escaped = data.decode("utf-8", "surrogateescape")
    strays = len(_STRAY_BYTE.findall(escaped))
    if 2 * strays < sum(not letter.isascii() for letter in escaped):
        return "UTF-8 with stray cp1252 characters", _STRAY_BYTE.sub(_as_cp1252, escaped)
    texts = {}
    for name in _CODE_PAGES:
        try:
            texts[name] = data.decode(name)
        except UnicodeDecodeError:
            continue
    with_errors = (name for name, text in texts.items() if re.search(r"\d\s?±\s?\d", text))
    best = next(with_errors, "cp1252" if "cp1252" in texts else "latin-1")
    return best, texts[best]


def _as_cp1252(stray: re.Match[str]) -> str:
    return stray[0].encode("utf-8", "surrogateescape").decode("cp1252", "replace")
