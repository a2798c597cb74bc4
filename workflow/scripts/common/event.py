"""The paper's two events, as the config gives them."""

from flareseis.pipeline.task import Task


def measurements(task: Task) -> dict[str, float]:
    """Those of the two-mode event's times and sizes that the job has, as an event's record."""
    section = "two_mode_event."
    keys = [key for key in task.settings if key.startswith(section) and key.endswith(("_s", "_km"))]
    return {key.removeprefix(section): task[key] for key in keys}


def single_mode_times(task: Task) -> tuple[float, float]:
    """The period and the damping time, in seconds."""
    period = task["single_mode_event.period_s"]
    return period, period * task["single_mode_event.damping_time_over_period"]
