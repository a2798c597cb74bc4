"""What a rule tells its job: the function to call, with its settings and data."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any


@dataclass(eq=False)
class Recipe:
    """`function` is "module:name" within this package."""

    function: str
    settings: dict[str, Any]
    data: dict[str, Any]


class RuleRecipe(Recipe):
    """A rule's one param. A value in its `data` may be a function of a job's wildcards."""

    def __call__(self, wildcards: Any) -> Recipe:
        data = {
            name: item(wildcards) if callable(item) else item for name, item in self.data.items()
        }
        return Recipe(self.function, self.settings, data)


def recipe_in(params: Iterable[Any]) -> Any:
    """The recipe among a rule's or a job's params; None if the rule has a script of its own."""
    return next((param for param in params if isinstance(param, Recipe)), None)
