"""What `fit` returns for one series, and the event that it passes on to `invert` and `infer`."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from os import PathLike
from typing import TYPE_CHECKING, Any, ClassVar, Self

from flareseis.errors import InputError
from flareseis.events.event import Event
from flareseis.events.measurement import Measurement
from flareseis.io.display import Display
from flareseis.io.files import save_results
from flareseis.io.write import Record, Row, TableSchema, data_frame
from flareseis.quantities import KINK, KINK_GAUSSIAN, MODES, Mode
from flareseis.text import listed, number
from flareseis.timeseries.oscillation import DETECTED, Component
from flareseis.timeseries.read import Observed
from flareseis.timeseries.series import EXPONENTIAL, GAUSSIAN

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame

_TIMES, _ENDS = ("period_s", "damping_time_s", "growth_time_s"), ("p16", "p84")
_COLUMNS = (
    *("name", "status", "start_s", "end_s", "start", "end", "log_bayes_factor"),
    *("period_s", "period_s_p16", "period_s_p84"),
    *("damping_time_s", "damping_time_s_p16", "damping_time_s_p84"),
    *("damping_time_s_min", "envelope", "preferred_envelope", "gaussian_log_odds", "cycles"),
    *("warnings", "notes", "cycles_above_noise"),
    *("growth_time_s", "growth_time_s_p16", "growth_time_s_p84"),
)


def _rows(record: Record) -> Iterator[Row]:
    """One for each oscillation, or one for a series that has none."""
    messages = {key: " ".join(record[key]) for key in ("warnings", "notes")}
    for found in record["oscillations"] or [{}]:
        row = {**record, **found, **messages}
        for time in (time for time in _TIMES if found.get(time)):
            row |= {time: found[time]["median"], **{f"{time}_{x}": found[time][x] for x in _ENDS}}
        yield {key: row.get(key) for key in _COLUMNS}


@dataclass(repr=False)
class SeriesFit:
    """The oscillations of one series. It prints as the command's table does.

    Attributes
    ----------
    status : str
        `detected`, `tentative` or `none`; or `error` for one of several files that is unusable.
    oscillations : list of dict
        By rising period, as in the command's JSON.
    warnings, notes : list of str
    """

    name: str
    status: str
    notes: list[str]
    extra: Mapping[str, Any] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    observed: Observed | None = None
    components: Sequence[Component] = ()
    log_bayes_factor: float | None = None  # of the strongest candidate, even if it is nothing
    stored: Record | None = None  # of a fit that was loaded, and has no series

    flat: ClassVar[TableSchema] = TableSchema(_COLUMNS, _rows)

    @classmethod
    def from_stored(cls, record: Record) -> Self:
        result = cls(record["name"], record["status"], record["notes"], {}, record["warnings"])
        result.log_bayes_factor, result.stored = record["log_bayes_factor"], record
        repr(result)  # any damage should show now, and not at some later use
        return result

    def save(self, path: str | PathLike[str]) -> None:
        """Write the fit, without its series, as plain JSON for `flareseis.load`."""
        save_results([self.to_dict()], path, is_single=True)

    @property
    def oscillations(self) -> list[dict[str, Any]]:
        if self.stored:
            return list(self.stored["oscillations"])
        return [self._span([each]) | each.to_dict() for each in self.components]

    def to_dict(self) -> dict[str, Any]:
        """The command's JSON."""
        return {
            "name": self.name,
            "status": self.status,
            **self._span(self.components),
            "log_bayes_factor": self.log_bayes_factor,
            "oscillations": self.oscillations,
            "warnings": self.warnings,
            "notes": self.notes,
        }

    def to_pandas(self) -> "DataFrame":
        """A row for each oscillation, as in the command's CSV."""
        return data_frame(_COLUMNS, list(_rows(self.to_dict())))

    def event(self, mode: str | Sequence[str], *, tentative: bool = False, **others: Any) -> Event:
        """The times, with their errors, as an event for `invert` and `infer`.

        `mode` names the oscillations by rising period, as in `"kink"` or `"sausage,kink"`. One that
        is only tentative raises InputError unless `tentative` is true. The other keywords are
        those of `Event`, such as `length="200 Mm"`.
        """
        times = measured_times(self.to_dict(), chosen_modes(mode), tentative)
        return Event(**{"name": self.name} | times | others)

    def plot(self, ax: Any = None, **style: Any) -> "Figure":
        """The whole series with the fit, the oscillation alone, the residuals and the periodogram.

        `ax` may be up to four axes of your own, for as many of these.
        """
        from flareseis.io.figures import on_users_axes, own_figure
        from flareseis.timeseries.plot import draw_series

        if ax is None:
            return own_figure(self.figure, style)
        return on_users_axes(
            ax, lambda axes: draw_series(axes, self.name, self.observed, self.components), style
        )

    def figure(self) -> "Figure":
        from flareseis.timeseries.plot import series_figure

        return series_figure(self.name, self.status, self.observed, self.components)

    def __repr__(self) -> str:
        return series_display(self.to_dict()).text()

    def _repr_html_(self) -> str:
        return series_display(self.to_dict()).html()

    def _span(self, components: Sequence[Component]) -> dict[str, Any]:
        """That of the oscillations' windows; without any, that of the whole search."""
        if self.observed is None:
            keys = ("start_s", "end_s", "start", "end")
            return {key: self.stored and self.stored[key] for key in keys}
        windows = [each.window for each in components] or [self.observed.series]
        ends = {"start": min(x.start for x in windows), "end": max(x.end for x in windows)}
        written = {name: self.observed.clock.shown(seconds) for name, seconds in ends.items()}
        return {f"{name}_s": seconds for name, seconds in ends.items()} | written


