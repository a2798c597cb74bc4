"""The summary of a result: a row for each profile and solution, or for each posterior."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import Any

from flareseis.events.records import FIELDS
from flareseis.output.flat import Record, Row
from flareseis.quantities import BY_KEY, LENGTH, RADIUS, STEEPNESS, WRITTEN, with_unit
from flareseis.remarks import Remark

AVERAGED = "averaged"
#: A result's column begins so if it would have the title of a measurement, or the other way round.
MEASURED, PREDICTED, PASSED_ON = "measured_", "predicted_", "input "
#: The columns that a quantity may have: its value or median, its 68 % interval, and its range.
ENDINGS = ("", "_p16", "_p84", "_min", "_max")

_RESULTS = (STEEPNESS, *(key for key in WRITTEN if not BY_KEY[key].is_timing), "trapped_contrast")
_TIMES = tuple(key for key in WRITTEN if BY_KEY[key].is_timing)
_FIRST = ("name", "status", "profile")
_MEASUREMENTS = tuple(start + key for key in FIELDS for start in ("", MEASURED))
_OUTCOMES = (
    *("probability", "log_evidence"),
    *(key + ending for key in (*_RESULTS, *(PREDICTED + x for x in _TIMES)) for ending in ENDINGS),
)
_CURVE_COLUMNS = ("name", "profile", "piece", *_RESULTS, *_TIMES, "curve_end", "warnings")


def summary_rows(result: Record) -> list[Row]:
    """An event with no answer still has one row, which gives its status."""
    answers = list(_posteriors(result) if "models" in result else _loops(result)) or [{}]
    answered = {key for answer in answers for key in answer}
    measured = {
        (MEASURED if _quantity_of(key) in answered else "") + key: value
        for key, value in result.get("measurements", {}).items()
    }
    passed_on = {_passed_on(title): cell for title, cell in result.get("extra", {}).items()}
    event = {key: result[key] for key in ("name", "status")} | measured | passed_on
    return [event | {"warnings": _codes(result, {})} | answer for answer in answers]


def curve_rows(result: Record) -> list[Row]:
    """The points of an inversion's curves."""
    rows = (
        {"name": result["name"], **x, "warnings": "; ".join(x["warnings"])}
        for x in result["curves"]
    )
    return [{key: row[key] for key in _CURVE_COLUMNS if key in row} for row in rows]


def used_columns(rows: Sequence[Row]) -> list[str]:
    """Those that hold anything: the event, its measurements and other columns, then the answer."""
    used = dict.fromkeys(key for row in rows for key, x in row.items() if x is not None and x != "")
    if "piece" in used:
        return [key for key in _CURVE_COLUMNS if key in used]
    # A length, say, counts as an answer if it was one for any event.
    answers = [key for key in _OUTCOMES if key in used and _is_answer(key, rows)]
    known = {*_FIRST, *_MEASUREMENTS, *answers, "warnings"}
    order = [
        *_FIRST,
        *(key for key in _MEASUREMENTS if key not in answers),
        *(key for key in used if key not in known),
        *answers,
        "warnings",
    ]
    return [key for key in order if key in used]


def _is_answer(key: str, rows: Sequence[Row]) -> bool:
    if key not in FIELDS or key in (STEEPNESS, "contrast"):
        return True
    return any(f"{key}_p16" in row or MEASURED + key in row for row in rows)


def _loops(result: Record) -> Iterator[Row]:
    """The solutions of an inversion, the range along each profile's curves, and any bounds."""
    bounds = {
        key + ending: end
        for key, ends in result["bounds"].items()
        for ending, end in zip(("_min", "_max"), ends, strict=True)
    }
    solved = {loop["profile"] for loop in result["solutions"]}
    for loop in result["solutions"]:
        yield {
            "profile": loop["profile"],
            **_values(result, loop),
            "warnings": _codes(result, loop),
        }
    for profile, points in groupby(result["curves"], lambda loop: loop["profile"]):
        curve = list(points)
        # The curves of a solved event lack one of its times, and are no answer.
        if profile not in solved and not _lacks_a_time(result, curve):
            labels = {"profile": profile, "warnings": [x for p in curve for x in p["warnings"]]}
            spans = _spans([_values(result, loop) for loop in curve])
            yield {"profile": profile, **spans, "warnings": _codes(result, labels)}
    if bounds and result["status"] == "under-determined":
        yield {"profile": ", ".join(result["profiles"]), **bounds}


def _lacks_a_time(result: Record, curve: Sequence[Row]) -> bool:
    """Whether a fitted time changes along a curve, so that it was not fitted there."""
    ends = _spans([{key: x[key] for key in result["fitted"] if key in x} for x in curve])
    return result["status"] not in ("solved", "curve") or any(key not in BY_KEY for key in ends)


def _values(result: Record, loop: Row) -> Row:
    """A loop's own quantities, and those of its times that were measured but not fitted."""
    checks = [
        key for key in _TIMES if key in result["measurements"] and key not in result["fitted"]
    ]
    values = {key: loop.get(key) for key in _RESULTS} | {PREDICTED + x: loop.get(x) for x in checks}
    return {key: value for key, value in values.items() if value is not None}


def _spans(loops: Sequence[Row]) -> Row:
    """The least and greatest of each quantity, or its one value."""
    spans: Row = {}
    for key in dict.fromkeys(key for loop in loops for key in loop):
        values = [loop[key] for loop in loops if key in loop]
        least, most = min(values), max(values)
        is_constant = most - least <= 1e-5 * most
        spans |= {key: least} if is_constant else {f"{key}_min": least, f"{key}_max": most}
    return spans


def _posteriors(result: Record) -> Iterator[Row]:
    """Each profile's medians and 68 % intervals, and their average if there are several."""
    # The posterior of a measured size does little but repeat the measurement.
    keys = [key for key in _RESULTS if key not in {LENGTH, RADIUS} & result["measurements"].keys()]
    for model in result["models"]:
        odds = {key: model[key] for key in ("profile", "probability", "log_evidence")}
        codes = _codes(result, {"profile": model["profile"]})
        yield odds | _intervals(model, keys) | {"warnings": codes}
    if len(result["models"]) > 1 and result["averaged"]:
        yield {"profile": AVERAGED, **_intervals(result["averaged"], keys)}


def _intervals(estimates: Record, wanted: Sequence[str]) -> Row:
    levels = {"": "median", "_p16": "p16", "_p84": "p84"}
    keys = [key for key in wanted if estimates.get(key)]
    return {key + end: estimates[key][level] for key in keys for end, level in levels.items()}


def _codes(result: Record, loop: Record) -> str:
    """Those of the event's warnings that concern this loop or profile; all, if it is empty."""
    remarks: Iterable[Any] = result["warnings"]
    concerning = (Remark.of(each) for each in remarks if Remark.of(each).concerns(loop))
    return " ".join(dict.fromkeys(remark.code for remark in concerning))


def _quantity_of(field: str) -> str:
    """The key of the quantity that a field of an event's record belongs to."""
    names = [each for each in BY_KEY.values() if each.example and field.startswith(each.name)]
    longest = max(names, key=lambda each: len(each.name), default=None)
    return with_unit(longest.name, longest.unit) if longest else field


def _passed_on(title: str) -> str:
    is_taken = title in (*_FIRST, *_MEASUREMENTS, *_OUTCOMES, "warnings", "piece")
    return PASSED_ON + title if is_taken or title.startswith(PASSED_ON) else title
