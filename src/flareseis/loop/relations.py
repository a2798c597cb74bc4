"""How each quantity of a loop follows from the others.

A quantity takes the first of its relations whose inputs are known. Periods and damping times are
known once `Loops.predict` has added them.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from flareseis.loop import plasma
from flareseis.loop.timings import KINK_PERIOD
from flareseis.quantities import (
    BETA,
    FIELD,
    LENGTH,
    LONGITUDINAL_TIME,
    OUTSIDE,
    PUSH,
    RADIUS,
    SLENDERNESS,
    SPEED,
    TEMPERATURE,
    TEMPERATURE_RATIO,
    THICKNESS,
    TRANSVERSE_TIME,
)

if TYPE_CHECKING:
    from flareseis.loop.model import Loops

RELATIONS: dict[str, list[Callable[["Loops"], Any]]] = {
    # Sizes. R, the solvers' unit of length, is the observed radius over `radius_over_R`.
    THICKNESS: [
        lambda loop: loop[RADIUS] / loop[LENGTH],
        lambda loop: 1 / loop[SLENDERNESS],
    ],
    SLENDERNESS: [lambda loop: 1 / loop[THICKNESS]],
    RADIUS: [lambda loop: loop[LENGTH] * loop[THICKNESS]],
    LENGTH: [lambda loop: loop[RADIUS] * loop[SLENDERNESS]],
    "edge_width": [lambda loop: loop.profile.edge_width],
    "edge_width_km": [lambda loop: loop["edge_width"] * loop[RADIUS] / loop.radius_over_R],
    # Speeds and Alfven times
    SPEED: [lambda loop: loop[RADIUS] / loop.radius_over_R / loop[TRANSVERSE_TIME]],
    TRANSVERSE_TIME: [lambda loop: loop[RADIUS] / loop.radius_over_R / loop[SPEED]],
    LONGITUDINAL_TIME: [lambda loop: loop[TRANSVERSE_TIME] * loop.radius_over_R / loop[THICKNESS]],
    "kink_speed_km_s": [lambda loop: 2 * loop[LENGTH] / loop[KINK_PERIOD.key]],
    # The plasma
    "mass_density_g_cm3": [lambda loop: plasma.mass_density(loop["electron_density_cm3"])],
    FIELD: [lambda loop: plasma.field_gauss(loop[SPEED], loop["mass_density_g_cm3"])],
    BETA: [lambda loop: plasma.thermal_speed_squared(loop[TEMPERATURE]) / loop[SPEED] ** 2],
    TEMPERATURE_RATIO: [
        lambda loop: plasma.temperature_ratio(loop[TEMPERATURE], loop.get(OUTSIDE))
    ],
    PUSH: [lambda loop: 0.0],
}
