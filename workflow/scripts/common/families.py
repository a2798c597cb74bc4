"""The members of a profile's family that a table needs, and their roots by the paper's series."""

import numpy as np
from numpy.typing import ArrayLike

from common.columns import NO_FREQUENCY
from flareseis.arrays import Complex
from flareseis.errors import ModeNotFoundError
from flareseis.modes.series import series_sausage
from flareseis.pipeline.task import Task
from flareseis.profiles import Profile


def along_curve(task: Task, section: str, family: Profile) -> Profile:
    """The members on an inversion curve. A formula's span its own range."""
    steepness, width = (task.values(f"{section}.curve_{key}") for key in ("steepness", "width"))
    if family.name in task["formulas"]:
        own_range = family.steepness_range(kink=False)
        return family.with_steepness(np.geomspace(*own_range, len(steepness)))
    return family.with_steepness(width if family.thickens_with_steepness else steepness)


def series_curves(members: Profile, contrast: float, kR: ArrayLike, terms: int) -> Complex:
    """omega by (member, kR). A member for which the series fails is NaN, with the reason logged."""
    omega = np.full((members.steepness.size, np.size(kR)), NO_FREQUENCY)
    for row, steepness in enumerate(members.steepness.ravel()):
        try:
            omega[row] = series_sausage(members.with_steepness(steepness), contrast, kR, terms)
        except ModeNotFoundError as error:
            print(error)
    return omega
