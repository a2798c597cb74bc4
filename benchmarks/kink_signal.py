"""How far does the kink's signal hold for fat loops? Run `python -m benchmarks.kink_signal`.

flareseis computes the signal of a thin tube, and corrects it to first order for a finite kR. Here
its fitted period and damping time are set against those of a direct, compressible calculation.
"""

from itertools import product

import numpy as np

from benchmarks.kink_pulse import Loop, axis_signal, observed_frequency
from flareseis.modes.kink_signal_fit import fitted_kink
from flareseis.profiles import SMOOTH_PROFILES, Profile, named_family

CONTRASTS = (2, 5, 20, 100)
LENGTHS = (100, 30, 10, 5)  # in outer radii
WIDTHS, EXPONENTS = (0.15, 0.4, 0.8, 1.5), (20, 8, 4, 2)
PUSHES = (0, 1)
CYCLES = 5
_LEAST_RISE = 1e-3  # the fine cells start at this f, since a power profile has no uniform core


def pulsed_loop(profile: Profile, contrast: float, length: float) -> Loop:
    """The loop that is `length` outer radii long."""
    inner, outer = float(profile.radius_at(np.array(_LEAST_RISE))), float(profile.outer_edge)
    return Loop(lambda r: profile.density(r, contrast), inner, outer, np.pi / (length * outer))


def errors(profile: Profile, contrast: float, length: float, push: float) -> tuple[float, float]:
    """Those of flareseis in the fitted period and damping time, relative to the direct ones."""
    loop, middle = pulsed_loop(profile, contrast, length), float(profile.radius_at(np.array(0.5)))
    signal = axis_signal(loop, middle + push * (loop.outer_edge - middle))
    direct = observed_frequency(signal, 2 * np.pi / loop.k, CYCLES)
    ours = complex(fitted_kink(profile, contrast, loop.k, push=push, cycles=CYCLES))
    return direct.real / ours.real - 1, direct.imag / ours.imag - 1


def main() -> None:
    print("| Length / radius | Loops | P: median, worst | tau: median, worst |\n|--:|--:|--:|--:|")
    profiles = [
        family.with_steepness(steepness)
        for family in map(named_family, SMOOTH_PROFILES)
        for steepness in (WIDTHS if family.thickens_with_steepness else EXPONENTS)
    ]
    for length in LENGTHS:
        cases = list(product(profiles, CONTRASTS, [length], PUSHES))
        percents = 100 * np.abs([errors(*case) for case in cases]).T
        cells = (f"{np.median(each):.1f} %, {each.max():.1f} %" for each in percents)
        print(f"| {length} | {len(cases)} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
