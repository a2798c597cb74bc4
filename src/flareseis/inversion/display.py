"""An inversion as a table for people."""

from collections.abc import Sequence
from itertools import groupby

from flareseis.output.display import Display
from flareseis.output.flat import Record, Row
from flareseis.output.wording import number
from flareseis.quantities import WRITTEN, steepness_heading

_POINTS_SHOWN = 5
_MARKS = {"warnings": "!", "curve_end": "|"}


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
        **{key: (written.plain, written.unit) for key, written in WRITTEN.items()},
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
    marked = {"warnings": loop["warnings"], "curve_end": loop.get("curve_end") == "search range"}
    return "".join(mark for key, mark in _MARKS.items() if marked[key])
