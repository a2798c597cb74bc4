"""Which events a sweep solves."""

from typing import Any

from flareseis.pipeline.settings import Settings

# Fractions of the measured kink damping time, for a config that lists no values.
_DEFAULT_FACTORS = (0.6, 0.8, 1.0, 1.2, 1.4)


def sweep_points(settings: Settings) -> list[dict[str, Any]]:
    """For each key that has a list under `sweep`: its values, and the baseline's."""
    config = settings.nested()
    lists, measured = config["sweep"], config["two_mode_event"]
    if not any(lists.values()):
        key = "kink_damping_time_s"
        lists = {key: [round(factor * measured[key], 9) for factor in _DEFAULT_FACTORS]}
    return [
        {"key": key, "value": value, "is_baseline": value == measured[key]}
        for key, values in lists.items()
        if values
        for value in sorted({*values, measured[key]})
    ]


def job_of(point: dict[str, Any], settings: Settings) -> str:
    """The wildcards of the job that solves it. The baseline is the same event for every key."""
    key = "kink_damping_time_s"
    if point["is_baseline"]:
        return f"{key}/{settings[f'two_mode_event.{key}']}"
    return f"{point['key']}/{point['value']}"


def event_at(settings: Settings, key: str, value: float) -> dict[str, float]:
    """The two-mode event's measurements, with one of them replaced."""
    config = settings.nested()
    return {name: config["two_mode_event"][name] for name in config["sweep"]} | {key: value}
