"""Notes, which say what was assumed, and warnings, which say why an answer may be wrong.

`assumptions.py` and `doubts.py` hold those that `invert` and `infer` share.
"""

from typing import Any, Self


class Remark(str):
    """The text of a note or a warning, with a short `code` that names its kind."""

    code: str

    def __new__(cls, code: str, text: str) -> Self:
        remark = super().__new__(cls, text)
        remark.code = code
        return remark

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.code, str(self))
