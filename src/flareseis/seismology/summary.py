"""The summary of results: a flat row for each profile and solution, or for each posterior.

A row has the event's name and status, its measurements, the input's other columns, the answer, and
the codes of its warnings. One quantity may fill several columns, which `SummaryColumn` names:

    length_km, length_err_km, length_lower_limit_km    a measurement, as in an event's record
    contrast, contrast_p16, contrast_p84               a posterior's median and 68 % interval
    contrast_min, contrast_max                         the range along a curve, or bounds
    measured_contrast                                  a measurement that the answer gives too
    predicted_kink_period_s                            a time that was measured but not fitted
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from functools import cache
from itertools import groupby
from math import nan
from statistics import median
from typing import Any, NamedTuple

from flareseis.events.event import FIELDS, Field
from flareseis.io.titles import ColumnRole
from flareseis.io.write import Record, Row, passed_on_title
from flareseis.quantities import ALL, CONTRAST, LENGTH, RADIUS, REPORTED, STEEPNESS
from flareseis.text import Message

AVERAGED = "averaged"  # in place of a profile's name
MEASURED, PREDICTED = "measured_", "predicted_"
_ENDINGS = {"value": "", "p16": "_p16", "p84": "_p84", "least": "_min", "most": "_max"}
_SAME_VALUE = 1e-5  # relative; a quantity that varies less along a curve is constant there


class Entry(NamedTuple):
    """All that one row says of one quantity. Whatever it does not say is None."""

    value: Any  # a number, which for a posterior is its median; or the text of a column of text
    p16: float | None
    p84: float | None
    least: float | None  # along a curve, or of bounds
    most: float | None
    # The rest are those of a measurement.
    plus: float | None
    minus: float | None
    plus_dex: float | None
    minus_dex: float | None
    lower_limit: float | None
    upper_limit: float | None
    is_undamped: bool


class SummaryColumn(NamedTuple):
    """The columns of one quantity. Any other column, such as `name`, is a group of one."""

    key: str
    prefix: str = ""  # or MEASURED, or PREDICTED

    def title(self, statistic: str = "value") -> str:
        return self.prefix + self.key + _ENDINGS[statistic]

    def cells(self, **statistics: float | None) -> Row:
        """The part of a row that has these, such as `least=2, most=5`."""
        return {self.title(statistic): number for statistic, number in statistics.items()}

    @property
    def titles(self) -> set[str]:
        """All that it may have."""
        return {*map(self.title, _ENDINGS), *(self.prefix + key for key in _fields_of(self.key))}

    def entry(self, row: Row) -> Entry:
        parts = {
            (field.part, field.is_dex): row.get(self.prefix + key)
            for key, field in _fields_of(self.key).items()
        }

        def error(side: ColumnRole, is_dex: bool) -> float | None:
            return parts.get((ColumnRole.ERROR, is_dex)) or parts.get((side, is_dex))

        return Entry(
            **{statistic: row.get(self.title(statistic)) for statistic in _ENDINGS},
            plus=error(ColumnRole.PLUS, is_dex=False),
            minus=error(ColumnRole.MINUS, is_dex=False),
            plus_dex=error(ColumnRole.PLUS, is_dex=True),
            minus_dex=error(ColumnRole.MINUS, is_dex=True),
            lower_limit=parts.get((ColumnRole.LOWER, False)),
            upper_limit=parts.get((ColumnRole.UPPER, False)),
            is_undamped=bool(parts.get((ColumnRole.UNDAMPED_FLAG, False))),
        )


@cache
def _fields_of(quantity: str) -> dict[str, Field]:
    return {key: field for key, field in FIELDS.items() if field.quantity.key == quantity}


_TIMES = tuple(key for key in REPORTED if ALL[key].is_timing)
_PARAMETERS = (STEEPNESS, *(key for key in REPORTED if key not in _TIMES), "trapped_contrast")
_ANSWERS = (*map(SummaryColumn, _PARAMETERS), *(SummaryColumn(key, PREDICTED) for key in _TIMES))

# The titles that a summary may have, in their order
_EVENT_TITLES = ("name", "status", "profile")
_MEASUREMENT_TITLES = tuple(prefix + key for key in FIELDS for prefix in ("", MEASURED))
_ANSWER_TITLES = (
    *("probability", "log_evidence"),
    *(column.title(statistic) for column in _ANSWERS for statistic in _ENDINGS),
)
_OUR_TITLES = {*_EVENT_TITLES, *_MEASUREMENT_TITLES, *_ANSWER_TITLES, "warnings", "piece"}
_CURVE_TITLES = ("name", "profile", "piece", *_PARAMETERS, *_TIMES, "curve_end", "warnings")


def summary_rows(result: Record) -> list[Row]:
    """An event with no answer still has one row, which gives its status."""
    answers = list(_posteriors(result) if "models" in result else _loops(result)) or [{}]
    answered = {title for answer in answers for title in answer}
    event = {"name": result["name"], "status": result["status"]}
    for key, value in result.get("measurements", {}).items():
        is_answered_too = key in FIELDS and FIELDS[key].quantity.key in answered
        event[MEASURED + key if is_answered_too else key] = value
    for title, cell in result.get("extra", {}).items():
        event[passed_on_title(title, _OUR_TITLES)] = cell
    event["warnings"] = _warning_codes(result, {})
    return [event | answer for answer in answers]


def used_columns(rows: Sequence[Row]) -> list[str]:
    """Those that hold anything: the event, its measurements and other columns, then the answer."""
    used = _filled_titles(rows)
    measured_only = [title for title in _MEASUREMENT_TITLES if not _is_answer(title, used)]
    passed_on = [title for title in used if title not in _OUR_TITLES]
    order = [*_EVENT_TITLES, *measured_only, *passed_on, *_ANSWER_TITLES, "warnings"]
    return [title for title in dict.fromkeys(order) if title in used]


def _is_answer(title: str, used: Collection[str]) -> bool:
    """Whether a title that a measurement could have, such as `length_km`, holds an answer here."""
    if title not in _PARAMETERS:
        return False
    has_posterior = SummaryColumn(title).title("p16") in used
    has_measurement_beside_it = SummaryColumn(title, MEASURED).title() in used
    return title in (STEEPNESS, CONTRAST) or has_posterior or has_measurement_beside_it


def _filled_titles(rows: Sequence[Row]) -> Collection[str]:
    """In the order in which they first appear."""
    return dict.fromkeys(key for row in rows for key, cell in row.items() if cell not in (None, ""))


def _loops(result: Record) -> Iterator[Row]:
    """The solutions of an inversion, the range along each profile's curves, and any bounds."""
    for loop in result["solutions"]:
        values = {column.title(): x for column, x in _values(result, loop).items()}
        yield {"profile": loop["profile"], **values, "warnings": _warning_codes(result, loop)}

    solved = {loop["profile"] for loop in result["solutions"]}
    for profile, points in groupby(result["curves"], lambda loop: loop["profile"]):
        curve = list(points)
        if profile not in solved and _fits_every_time(result, curve):
            labels = [label for loop in curve for label in loop["warnings"]]
            codes = _warning_codes(result, {"profile": profile, "warnings": labels})
            yield {"profile": profile, **_ranges_along(result, curve), "warnings": codes}

    if result["bounds"] and result["status"] == "under-determined":
        row = {"profile": ", ".join(result["profiles"])}
        for key, (least, most) in result["bounds"].items():
            row |= SummaryColumn(key).cells(least=least, most=most)
        yield row


