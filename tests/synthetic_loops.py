"""Loops with known parameters, and the times that an observer would measure of them."""

from typing import NamedTuple

import numpy as np
from flareseis.inversion.physical import Geometry

from flareseis import kink_frequency, sausage_frequency
from flareseis.events.event import Event, Measurement
from flareseis.profiles import make_profile

SAUSAGE = ("sausage_period", "sausage_damping_time")
KINK = ("kink_period", "kink_damping_time")
SIZES = ("length", "radius")
MEASUREMENTS = (*SAUSAGE, *KINK, *SIZES)


class Loop(NamedTuple):
    profile: str
    steepness: float
    contrast: float
    kR: float
    alfven_speed_km_s: float = 800.0
    length_km: float = 50_000.0

    @property
    def unit_km(self):
        return self.kR * self.length_km / np.pi

    @property
    def geometry(self):
        edge = make_profile(self.profile, self.steepness).outer_edge
        return Geometry(self.length_km, float(self.unit_km * edge))

    def times(self, mode):
        """Period and damping time in seconds."""
        solver = {"sausage": sausage_frequency, "kink": kink_frequency}[mode]
        omega = solver(make_profile(self.profile, self.steepness), self.contrast, self.kR)
        omega *= self.alfven_speed_km_s / self.unit_km
        return 2 * np.pi / omega.real, -1 / omega.imag if omega.imag else np.inf

    def event(self, *names):
        """An event with the named measurements of this loop, by default all of them."""
        values = *self.times("sausage"), *self.times("kink"), *self.geometry[:2]
        measured = dict(zip(MEASUREMENTS, map(float, values), strict=True))
        return Event(**{name: Measurement(measured[name]) for name in names or MEASUREMENTS})

    def distance(self, rows):
        """The largest relative error in a parameter, for the row that is nearest."""
        keys = "steepness", "contrast", "alfven_speed_km_s"
        errors = [max(abs(row[key] / getattr(self, key) - 1) for key in keys) for row in rows]
        return min(errors, default=np.inf)


def random_loop(rng, profile, *, leaky=True):
    """Anywhere in the kink solver's ranges, and one time in ten on an edge of each."""

    def draw(low, high):
        return float(np.clip(low * (high / low) ** rng.uniform(-0.05, 1.05), low, high))

    thickest = 0.7 if profile == "inverse-parabolic" else 1.0
    while True:
        width = draw(0.001, thickest) if rng.random() < 0.4 else rng.uniform(0.05, thickest)
        kR = draw(0.005, 1) if rng.random() < 0.5 else rng.uniform(0.005, 1)
        loop = Loop(profile, draw(1, 500) if profile == "power" else width, draw(1.5, 1000), kR)
        if not leaky or np.isfinite(loop.times("sausage")[1]):
            return loop._replace(alfven_speed_km_s=draw(200, 4000))


def rows_of(columns):
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
