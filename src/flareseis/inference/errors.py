"""The errors of an event's times: as measured, as assumed, and with that of the model added."""

import math
from numbers import Real as RealNumber
from typing import Any

from flareseis.errors import InputError
from flareseis.events.event import Event, Form, Measurement
from flareseis.remarks import Remark

# Relative errors. Below, the solvers' own error would show; above, a Gaussian makes no sense.
_ERROR_RANGE = (1e-6, 10.0)


def check_fraction(name: str, value: Any, *, or_zero: bool = False) -> None:
    is_number = isinstance(value, RealNumber) and not isinstance(value, bool)
    lowest = 0 if or_zero else _ERROR_RANGE[0]
    if not (is_number and lowest <= float(value) < 1):
        raise InputError(
            f"{name} must be a fraction from {lowest:g} to below 1, such as 0.1 for 10 %, not "
            f"{value!r}"
        )


def with_assumed_errors(event: Event, relative: float | None) -> tuple[Event, list[Remark]]:
    """Each time that has no error gets the relative one."""
    bare = _without_error(event)
    if relative is None or not bare:
        return event, []
    assumed = {name: Measurement(x.value, float(relative) * x.value) for name, x in bare.items()}
    note = f"An error of {100 * relative:g} % is assumed for {', '.join(bare)}."
    return _with_times(event, assumed), [Remark("assumed-error", note)]


def with_model_error(event: Event, relative: float | None) -> tuple[Event, list[Remark]]:
    """It adds in quadrature to the error of each time. A range or a limit stays as it is."""
    if not relative:
        return event, []
    widened = {
        name: Measurement.asymmetric(
            x.value, *(math.hypot(side or 0, relative * x.value) for side in (x.plus, x.minus))
        )
        for name, x in event.timings.items()
        if x.has_value and x.form is not Form.RANGE
    }
    note = f"A model error of {100 * relative:g} % is added in quadrature to each time's own."
    return _with_times(event, widened), [Remark("model-error", note)]


def check_errors(event: Event) -> None:
    """Raises InputError for a time without an error, and for any error that makes no sense."""
    if bare := _without_error(event):
        zero = [name for name, x in bare.items() if x.form is Form.EXACT]
        fault = f"no error is given for {', '.join(bare)}"
        if zero:
            fault = f"the error of {', '.join(zero)} is zero"
        raise InputError(
            f"{fault}; give a positive one, or assume a relative error with "
            "--relative-error 0.1 (in Python, relative_error=0.1)"
        )
    lowest, highest = _ERROR_RANGE
    for name, x in event.measurements.items():
        if x.has_value and x.error and not x.dex and not lowest <= x.error / x.value <= highest:
            raise InputError(
                f"{name}: the error must be between {lowest:g} and {highest:g} times the value, "
                f"not {x.error / x.value:.3g} times"
            )


def _without_error(event: Event) -> dict[str, Measurement]:
    return {name: x for name, x in event.timings.items() if x.has_value and not x.error}


def _with_times(event: Event, times: dict[str, Measurement]) -> Event:
    times = {name: time.with_unit("s") for name, time in times.items()}
    return Event.from_checked(event.name, event.measurements | times, event.extra)
