"""What the results of `invert` and `infer` offer in Python and in a notebook."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from contextlib import closing
from itertools import chain
from os import PathLike
from typing import TYPE_CHECKING, Any, ClassVar, TypeAlias, TypeVar

from flareseis.errors import InputError
from flareseis.events.event import Event
from flareseis.events.table import by_name
from flareseis.io.display import Display
from flareseis.io.files import save_results
from flareseis.io.write import Row, TableSchema, astropy_table, data_frame
from flareseis.parallel import in_order, with_progress
from flareseis.seismology.latex import paper_table
from flareseis.seismology.summary import (
    curve_columns,
    curve_rows,
    summary_rows,
    used_columns,
    with_ranges,
)
from flareseis.seismology.views import in_full
from flareseis.text import Message

if TYPE_CHECKING:
    from astropy.table import Table
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from pandas import DataFrame


#: What `invert` and `infer` take in place of one event.
Events: TypeAlias = "Iterable[Event] | DataFrame | Table"

MESSAGE_KEYS = ("notes", "warnings")
_MOST_SHOWN = 10  # events of a printed list


class Tabular(ABC):
    """The tables and the file of one result or of several."""

    @abstractmethod
    def _listed(self) -> "Sequence[Result]": ...

    def summary_rows(self) -> list[Row]:
        return [row for result in self._listed() for row in summary_rows(result.to_dict())]

    def summary(self) -> "DataFrame":
        """A row for each event, profile and solution, with the measurements and warning codes.

        A curve or bounds give columns that end in `_min` and `_max`. A posterior gives its median,
        with `_p16` and `_p84` beside it, and the profiles' average has a row of its own.
        """
        rows = self.summary_rows()
        return data_frame(used_columns(rows), rows)

    def to_latex(self) -> str:
        """The summary as a table to paste into a paper."""
        return paper_table(self.summary_rows())

    def curve_table(self) -> "DataFrame":
        """The points of the curves of `invert`, in order along each."""
        records = [result.to_dict() for result in self._listed()]
        rows = [row for record in records if "curves" in record for row in curve_rows(record)]
        return data_frame(curve_columns(rows), rows)

    def to_pandas(self) -> "DataFrame":
        """The rows of the command's CSV, without its empty columns. Titles end with the unit."""
        return data_frame(*_flattened(self._listed()))

    def to_table(self) -> "Table":
        """The same as an astropy table, whose columns have units."""
        return astropy_table(*_flattened(self._listed()))

    def save(self, path: str | PathLike[str]) -> None:
        """Write plain JSON, with any samples, for `flareseis.load`."""
        stored = [result.to_stored() for result in self._listed()]
        save_results(stored, path, is_single=isinstance(self, Result))


class Result(Tabular):
    """One event's result. It prints as the command's table does."""

    name: str
    status: str
    flat: ClassVar[TableSchema]

    @abstractmethod
    def to_dict(self) -> dict[str, Any]: ...

    @abstractmethod
    def display(self) -> Display: ...

    @abstractmethod
    def figure(self) -> "Figure":
        """The command's figure, in the current style. `plot` is the call for users."""

    def to_stored(self) -> dict[str, Any]:
        """`to_dict`, with all else that `from_stored` needs to make this result again."""
        stored = self.to_dict()
        return stored | {
            key: [Message.of(x).to_dict() for x in stored[key]] for key in MESSAGE_KEYS
        }

    def _listed(self) -> "Sequence[Result]":
        return [self]

    def plot_fit(self, ax: "Axes | None" = None, **style: Any) -> "Figure":
        """A check of the fit: each predicted time over the measured one, for each profile."""
        from flareseis.io.figures import on_users_axes
        from flareseis.seismology.plots.fit_check import draw_fit_check

        return on_users_axes(ax, lambda axes: draw_fit_check(axes[0], self.to_dict()), style)

    def __repr__(self) -> str:
        return self.display().text()

    def _repr_html_(self) -> str:
        return self.display().html()


Kind = TypeVar("Kind", bound=Result)


class Results(list[Kind], Tabular):
    """The results of several events, in their order.

    An index may also be an event's name, or the title of a column of the summary.
    """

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

    def _listed(self) -> Sequence[Result]:
        return self

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, str):
            return by_name(self, index, self.summary)
        chosen = super().__getitem__(index)
        return Results(chosen) if isinstance(index, slice) else chosen

    def plot(
        self,
        ax: "Axes | None" = None,
        quantity: str | None = None,
        *,
        x: str | None = None,
        y: str | None = None,
        **style: Any,
    ) -> "Figure":
        """The range of one quantity for each event, by default the best known.

        With `x` and `y`, it is one column of the summary against another, with error bars.
        """
        from flareseis.io.figures import on_users_axes
        from flareseis.seismology.plots.catalogue import draw_overview, draw_scatter

        if x is None:
            ranges = [with_ranges(result.to_dict()) for result in self]
            return on_users_axes(ax, lambda axes: draw_overview(axes, ranges, y or quantity), style)
        if y is None:
            raise InputError("give y too, such as x='length_km', y='field_gauss'")
        return on_users_axes(
            ax, lambda axes: draw_scatter(axes[0], self.summary_rows(), x, y), style
        )

    def __repr__(self) -> str:
        text = in_full([(each.name, each.display()) for each in self[:_MOST_SHOWN]])
        return f"{text}\n\n{self._tally()}".lstrip()

    def _repr_html_(self) -> str:
        return "".join([*(each._repr_html_() for each in self[:_MOST_SHOWN]), self._tally()])

    def _tally(self) -> str:
        counts = Counter(result.status for result in self)
        shown = f" The first {_MOST_SHOWN} are shown." if len(self) > _MOST_SHOWN else ""
        return f"Events: {', '.join(f'{n} {s}' for s, n in counts.items()) or 'none'}.{shown}"


def plain(value: Any) -> Any:
    """A copy made of what JSON can hold, several times faster than `dataclasses.asdict`."""
    if isinstance(value, list):
        return [plain(item) for item in value]
    if isinstance(value, dict):
        return {key: x if isinstance(x, float) else plain(x) for key, x in value.items()}
    return value if isinstance(value, str) or not hasattr(value, "to_dict") else value.to_dict()


def _flattened(results: Sequence[Result]) -> tuple[list[str], list[Row]]:
    if not results:
        return [], []
    flat, records = results[0].flat, [result.to_dict() for result in results]
    rows = [row for record in records for row in flat.rows(record)]
    return flat.columns(record["extra"] for record in records), rows
