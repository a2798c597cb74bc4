"""The modes of a loop, and the two times that an observer measures of each."""

from typing import NamedTuple

KINDS = SAUSAGE, KINK = ("sausage", "kink")
HARMONICS = (1, 2, 3)  # that an event can have


class Mode(NamedTuple):
    """The radial fundamental of one kind, with `harmonic` half wavelengths along the loop."""

    kind: str
    harmonic: int = 1

    @property
    def period(self) -> "Timing":
        return Timing(self, is_period=True)

    @property
    def damping_time(self) -> "Timing":
        return Timing(self, is_period=False)

    @property
    def name(self) -> str:
        return self.kind if self.harmonic == 1 else f"{self.kind}{self.harmonic}"


class Timing(NamedTuple):
    """The period or the damping time of a mode."""

    mode: Mode
    is_period: bool

    @property
    def name(self) -> str:
        """As on an event, such as `kink2_period`."""
        return f"{self.mode.name}_{'period' if self.is_period else 'damping_time'}"

    @property
    def key(self) -> str:
        """As in results, such as `kink2_period_s`."""
        return f"{self.name}_s"

    def __str__(self) -> str:
        harmonic = {1: "", 2: "second harmonic's ", 3: "third harmonic's "}[self.mode.harmonic]
        return f"{self.mode.kind} {harmonic}{'period' if self.is_period else 'damping time'}"


MODES = tuple(Mode(kind, harmonic) for harmonic in HARMONICS for kind in KINDS)
TIMINGS = tuple(timing for mode in MODES for timing in (mode.period, mode.damping_time))
SAUSAGE_PERIOD, SAUSAGE_DAMPING, KINK_PERIOD, KINK_DAMPING = TIMINGS[:4]
DRIVEN_KINK = (
    "An undamped kink is not used to constrain the edge: any smooth edge damps the kink, so one "
    "that does not decay is being driven."
)
