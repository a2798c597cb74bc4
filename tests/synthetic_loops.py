"""Loops with known parameters, and the times that an observer would measure of them.

They are worked out here from the dimensionless solvers, apart from the package's forward model.
"""

from typing import NamedTuple

import numpy as np
from scipy import constants

from flareseis import kink_frequency, sausage_frequency
from flareseis.events.event import Event
from flareseis.events.measurement import Measurement
from flareseis.profiles import named_family
from flareseis.seismology.inversion.two_step import Size

SAUSAGE = ("sausage_period", "sausage_damping_time")
KINK = ("kink_period", "kink_damping_time")
SIZES = ("length", "radius")
MEASUREMENTS = (*SAUSAGE, *KINK, *SIZES)


def beta_of(temperature_MK, alfven_speed_km_s):
    particle_kg = 1.4 / 2.3 * constants.m_p
    return 2 * constants.k * 1e6 * temperature_MK / particle_kg / (1e3 * alfven_speed_km_s) ** 2


class KnownLoop(NamedTuple):
    profile: object  # a name, or a profile that stands for its family
    steepness: float
    contrast: float
    kR: float
    alfven_speed_km_s: float = 800.0
    length_km: float = 50_000.0
    temperature_MK: float = 0.0  # with 2 MK outside

    @property
    def member(self):
        family = named_family(self.profile) if isinstance(self.profile, str) else self.profile
        return family.with_steepness(self.steepness)

    @property
    def unit_km(self):
        return self.kR * self.length_km / np.pi

    @property
    def size(self):
        return Size(self.length_km, float(self.unit_km * self.member.outer_edge))

    def times(self, mode):
        """Period and damping time in seconds, of a mode such as "kink" or "kink2"."""
        kind, harmonic = mode.rstrip("23"), int(mode[-1]) if mode[-1].isdigit() else 1
        omega = {"sausage": sausage_frequency, "kink": kink_frequency}[kind](
            self.member,
            self.contrast,
            harmonic * self.kR,
            beta=beta_of(self.temperature_MK, self.alfven_speed_km_s),
            temperature_ratio=max(self.temperature_MK / 2, 1),
        )
        omega *= self.alfven_speed_km_s / self.unit_km
        return 2 * np.pi / omega.real, -1 / omega.imag if omega.imag else np.inf

    def value(self, name):
        if name in SIZES:
            return self.size[SIZES.index(name)]
        if name in ("contrast", "steepness", "temperature"):
            return getattr(self, name.replace("temperature", "temperature_MK"))
        return self.times(name.partition("_")[0])[name.endswith("damping_time")]

    def event(self, *names, **others):
        """An event with the named measurements of this loop, by default its times and size."""
        known = {name: Measurement(float(self.value(name))) for name in names or MEASUREMENTS}
        return Event(**known | others)

    def distance(self, rows):
        """The largest relative error in a parameter, for the row that is nearest."""
        keys = ["steepness"] * bool(self.member.has_steepness) + ["contrast", "alfven_speed_km_s"]
        errors = [max(abs(row[key] / getattr(self, key) - 1) for key in keys) for row in rows]
        return min(errors, default=np.inf)


def random_loop(rng, profile, *, leaky=True, temperature_MK=0.0):
    """Anywhere in the search range with kR up to 1, and one time in ten on an edge of each."""

    def draw(low, high):
        return float(np.clip(low * (high / low) ** rng.uniform(-0.05, 1.05), low, high))

    family = named_family(profile)
    least, greatest = family.steepness_range(kink=True)
    while True:
        is_even = family.thickens_with_steepness and rng.random() < 0.6
        steepness = rng.uniform(0.05, greatest) if is_even else draw(least, greatest)
        kR = draw(0.005, 1) if rng.random() < 0.5 else rng.uniform(0.005, 1)
        speed = draw(300 if temperature_MK else 200, 4000)
        loop = KnownLoop(profile, steepness, draw(1.5, 1000), kR, speed, 50_000.0, temperature_MK)
        if not leaky or np.isfinite(loop.times("sausage")[1]):
            return loop


def rows_of(columns):
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def says(remarks, words):
    return any(words in remark for remark in remarks)
