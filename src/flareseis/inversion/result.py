"""The outcome of an inversion, as an object, as JSON and as the rows of a table."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import asdict, dataclass, field
from typing import Any, Literal

from flareseis.events.text import spreadsheet_text

Status = Literal["solved", "curve", "under-determined", "no solution", "error"]
Row = dict[str, Any]

#: What a solution or a point of a curve may hold. Only the first three are always there.
LOOP_KEYS = (
    "profile",
    "steepness",
    "contrast",
    "alfven_speed_km_s",
    "field_gauss",
    "transverse_alfven_time_s",
    "longitudinal_alfven_time_s",
    "length_over_radius",
    "sausage_period_s",
    "sausage_damping_time_s",
    "kink_period_s",
    "kink_damping_time_s",
    "tttb_steepness",
    "tttb_alfven_speed_km_s",
    "piece",
)
CSV_COLUMNS = ("name", "status", "kind", *LOOP_KEYS, "notes")


@dataclass(frozen=True)
class Inversion:
    """What an event's measurements determine.

    `solutions` are isolated loops and `curves` are points in order along one-parameter families,
    both as dicts with some of `LOOP_KEYS`. The curves fit the first two times of `fitted`, the
    solutions all of them. `bounds` gives an under-determined event's [least, greatest] values,
    None for an open end. `notes` say in words what was assumed, left out or out of reach.
    """

    name: str
    status: Status
    notes: list[str]
    measurements: dict[str, float] = field(default_factory=dict)
    fitted: list[str] = field(default_factory=list)
    bounds: dict[str, list[float | None]] = field(default_factory=dict)
    solutions: list[Row] = field(default_factory=list)
    curves: list[Row] = field(default_factory=list, repr=False)

    def to_dict(self) -> dict[str, Any]:
        """The form that `flareseis invert --format json` prints; it holds no NaN or infinity."""
        return asdict(self)


def csv_rows(results: Iterable[Mapping[str, Any]]) -> Iterator[Row]:
    """Flatten `Inversion.to_dict()` forms for `csv.DictWriter(file, CSV_COLUMNS)`.

    `kind` is "solution" or "curve"; an event with neither has one row of kind "none". An event's
    first row carries its notes. A name that a spreadsheet would run gets a leading apostrophe.
    """
    for result in results:
        rows = [{"kind": "solution", **row} for row in result["solutions"]]
        rows += [{"kind": "curve", **row} for row in result["curves"]]
        for number, row in enumerate(rows or [{"kind": "none"}]):
            notes = "" if number else spreadsheet_text(" ".join(result["notes"]))
            name = spreadsheet_text(result["name"])
            yield {"name": name, "status": result["status"], **row, "notes": notes}
