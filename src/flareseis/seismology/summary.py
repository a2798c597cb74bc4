"""The summary of results: a row for each profile and solution, or for each posterior.

Many events are shown in a terminal in full with each note once, or in one line an event.
"""

import math
import textwrap
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from math import nan
from statistics import median
from typing import Any

from flareseis.events.event import FIELDS
from flareseis.io.display import LINE_WIDTH, Display, aligned, bulleted
from flareseis.io.write import Record, Row
from flareseis.quantities import ALL, LENGTH, RADIUS, REPORTED, STEEPNESS, with_unit
from flareseis.text import Message, listed, number, span, terminal_text


def with_ranges(result: Record) -> dict[str, Any]:
    """For a result of `invert` or `infer`: its `ranges`, as [least, middle, greatest].

    The middle is NaN unless the loop is determined, and so is an open end.
    """
    ranges: dict[str, list[float]] = {}
    loops = result["curves"] if result["status"] == "curve" else result.get("solutions", [])
    for key in REPORTED:
        if estimate := result.get("averaged", {}).get(key):
            ranges[key] = [estimate[level] for level in ("p16", "median", "p84")]
        elif values := [loop[key] for loop in loops if key in loop]:
            middle = median(values) if result["status"] == "solved" else nan
            ranges[key] = [min(values), middle, max(values)]
        elif ends := result.get("bounds", {}).get(key):
            ranges[key] = [ends[0] or nan, nan, ends[1] or nan]
    return {key: result[key] for key in ("name", "status", "warnings")} | {"ranges": ranges}


AVERAGED = "averaged"
#: A result's column begins so if it would have the title of a measurement, or the other way round.
MEASURED, PREDICTED, PASSED_ON = "measured_", "predicted_", "input "
#: The columns that a quantity may have: its value or median, its 68 % interval, and its range.
ENDINGS = ("", "_p16", "_p84", "_min", "_max")

_RESULTS = (STEEPNESS, *(key for key in REPORTED if not ALL[key].is_timing), "trapped_contrast")
_TIMES = tuple(key for key in REPORTED if ALL[key].is_timing)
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
    return result["status"] not in ("solved", "curve") or any(key not in ALL for key in ends)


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
    messages: Iterable[Any] = result["warnings"]
    concerning = (Message.of(each) for each in messages if Message.of(each).concerns(loop))
    return " ".join(dict.fromkeys(message.code for message in concerning))


def _quantity_of(field: str) -> str:
    """The key of the quantity that a field of an event's record belongs to."""
    names = [each for each in ALL.values() if each.example and field.startswith(each.name)]
    longest = max(names, key=lambda each: len(each.name), default=None)
    return with_unit(longest.name, longest.unit) if longest else field


def _passed_on(title: str) -> str:
    is_taken = title in (*_FIRST, *_MEASUREMENTS, *_OUTCOMES, "warnings", "piece")
    return PASSED_ON + title if is_taken or title.startswith(PASSED_ON) else title


_MOST_NAMES = 3  # of the events that share a note
_SHOWN = (
    *("edge_width", "contrast", "alfven_speed_km_s", "field_gauss", "temperature_MK"),
    *("scale_height_km", "transverse_alfven_time_s", "longitudinal_alfven_time_s"),
)
_MOST_COLUMNS, _MOST_MESSAGE_LINES = 5, 24


def in_full(displays: Sequence[Display], names: Sequence[str]) -> str:
    """A note that several events have stands once, after the last, with their number."""
    sharing = defaultdict(list)
    for display, name in zip(displays, names, strict=True):
        for note in display.notes:
            sharing[note].append(name)
    parts = [
        display._replace(notes=[x for x in display.notes if len(sharing[x]) == 1]).text()
        for display in displays
    ]
    shared = [f"{x} ({_whose(whose, len(names))})" for x, whose in sharing.items() if whose[1:]]
    if shared:
        parts.append(Display("Notes on several events", notes=shared).text())
    return "\n\n".join(parts)


def in_brief(events: Sequence[dict[str, Any]]) -> str:
    """`events` are those of `with_ranges`, with their notes. Each range spans the profiles."""
    keys = [key for key in _SHOWN if any(key in event["ranges"] for event in events)]
    keys = keys[:_MOST_COLUMNS]
    rows = [
        ["event", "status", *(REPORTED[key].plain for key in keys)],
        ["", "", *(REPORTED[key].unit for key in keys)],
        *([x["name"], x["status"], *(_cell(x, key) for key in keys)] for x in events),
    ]
    codes = [" ".join(_by_code(event["warnings"])) for event in events]
    table = zip(aligned(rows), ["warnings", "", *codes], strict=True)
    width = max(map(len, aligned(rows)))
    lines = [f"{line:{width}}  {marks}".rstrip() for line, marks in table]
    messages = [*_kinds(events, "warnings", "  ! "), *_kinds(events, "notes", "  - ")]
    hint = "Each kind of remark is shown once, shortened. Without --summary they are given in full."
    return "\n".join([*lines, *messages[:_MOST_MESSAGE_LINES], hint])


def _whose(names: Sequence[str], total: int) -> str:
    count = f"{len(names)} events"
    return f"{count}: {listed(names)}" if len(names) < min(total, _MOST_NAMES + 1) else count


def _cell(event: dict[str, Any], key: str) -> str:
    least, middle, most = event["ranges"].get(key, [math.nan] * 3)
    if event["status"] in ("ok", "no fit", "inconclusive") and least < most:
        return f"{number(middle)} ({number(least)}-{number(most)})"
    if math.isnan(least) and math.isnan(most):
        return "-"
    if math.isnan(least) or math.isnan(most):
        return f"<{number(most)}" if math.isnan(least) else f">{number(least)}"
    return span([least, most]).replace(" to ", "-")


def _by_code(messages: Iterable[str]) -> dict[str, str]:
    return {Message.of(message).code: message for message in messages}


def _kinds(events: Sequence[dict[str, Any]], key: str, bullet: str) -> Iterator[str]:
    """The commonest text of each kind of message, with the number of events that have that kind."""
    texts: dict[str, Counter[str]] = defaultdict(Counter)
    for event in events:
        for code, text in _by_code(event[key]).items():
            texts[code][text] += 1
    for code, counts in sorted(texts.items(), key=lambda item: -item[1].total()):
        start = f"{code} ({counts.total()}): " + "e.g. " * (len(counts) > 1)
        text = start + terminal_text(counts.most_common(1)[0][0])
        # Wrapping wastes a word or two of each line.
        room = 2 * LINE_WIDTH - 24 if key == "warnings" else LINE_WIDTH - len(bullet)
        yield from bulleted([textwrap.shorten(text, room, placeholder=" ...")], bullet)
