"""Which events a sweep solves."""

from flareseis.pipeline.settings import Settings

# Fractions of the measured kink damping time, for a config that lists no values.
_DEFAULT_FACTORS = (0.6, 0.8, 1.0, 1.2, 1.4)


def swept_values(settings: Settings) -> list[tuple[str, float]]:
    """Each key of `two_mode_event` that has a list under `sweep`, with each of its values."""
    lists = settings.nested()["sweep"]
    if not any(lists.values()):
        measured = settings["two_mode_event.kink_damping_time_s"]
        lists = {"kink_damping_time_s": [round(f * measured, 9) for f in _DEFAULT_FACTORS]}
    return [(key, value) for key, values in lists.items() for value in sorted(values)]


def event_at(settings: Settings, key: str, value: float) -> dict[str, float]:
    """The two-mode event's measurements, with one of them replaced."""
    config = settings.nested()
    return {name: config["two_mode_event"][name] for name in config["sweep"]} | {key: value}
