"""The outcome of an inversion: as an object, as JSON, as flat rows and as a table for people."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, fields
from itertools import groupby
from typing import TYPE_CHECKING, Any, Literal

from flareseis.io.display import Display
from flareseis.io.write import Record, Row, TableSchema
from flareseis.profiles import named_family
from flareseis.quantities import MODE_TIMES, REPORTED, steepness_heading
from flareseis.seismology.inversion.bounds import BOUNDED
from flareseis.seismology.problem import described
from flareseis.seismology.results import MESSAGE_KEYS, Result, plain
from flareseis.text import Message, number

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


_POINTS_SHOWN = 5


def inversion_display(result: Record) -> Display:
    notes, loops = list(result["notes"]), result["solutions"]
    if result["status"] == "curve":
        loops = _sample(result["curves"])
        notes.append(
            "These are a few points of each curve; --format csv gives them all. A curve that ends "
            "at | may go on beyond what was searched."
        )
    steepness = steepness_heading(result["profiles"].values())
    headings = {
        "profile": ("profile", ""),
        "steepness": (steepness, ""),
        **{key: (written.plain, written.unit) for key, written in REPORTED.items()},
        "tttb_steepness": ("TTTB", steepness),
        "tttb_alfven_speed_km_s": ("TTTB", "v_Ai"),
    }
    # The fitted times only repeat the measurements, and the edge's width is given once.
    hidden = {*result["fitted"], "edge_width_km"}
    keys = [key for key in headings if key not in hidden and any(loop.get(key) for loop in loops)]
    names, units = ([headings[key][row] for key in keys] + [""] for row in (0, 1))
    rows = [[*(_cell(loop.get(key)) for key in keys), _marks(loop)] for loop in loops]
    title = f"{result['name']}: {result['status']}"
    return Display(title, [names, units], rows, result["warnings"], notes)


def _sample(curves: Sequence[Row]) -> list[Row]:
    rows = []
    for _, group in groupby(curves, lambda row: (row["profile"], row["piece"])):
        piece = list(group)
        places = {(len(piece) - 1) * i // (_POINTS_SHOWN - 1) for i in range(_POINTS_SHOWN)}
        rows += [piece[place] for place in sorted(places)]
    return rows


def _cell(value: str | float | None) -> str:
    if value is None:
        return "-"
    return value if isinstance(value, str) else number(value)


def _marks(loop: Row) -> str:
    is_open_end = loop.get("curve_end") == "search range"
    return ("!" if loop["warnings"] else "") + ("|" if is_open_end else "")


Status = Literal[
    "solved", "curve", "under-determined", "no solution", "inconclusive", "error", "interrupted"
]

_FIRST_KEYS = (
    *("profile", "steepness", "contrast", "alfven_speed_km_s", "field_gauss"),
    *("transverse_alfven_time_s", "longitudinal_alfven_time_s", "length_over_radius"),
    *(timing.key for timing in MODE_TIMES[:4]),
    *("tttb_steepness", "tttb_alfven_speed_km_s", "piece"),
)
_FURTHER_KEYS = (
    *("edge_width", "edge_width_km", "temperature_MK", "beta"),
    *(timing.key for timing in MODE_TIMES[4:] if not timing.is_gaussian),
    "curve_end",
)
# Released columns keep their places, so all others come last.
_OTHER_KEYS = tuple(key for key in REPORTED if key not in (*_FIRST_KEYS, *_FURTHER_KEYS))
#: What a solution or a point of a curve may hold, besides its `warnings`.
LOOP_KEYS = (*_FIRST_KEYS, *_FURTHER_KEYS, *_OTHER_KEYS)


def _bound_columns(keys: Iterable[str]) -> list[str]:
    return [f"{key}_{end}" for key in keys for end in ("min", "max")]


def _flat_rows(result: Record) -> Iterator[Row]:
    """One row a loop, or one of kind "none". The first has the event's messages and bounds."""
    event = {"name": result["name"], "status": result["status"]}
    messages = {key: " ".join(result[key]) for key in ("notes", "warnings")}
    for key, (least, greatest) in result["bounds"].items():
        messages |= {f"{key}_min": least, f"{key}_max": greatest}
    loops = [("solution", loop) for loop in result["solutions"]]
    loops += [("curve", loop) for loop in result["curves"]]
    for kind, loop in loops or [("none", {})]:
        row = event | {"kind": kind} | loop
        yield row | {"loop_warnings": "; ".join(row.pop("warnings", []))} | messages
        messages = {}


