"""A damping time from the period and the quality, which is tau / P."""

import math
from collections.abc import Mapping

from flareseis.events.measurement import Form, Measurement
from flareseis.events.plausibility import checked
from flareseis.quantities import MODES, QUANTITIES


def with_damping_times(found: Mapping[str, Measurement]) -> dict[str, Measurement]:
    """The measurements, with each damping time that is missing and follows from a quality."""
    complete = dict(found)
    for mode in MODES:
        name = f"{mode}_damping_time"
        quality, period = found.get(f"{mode}_quality"), found.get(f"{mode}_period")
        if quality and period and period.has_value and name not in found:
            complete[name] = checked(_product(quality, period), QUANTITIES[name])
    return complete


def _product(quality: Measurement, period: Measurement) -> Measurement:
    """The errors of the two are taken as independent."""
    if quality.form is Form.LOWER_LIMIT:
        return Measurement.at_least(quality.low * period.value)
    if quality.form is Form.UPPER_LIMIT:
        return Measurement.at_most(quality.high * period.value)
    if quality.form is Form.RANGE:
        return Measurement.between(quality.low * period.value, quality.high * period.value)
    time = quality.value * period.value
    if quality.plus is None or quality.minus is None:
        return Measurement(time)  # the period's error alone would understate it
    from_period = (period.error or 0) * quality.value
    plus, minus = (math.hypot(x * period.value, from_period) for x in (quality.plus, quality.minus))
    return Measurement.asymmetric(time, plus, minus)
