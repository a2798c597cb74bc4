"""Notes, which say what was assumed, and warnings, which say why an answer may be wrong.

`assumptions.py` and `doubts.py` hold those that `invert` and `infer` share.
"""

from collections.abc import Iterable, Mapping
from typing import Any, Self


class Remark(str):
    """The text of a note or a warning, with a short `code` that names its kind.

    It concerns the whole event, unless it names its `profiles` or the `label` on its loops.
    """

    code: str
    profiles: list[str]
    label: str | None

    def __new__(
        cls, code: str, text: str, profiles: Iterable[str] = (), label: str | None = None
    ) -> Self:
        remark = super().__new__(cls, text)
        remark.code, remark.profiles, remark.label = code, list(profiles), label
        return remark

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.code, str(self), self.profiles, self.label)

    @classmethod
    def of(cls, given: str | Mapping[str, Any]) -> "Remark":
        """From plain text, or from the form that `to_dict` gives."""
        if isinstance(given, str):
            return given if isinstance(given, Remark) else cls("other", given)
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