@dataclass(frozen=True, repr=False)
class Inversion(Result):
    """What an event's measurements determine.

    Attributes
    ----------
    status : str
        "solved", "curve", "under-determined", "no solution", or "inconclusive" if the solver
        refused, so that nothing can be said; in a list also "error".
    solutions, curves : list of dict
        Isolated loops, and points in order along curves of loops that fit equally well. A solved
        event's curves leave out the last fitted time.
    bounds : dict
        [least, greatest] of what an under-determined event limits; None is an open end.
    warnings, notes : list of str
        Why an answer may be wrong; and what was assumed, left out or out of reach.
    fitted : list of str
        The times that were used.
    extra : dict
        The event's columns that play no part, such as a date.
    unsearched : list of dict
        The parts of the search range in which the solver failed.
    options : dict
        The choices with which the result was computed.
    """

    name: str
    status: Status
    notes: list[str]
    measurements: dict[str, float] = field(default_factory=dict)
    fitted: list[str] = field(default_factory=list)
    bounds: dict[str, list[float | None]] = field(default_factory=dict)
    solutions: list[Row] = field(default_factory=list)
    curves: list[Row] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    profiles: dict[str, dict[str, Any]] = field(default_factory=dict)
    extra: dict[str, str | float] = field(default_factory=dict)
    unsearched: list[dict[str, Any]] = field(default_factory=list)
    options: dict[str, Any] = field(default_factory=dict)

    flat = TableSchema(
        (
            *("name", "status", "kind", *_FIRST_KEYS, "notes", "warnings", "loop_warnings"),
            *_FURTHER_KEYS,
            *_bound_columns(key for key in BOUNDED if key not in _OTHER_KEYS),
        ),
        _flat_rows,
        (*_OTHER_KEYS, *_bound_columns(key for key in BOUNDED if key in _OTHER_KEYS)),
    )

    def to_dict(self) -> dict[str, Any]:
        """The form that `flareseis invert --format json` prints; it holds no NaN or infinity."""
        return {each.name: plain(getattr(self, each.name)) for each in fields(self)}

    @classmethod
    def from_stored(cls, stored: Record) -> "Inversion":
        """From `to_stored`, or from the JSON of any release."""
        given = {each.name: stored[each.name] for each in fields(cls) if each.name in stored}
        given |= {key: list(map(Message.of, stored.get(key, ()))) for key in MESSAGE_KEYS}
        # Format version 1 has no warnings, and does not describe its profiles.
        for key in ("solutions", "curves"):
            given[key] = [{"warnings": [], **loop} for loop in stored.get(key, ())]
        if "profiles" not in given:
            names = dict.fromkeys(loop["profile"] for loop in given["solutions"] + given["curves"])
            given["profiles"] = described(map(named_family, names))
        return cls(**given)

    def display(self) -> Display:
        return inversion_display(vars(self))

    def figure(self) -> "Figure":
        from flareseis.seismology.plots.curves import event_figure

        return event_figure(vars(self))

    def plot(self, ax: "Axes | Sequence[Axes] | None" = None, **style: Any) -> "Figure":
        """The curves, with crosses at the solutions.

        Without `ax` it is the command's figure. Given one or more axes, it draws on them in turn
        the contrast, v_Ai and any further fitted time, against the steepness or the edge's width.
        Keywords such as `color` or `lw` go to what is drawn.
        """
        from flareseis.io.figures import on_users_axes, own_figure
        from flareseis.seismology.plots.curves import draw_curves

        if ax is None:
            return own_figure(self.figure, style)
        return on_users_axes(ax, lambda axes: draw_curves(axes, vars(self)), style)
