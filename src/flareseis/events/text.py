"""Keep users' event names plain text wherever they are written."""

import hashlib
import re
import unicodedata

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
