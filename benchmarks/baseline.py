"""The script that a researcher would write: `solve_ivp` inside a secant search from a good guess.

It is written to be quick: plain complex arithmetic, no dense output, no integration across the
uniform core, and a search that stops as soon as the frequency is good to 1e-8.
"""

import cmath
from collections.abc import Callable

from scipy import special
from scipy.integrate import solve_ivp
from scipy.optimize import newton

_CORE_ERROR = 1e-10


def baseline_frequency(m: int, mu: float, contrast: float, k: float, guess: complex) -> complex:
    """omega R / v_Ai of the power profile's sausage (m = 0) or kink (m = 1) mode near `guess`."""
    start = _CORE_ERROR ** (1 / (mu + 2))
    span = 1 - start
    # The kink's path is a parabola that leaves the edge at 63 degrees, to pass below r_A.
    sag = 2j * m * span

    def mismatch(omega: complex) -> complex:
        core, drop = omega**2 - k**2, omega**2 * (1 - 1 / contrast)

        def sausage(r: float, y: list[complex]) -> tuple[complex, complex]:
            return (core - drop * r**mu) * y[1] / r, -r * y[0]

        def kink(x: float, y: list[complex]) -> tuple[complex, complex]:
            r, rate = start + x * (span - sag * (1 - x)), span - sag * (1 - 2 * x)
            local = core - drop * r**mu
            return rate * local * y[1] / r, rate * (1 / (r * local) - r) * y[0]

        x = cmath.sqrt(core) * start
        initial = [special.jv(m, x), x * special.jvp(m, x) / core]
        pressure, flux = (
            _integrate(kink, 0, initial) if m else _integrate(sausage, start, initial)
        ) / initial[0]
        x = 1j * cmath.sqrt(drop - core)
        if m == 0 and x.real < -abs(x.imag) / 10:  # leaky
            x = -x
        return pressure - flux * x * special.hankel1(m, x) / special.h1vp(m, x)

    # The secant method converges so fast that the error is far below its last step.
    return complex(newton(mismatch, guess, x1=guess * 1.001, tol=1e-6 * abs(guess)))


def _integrate(rates: Callable, start: float, initial: list[complex]) -> list[complex]:
    return solve_ivp(rates, (start, 1), initial, "DOP853", rtol=1e-10, atol=1e-12).y[:, -1]