def chosen_modes(names: str | Sequence[str]) -> list[Mode]:
    by_name = {mode.name: mode for mode in MODES}
    parts = names if isinstance(names, list | tuple) else str(names).split(",")
    words = [str(part).strip().lower() for part in parts]
    if not (0 < len(words) == len(set(words)) <= 2 and set(words) <= set(by_name)):
        raise InputError(
            f"the mode must be one or two of {listed(by_name)}, by rising period, as in "
            f"'sausage,kink'; not {names!r}"
        )
    return [by_name[word] for word in words]


def measured_times(record: Record, modes: Sequence[Mode], tentative: bool) -> dict[str, Any]:
    """Raises InputError unless there is an oscillation, sure enough, for each of the modes."""
    found = record["oscillations"]
    if len(found) != len(modes):
        names = listed(mode.name for mode in modes)
        noun = "oscillations" if len(found) > 1 else "oscillation"
        raise InputError(f"{len(found) or 'no'} {noun} found for {names}")
    times: dict[str, Any] = {}
    for mode, oscillation in zip(modes, found, strict=True):
        if oscillation["status"] != DETECTED and not tentative:
            continue
        # Only the kink's fundamental has a model of its signal, and so a Gaussian time.
        is_gaussian = oscillation["envelope"] == GAUSSIAN and mode == Mode(KINK)
        fit = oscillation if is_gaussian else oscillation[EXPONENTIAL]
        if mode == Mode(KINK):  # that model is fitted with a constant period
            fit = oscillation.get("without_drift") or fit
        damping = KINK_GAUSSIAN if is_gaussian else mode.damping_time
        times[mode.period.name] = _measurement(fit["period_s"])
        if fit["damping_time_s"]:
            times[damping.name] = _measurement(fit["damping_time_s"])
        elif fit["damping_time_s_min"] and not oscillation.get("growth_time_s"):
            times[damping.name] = Measurement.at_least(fit["damping_time_s_min"])
        if mode == Mode(KINK):
            times["kink_cycles"] = round(oscillation["cycles"], 2)
    if not times:
        raise InputError(
            "it is only tentative; --tentative passes it on (in Python, tentative=True)"
        )
    return times


def _measurement(time: Mapping[str, float]) -> Measurement:
    median = time["median"]
    return Measurement.asymmetric(median, time["p84"] - median, median - time["p16"])


def event_rows(record: Record, modes: Sequence[Mode], tentative: bool) -> list[Row]:
    """The series' row of an event table. Without times, the table's reader will skip it."""
    row = {"name": record["name"]}
    messages = list(record["warnings"])
    try:
        row = Event(record["name"], **measured_times(record, modes, tentative)).to_record()
        if "kink_cycles" in row:
            is_gaussian = any(key.startswith(KINK_GAUSSIAN.name) for key in row)
            row["kink_envelope"] = GAUSSIAN if is_gaussian else EXPONENTIAL
    except InputError as error:
        is_unusable = record["start_s"] is None
        messages += record["notes"] if is_unusable else [f"Not passed on: {error}."]
    return [row | {"fit_status": record["status"], "fit_warnings": " ".join(messages)}]


def series_display(record: Record) -> Display:
    headings = [
        ["status", "ln B", "P", "tau", "envelope", "from", "cycles"],
        ["", "", "s", "s", "", "", "above noise"],
    ]
    rows = [
        [
            found["status"],
            f"{found['log_bayes_factor']:.1f}",
            _with_errors(found["period_s"]),
            _damping(found),
            found["envelope"],
            found["start"],
            f"{found.get('cycles_above_noise', '?')} of {found['cycles']:.0f}",
        ]
        for found in record["oscillations"]
    ]
    title = f"{record['name']}: {record['status']}"
    return Display(title, headings, rows, record["warnings"], record["notes"])


def _damping(found: Record) -> str:
    if found["damping_time_s"]:
        return _with_errors(found["damping_time_s"])
    return f"> {number(least)}" if (least := found["damping_time_s_min"]) else "grows"


def _with_errors(time: Mapping[str, float]) -> str:
    median = time["median"]
    return f"{median:.4g} -{_two_digits(median - time['p16'])} +{_two_digits(time['p84'] - median)}"


def _two_digits(size: float) -> str:
    return f"{float(f'{size:.2g}'):g}"