def _fits_every_time(result: Record, curve: Sequence[Row]) -> bool:
    """A curve that was traced on the way to a solution leaves one time free, and is no answer."""
    if result["status"] not in ("solved", "curve"):
        return False
    times = ([loop[key] for loop in curve if key in loop] for key in result["fitted"])
    return all(_is_constant(values) for values in times if values)


def _values(result: Record, loop: Row) -> dict[SummaryColumn, float]:
    """A loop's parameters, and those of its times that were measured but not fitted."""
    checks = result["measurements"].keys() - result["fitted"]
    return {
        column: loop[column.key]
        for column in _ANSWERS
        if loop.get(column.key) is not None and (column.prefix != PREDICTED or column.key in checks)
    }


def _ranges_along(result: Record, curve: Sequence[Row]) -> Row:
    """The least and greatest of each quantity, or its one value."""
    along = defaultdict(list)
    for loop in curve:
        for column, value in _values(result, loop).items():
            along[column].append(value)
    row: Row = {}
    for column, values in along.items():
        if _is_constant(values):
            row |= column.cells(value=min(values))
        else:
            row |= column.cells(least=min(values), most=max(values))
    return row


def _is_constant(values: Sequence[float]) -> bool:
    return max(values) - min(values) <= _SAME_VALUE * max(values)


def _posteriors(result: Record) -> Iterator[Row]:
    """Each profile's medians and 68 % intervals, and their average if there are several."""
    # The posterior of a measured size does little but repeat the measurement.
    measured_sizes = {LENGTH, RADIUS} & result["measurements"].keys()
    keys = [key for key in _PARAMETERS if key not in measured_sizes]
    for model in result["models"]:
        odds = {key: model[key] for key in ("profile", "probability", "log_evidence")}
        codes = _warning_codes(result, {"profile": model["profile"]})
        yield odds | _intervals(model, keys) | {"warnings": codes}
    if len(result["models"]) > 1 and result["averaged"]:
        yield {"profile": AVERAGED, **_intervals(result["averaged"], keys)}


def _intervals(estimates: Record, keys: Sequence[str]) -> Row:
    row: Row = {}
    for key in keys:
        if found := estimates.get(key):
            row |= SummaryColumn(key).cells(
                value=found["median"], p16=found["p16"], p84=found["p84"]
            )
    return row


def _warning_codes(result: Record, loop: Record) -> str:
    """Of the event's warnings that concern this loop or profile; of all, if it is empty."""
    warnings = map(Message.of, result["warnings"])
    return " ".join(dict.fromkeys(each.code for each in warnings if each.concerns(loop)))


def curve_rows(result: Record) -> list[Row]:
    """The points of an inversion's curves."""
    rows = (
        {"name": result["name"], **loop, "warnings": "; ".join(loop["warnings"])}
        for loop in result["curves"]
    )
    return [{key: row[key] for key in _CURVE_TITLES if key in row} for row in rows]


def curve_columns(rows: Sequence[Row]) -> list[str]:
    """Those of `curve_rows` that hold anything."""
    used = _filled_titles(rows)
    return [title for title in _CURVE_TITLES if title in used]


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
