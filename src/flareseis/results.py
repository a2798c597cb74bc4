"""What the results of `invert` and `infer` offer in Python and in a notebook."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import closing
from itertools import chain
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar

from flareseis.output.display import Display
from flareseis.output.flat import Flat, Row, astropy_table, data_frame
from flareseis.output.ranges import with_ranges
from flareseis.parallel import in_order
from flareseis.progress import with_progress

if TYPE_CHECKING:
    from astropy.table import Table
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from pandas import DataFrame

_MOST_SHOWN = 10  # events of a printed list


class Result(ABC):
    """One event's result. It prints as the command's table does."""

    name: str
    status: str
    flat: ClassVar[Flat]

    @abstractmethod
    def to_dict(self) -> dict[str, Any]: ...

    @abstractmethod
    def display(self) -> Display: ...

    @abstractmethod
    def figure(self) -> "Figure":
        """The command's figure, in the current style. `plot` is the call for users."""

    def to_pandas(self) -> "DataFrame":
        """The rows of the command's CSV, without its empty columns. Titles end with the unit."""
        return data_frame(*_flattened([self]))

    def to_table(self) -> "Table":
        """The same as an astropy table, whose columns have units."""
        return astropy_table(*_flattened([self]))

    def __repr__(self) -> str:
        return self.display().text()

    def _repr_html_(self) -> str:
        return self.display().html()


Kind = TypeVar("Kind", bound=Result)


class Results(list[Kind]):
    """The results of several events, in their order."""

    @classmethod
    def computed(
        cls,
        compute: Callable[[Sequence[Any]], Sequence[Kind]],
        groups: Sequence[Sequence[Any]],
        jobs: int | None,
    ) -> "Results[Kind]":
        """Apply `compute` to each group of events, on `jobs` processes, and show the progress."""
        with closing(in_order(compute, groups, jobs)) as done:
            return cls(with_progress(chain.from_iterable(done), sum(map(len, groups))))

    def to_pandas(self) -> "DataFrame":
        """The rows of the command's CSV, without its empty columns. Titles end with the unit."""
        return data_frame(*_flattened(self))

    def to_table(self) -> "Table":
        """The same as an astropy table, whose columns have units."""
        return astropy_table(*_flattened(self))

    def plot(self, ax: "Axes | None" = None, quantity: str | None = None) -> "Figure":
        """An overview: the range of one quantity for each event, by default the best known."""
        from flareseis.plotting.notebook import on_users_axes
        from flareseis.plotting.overview import draw_overview

        summaries = [with_ranges(result.to_dict()) for result in self]
        return on_users_axes(ax, lambda axes: draw_overview(axes, summaries, quantity))

    def __repr__(self) -> str:
        return "\n\n".join([*map(repr, self[:_MOST_SHOWN]), self._tally()])

    def _repr_html_(self) -> str:
        return "".join([*(each._repr_html_() for each in self[:_MOST_SHOWN]), self._tally()])

    def _tally(self) -> str:
        counts = Counter(result.status for result in self)
        shown = f" The first {_MOST_SHOWN} are shown." if len(self) > _MOST_SHOWN else ""
        return f"Events: {', '.join(f'{n} {s}' for s, n in counts.items()) or 'none'}.{shown}"


def _flattened(results: Sequence[Result]) -> tuple[list[str], list[Row]]:
    if not results:
        return [], []
    flat, records = results[0].flat, [result.to_dict() for result in results]
    rows = [row for record in records for row in flat.rows(record)]
    return flat.columns(record["extra"] for record in records), rows
