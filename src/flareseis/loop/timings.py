"""The modes of a loop, and the times that an observer measures of each."""

from typing import NamedTuple

KINDS = SAUSAGE, KINK = ("sausage", "kink")
HARMONICS = (1, 2, 3)  # that an event can have: the number of half wavelengths along the loop
PERIOD, DAMPING_TIME, GAUSSIAN_TIME = "period", "damping_time", "gaussian_time"


class Mode(NamedTuple):
    """The radial fundamental of one kind, with `harmonic` half wavelengths along the loop."""

    kind: str
    harmonic: int = 1

    @property
    def period(self) -> "Timing":
        return Timing(self, PERIOD)

    @property
    def damping_time(self) -> "Timing":
        return Timing(self, DAMPING_TIME)

    @property
    def name(self) -> str:
        return self.kind if self.harmonic == 1 else f"{self.kind}{self.harmonic}"


class Timing(NamedTuple):
    """A mode's period, its tau in exp(-t / tau), or its tau_g in exp(-t^2 / 2 tau_g^2)."""

    mode: Mode
    time: str

    @property
    def is_period(self) -> bool:
        return self.time == PERIOD

    @property
    def is_gaussian(self) -> bool:
        return self.time == GAUSSIAN_TIME

    @property
    def name(self) -> str:
        """As on an event, such as `kink2_period`."""
        return f"{self.mode.name}_{self.time}"

    @property
    def key(self) -> str:
        """As in results, such as `kink2_period_s`."""
        return f"{self.name}_s"

    def __str__(self) -> str:
        harmonic = {1: "", 2: "second harmonic's ", 3: "third harmonic's "}[self.mode.harmonic]
        time = "Gaussian time" if self.is_gaussian else self.time.replace("_", " ")
        return f"{self.mode.kind} {harmonic}{time}"


MODES = tuple(Mode(kind, harmonic) for harmonic in HARMONICS for kind in KINDS)
KINK_GAUSSIAN = Timing(Mode(KINK), GAUSSIAN_TIME)
TIMINGS = (*(time for mode in MODES for time in (mode.period, mode.damping_time)), KINK_GAUSSIAN)
SAUSAGE_PERIOD, SAUSAGE_DAMPING, KINK_PERIOD, KINK_DAMPING = TIMINGS[:4]
