"""Inference results as text for a terminal, and as CSV."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from flareseis.cli.output import aligned, bulleted, csv_text
from flareseis.errors import InputError
from flareseis.events.text import spreadsheet_text, terminal_text
from flareseis.inference.posterior import LEVELS
from flareseis.output.wording import number

Result = Mapping[str, Any]

_ODDS = ("log_evidence", "log_evidence_error", "probability", "probability_error")
_CSV_COLUMNS = (
    *("name", "status", "profile", *_ODDS, "parameter", *LEVELS),
    *(f"{level}_numerical_error" for level in LEVELS),
    "notes",
)
_HEADINGS = {
    "steepness": "mu or l/R",
    "contrast": "contrast",
    "alfven_speed_km_s": "v_Ai (km/s)",
    "field_gauss": "B (G)",
    "transverse_alfven_time_s": "R/v_Ai (s)",
    "longitudinal_alfven_time_s": "L/v_Ai (s)",
    "length_over_radius": "L/radius",
}


def readable_text(results: Sequence[Result]) -> str:
    return "\n".join("\n".join(_lines(result)) + "\n" for result in results)


def estimates_csv(results: Sequence[Result]) -> str:
    """A row for each event, profile and parameter. An event's first row carries its notes."""
    return csv_text(_CSV_COLUMNS, (row for result in results for row in _csv_rows(result)))


def write_samples(samples: Mapping[str, Mapping[str, Any]], path: Path) -> None:
    """One file for all events, told apart by `name`."""
    import pandas as pd

    columns = ["name", *dict.fromkeys(key for event in samples.values() for key in event)]
    try:
        with path.open("w", encoding="utf-8", errors="backslashreplace", newline="") as file:
            for place, (name, event) in enumerate(samples.items()):
                table = pd.DataFrame({"name": spreadsheet_text(name), **event}, columns=columns)
                table.to_csv(file, header=not place, index=False, float_format="%.8g")
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None


def _with_average(result: Result) -> list[Result]:
    models = list(result["models"])
    if len(models) > 1 and result["averaged"]:
        models.append({"profile": "averaged", **result["averaged"]})
    return models


def _estimates(model: Result) -> dict[str, Result]:
    return {key: x for key, x in model.items() if isinstance(x, dict) and "median" in x}


def _csv_rows(result: Result) -> Iterator[dict[str, Any]]:
    rows = []
    for model in _with_average(result):
        shared = {key: model.get(key) for key in ("profile", *_ODDS)}
        rows += [
            shared
            | {"parameter": parameter}
            | {level: estimate[level] for level in LEVELS}
            | {f"{level}_numerical_error": x for level, x in estimate["numerical_error"].items()}
            for parameter, estimate in _estimates(model).items()
        ] or [shared]
    notes = spreadsheet_text(" ".join(_remarks(result)))
    for place, row in enumerate(rows or [{}]):
        event = {"name": spreadsheet_text(result["name"]), "status": result["status"]}
        yield event | row | {"notes": "" if place else notes}


def _lines(result: Result) -> list[str]:
    lines = [f"{terminal_text(result['name'])}: {result['status']}"]
    remarks = _remarks(result)
    if result["averaged"]:
        lines += [f"  {line}" for line in _table(result)]
        remarks.append(_accuracy(result))
    return lines + bulleted(remarks)


def _remarks(result: Result) -> list[str]:
    remarks = [*(f"Warning: {warning}" for warning in result["warnings"]), *result["notes"]]
    if result["priors"]:
        priors = (
            f"{name} {x['low']:g}-{x['high']:g}" + (" (uniform)" if x["shape"] == "uniform" else "")
            for name, x in result["priors"].items()
        )
        remarks.append(f"Priors, log-uniform unless marked: {', '.join(priors)}.")
    return remarks


def _table(result: Result) -> list[str]:
    models = _with_average(result)
    keys = [key for key in _HEADINGS if any(model.get(key) for model in models)]
    if "alfven_speed_km_s" in keys and "transverse_alfven_time_s" in keys:
        keys.remove("transverse_alfven_time_s")
    rows = [["profile", "ln Z", "prob.", *(_HEADINGS[key] for key in keys)]]
    for model in models:
        odds = [model.get("log_evidence"), model.get("probability")]
        cells = ["-" if value is None else f"{value:.2f}" for value in odds]
        rows.append([model["profile"], *cells, *(_interval(model.get(key)) for key in keys)])
    return aligned(rows)


def _interval(estimate: Result | None) -> str:
    if estimate is None:
        return "-"
    low, median, high = (estimate[level] for level in LEVELS)
    return f"{number(median)} -{_two_digits(median - low)} +{_two_digits(high - median)}"


def _two_digits(value: float) -> str:
    return number(float(f"{value:.2g}"))


def _accuracy(result: Result) -> str:
    models = _with_average(result)
    quantiles = max(
        estimate["numerical_error"][level] / estimate[level]
        for model in models
        for estimate in _estimates(model).values()
        for level in LEVELS
    )
    evidence = max(model.get("log_evidence_error") or 0 for model in models)
    return (
        "Medians, with the distances to the 16 and 84 % points. Their numerical errors are at most "
        f"{_two_digits(100 * quantiles)} %, and that of ln Z {evidence:.1g} "
        f"(seed {result['seed']})."
    )
