"""A profile from a user's own f(x, p)."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from flareseis.arrays import Real, checked
from flareseis.errors import InputError
from flareseis.profiles.expression import Expression
from flareseis.profiles.general import GeneralProfile

_CHECKED_MEMBERS = 17  # checked finely when a formula is made; the solvers check every one


class Formula(GeneralProfile):
    """Any profile rho = rho_i - (rho_i - rho_e) f(x, p), with x = r/R (Guo et al. 2016, Eq. 1).

    Parameters
    ----------
    f : str or callable
        It must rise from 0 at x = 0 to 1 at x = 1. Text may hold numbers, x, p, pi, e,
        ``+ - * / ^ **``, brackets, and abs, arcsin, arctan, cos, cosh, erf, exp, log, sin, sinh,
        sqrt, tan and tanh. A callable f(x, p) takes NumPy arrays, complex ones for the kink mode.
    p : float or array, optional
        The steepness. It may be left out if the text has no p, or if `steepness_range` is given
        and the formula is to stand for its whole family.
    steepness_range : (float, float), optional
        The positive values of p between which an inversion searches.
    name : str, optional
        What results and figures call this profile; by default "formula".

    Raises
    ------
    InputError
        If the text cannot be read, or f is not finite or does not rise from 0 to 1. The message
        says where.

    Examples
    --------
    >>> from flareseis import Formula, sausage_frequency
    >>> profile = Formula("(exp(p*x) - 1)/(exp(p) - 1)", 24.32)
    >>> print(f"{sausage_frequency(profile, contrast=48.33, kR=0.6093).real:.6f}")
    2.679688
    """

    def __init__(
        self,
        f: str | Callable[[np.ndarray, np.ndarray], np.ndarray],
        p: ArrayLike | None = None,
        *,
        steepness_range: tuple[float, float] | None = None,
        name: str = "formula",
    ) -> None:
        if not isinstance(name, str) or not name.strip() or not name.isprintable():
            raise InputError(f"a formula's name must be a line of text, got {name!r}")
        if not isinstance(f, str) and not callable(f):
            raise InputError(f"a formula must be text or a function f(x, p), got {f!r}")
        self.name = name
        self._function = Expression(f) if isinstance(f, str) else f
        #: The formula as text; None for a callable.
        self.text: str | None = None
        if isinstance(self._function, Expression):
            self.text, self.has_steepness = self._function.text, "p" in self._function.variables
        if steepness_range is not None:
            if not self.has_steepness:
                raise InputError(f"the {self.label} has no p, so it takes no steepness range")
            self.search_range = _checked_range(steepness_range)
        elif p is None and self.has_steepness:
            raise InputError(f"the {self.label} needs its steepness p, or a steepness range")
        self._set_steepness(np.array(np.nan) if p is None else self._checked_steepness(p))
        self._check_members(given=p is not None or not self.has_steepness)

    def __repr__(self) -> str:
        parts = [repr(self.text or self._function)]
        if not np.isnan(self.steepness).all():
            parts.append(str(self.steepness))
        if self.search_range:
            parts.append(f"steepness_range={self.search_range}")
        if self.name != "formula":
            parts.append(f"name={self.name!r}")
        return f"Formula({', '.join(parts)})"

    @property
    def label(self) -> str:
        if self.name != "formula":
            return super().label
        return f"formula {self.text}" if self.text else "formula"

    def function(self, x: np.ndarray, p: Real) -> np.ndarray:
        size = np.broadcast_shapes(np.shape(x), p.shape)
        try:
            if self.text is None:  # a user's function may index one argument by the other
                x, p = (np.array(array) for array in np.broadcast_arrays(x, p))
            rise = np.broadcast_to(self._function(x, p), size)
            if np.iscomplexobj(x):
                return rise.astype(complex, copy=False)
            if np.iscomplexobj(rise):
                return np.where(rise.imag == 0, rise.real, np.nan)
            return rise.astype(float, copy=False)
        except (TypeError, ValueError, np.exceptions.ComplexWarning) as error:
            if np.iscomplexobj(x):  # such an f still has a sausage mode
                return np.full(size, complex(np.nan, np.nan))
            raise InputError(
                f"f(x, p) must take two NumPy arrays and return one like them: {error}"
            ) from error

    def check_solvable(self) -> None:
        if self.has_steepness and np.isnan(self.steepness).any():
            raise InputError(f"the {self.label} has a range but no steepness: give p too")
        super().check_solvable()

    def _check_members(self, given: bool) -> None:
        values = np.unique(self.steepness) if given else np.empty(0)
        if len(values) > _CHECKED_MEMBERS:
            values = values[np.linspace(0, len(values) - 1, _CHECKED_MEMBERS).astype(int)]
        if self.search_range:
            values = np.append(values, np.geomspace(*self.search_range, _CHECKED_MEMBERS))
        for value in values:
            member = self._at(np.array(value))
            if fault := member.fault():
                raise InputError(f"{member.describe()}: {fault}")


def _checked_range(limits: tuple[float, float]) -> tuple[float, float]:
    try:
        low, high = checked("steepness_range", limits, above=0).tolist()
        if float(low) < float(high):
            return low, high
    except (TypeError, ValueError):
        pass
    raise InputError(f"a steepness range must be two numbers, 0 < low < high, got {limits!r}")
