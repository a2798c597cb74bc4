"""An inference as a table for people, and as the rows of a flat table."""

from collections.abc import Iterator

from flareseis.inference.posterior import LEVELS
from flareseis.output.display import Display
from flareseis.output.flat import Flat, Record, Row
from flareseis.output.wording import number
from flareseis.quantities import WRITTEN, steepness_heading, unit_of

_ODDS = ("log_evidence", "log_evidence_error", "probability", "probability_error")
_SHARES = ("strong_damping_share", "no_resistive_limit_share")
_LEFT_TO_FILES = ("length_km", "radius_km", "kink_speed_km_s")


def inference_display(result: Record) -> Display:
    title, notes = f"{result['name']}: {result['status']}", _notes(result)
    if not result["averaged"]:
        return Display(title, warnings=result["warnings"], notes=notes)
    models = _with_average(result)
    headings = {"steepness": steepness_heading(result["profiles"].values())}
    headings |= {key: f"{x.plain} ({x.unit})" if x.unit else x.plain for key, x in WRITTEN.items()}
    hidden = [*_LEFT_TO_FILES, *["transverse_alfven_time_s"] * ("alfven_speed_km_s" in models[-1])]
    keys = [
        key
        for key in headings
        if key not in hidden and any(model.get(key) and model[key]["p84"] for model in models)
    ]
    rows = []
    for model in models:
        odds = [model.get("log_evidence"), model.get("probability")]
        cells = ["-" if value is None else f"{value:.2f}" for value in odds]
        rows.append([model["profile"], *cells, *(_interval(model.get(key)) for key in keys)])
    names = ["profile", "ln Z", "prob.", *(headings[key] for key in keys)]
    return Display(title, [names], rows, result["warnings"], [*notes, _accuracy(result)])


def _with_average(result: Record) -> list[Record]:
    models = list(result["models"])
    if len(models) > 1 and result["averaged"]:
        models.append({"profile": "averaged", **result["averaged"]})
    return models


def _estimates(model: Record) -> dict[str, Record]:
    return {key: x for key, x in model.items() if isinstance(x, dict) and "median" in x}


def _flat_rows(result: Record) -> Iterator[Row]:
    """A row for each profile and parameter. The first carries the event's remarks."""
    rows = []
    for model in _with_average(result):
        shared = {key: model.get(key) for key in ("profile", *_ODDS, *_SHARES)}
        rows += [
            shared
            | {"parameter": parameter, "unit": unit_of(parameter)}
            | {level: estimate[level] for level in LEVELS}
            | {f"{level}_numerical_error": x for level, x in estimate["numerical_error"].items()}
            for parameter, estimate in _estimates(model).items()
        ] or [shared]
    # Programs written for format version 1 look for the warnings among the notes.
    notes = [*(f"Warning: {warning}" for warning in result["warnings"]), *_notes(result)]
    remarks = {"notes": " ".join(notes), "warnings": " ".join(result["warnings"])}
    for place, row in enumerate(rows or [{}]):
        yield (
            {"name": result["name"], "status": result["status"]} | row | ({} if place else remarks)
        )


FLAT_ESTIMATES = Flat(
    (
        *("name", "status", "profile", *_ODDS, "parameter", *LEVELS),
        *(f"{level}_numerical_error" for level in LEVELS),
        *("notes", "warnings", "unit", *_SHARES),
    ),
    _flat_rows,
)


def _notes(result: Record) -> list[str]:
    notes = list(result["notes"])
    shares = [(model["profile"], model["strong_damping_share"]) for model in result["models"]]
    if strong := [f"{name} {share:.0%}" for name, share in shares if share >= 0.005]:
        notes.append(f"Share of the posterior with a strongly damped kink: {', '.join(strong)}.")
    if result["priors"]:
        priors = (
            f"{name} {x['low']:g}-{x['high']:g}" + (" (uniform)" if x["shape"] == "uniform" else "")
            for name, x in result["priors"].items()
        )
        notes.append(f"Priors, log-uniform unless marked: {', '.join(priors)}.")
    return notes


def _interval(estimate: Record | None) -> str:
    if estimate is None:
        return "-"
    low, median, high = (estimate[level] for level in LEVELS)
    if low == high:
        return number(median)
    return f"{number(median)} -{_two_digits(median - low)} +{_two_digits(high - median)}"


def _two_digits(value: float) -> str:
    return number(float(f"{value:.2g}"))


def _accuracy(result: Record) -> str:
    models = _with_average(result)
    quantiles = max(
        estimate["numerical_error"][level] / estimate[level]
        for model in models
        for estimate in _estimates(model).values()
        for level in LEVELS
        if estimate[level]
    )
    evidence = max(model.get("log_evidence_error") or 0 for model in models)
    return (
        "Medians, with the distances to the 16 and 84 % points. Their numerical errors are at most "
        f"{_two_digits(100 * quantiles)} %, and that of ln Z {evidence:.1g} "
        f"(seed {result['seed']})."
    )
