"""Array types, and the check that turns a caller's argument into one."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Real = NDArray[np.float64]
Complex = NDArray[np.complex128]
Mask = NDArray[np.bool_]
Index = NDArray[np.intp]


def checked(
    name: str, value: ArrayLike, *, above: float, below: float = np.inf, or_equal: bool = False
) -> Real:
    """Return a dimensionless argument as a float array, or raise ValueError naming it."""
    if hasattr(value, "to_value"):  # an astropy quantity, such as pi R / L in km / Mm
        try:
            value = value.to_value("")
        except ValueError:
            raise ValueError(f"{name} must be dimensionless, got {value}") from None
    if np.ma.is_masked(value):
        raise ValueError(f"{name} has masked elements")
    array = np.asarray(value)
    if array.dtype.kind not in "iuf":
        raise ValueError(f"{name} must be a real number or an array of them, got {value!r}")
    array = array.astype(float)
    valid = ((array >= above) if or_equal else (array > above)) & (array < below)
    if not valid.all():
        lower = f"at least {above:g}" if or_equal else f"above {above:g}"
        upper = "finite" if below == np.inf else f"below {below:g}"
        limits = upper if above == -np.inf else f"{lower} and {upper}"
        raise ValueError(f"{name} must be {limits}, got {array[~valid].flat[0]:g}")
    return array
