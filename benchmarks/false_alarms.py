"""How often does `infer` reject a true model? Run `python -m benchmarks.false_alarms`.

The events are the calibration's that have all four times, so one degree of freedom is left after
the fit. Their least chi-squares should follow the chi-square distribution in its whole tail.
"""

import argparse

import numpy as np
from scipy.stats import chi2

from flareseis import infer
from flareseis.parallel import in_order
from flareseis.seismology.inference.calibration import synthetic_event
from flareseis.seismology.inference.diagnostics import FALSE_ALARM

_KINDS = 4  # of synthetic events; the first has both modes
_TOLERANCE = 0.03
_RATES = (0.3, 0.05, 0.01, FALSE_ALARM)


def outcome(number: int) -> tuple[float, bool]:
    """The least chi-square of the true profile, and whether the event is `no fit`."""
    event, profile, *_ = synthetic_event(seed=0, number=_KINDS * number)
    result = infer(event, profile, seed=number, tolerance=_TOLERANCE)
    least = result.models[0].chi_square if result.models else None
    return np.inf if least is None else least, result.status == "no fit"


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.false_alarms", description=__doc__)
    parser.add_argument("--events", type=int, default=1000)
    parser.add_argument("--jobs", type=int)
    arguments = parser.parse_args()
    count = arguments.events
    least, rejected = np.transpose(list(in_order(outcome, range(count), arguments.jobs)))
    for rate in _RATES:
        found = np.sum(least > chi2.isf(rate, 1))
        print(f"beyond the {rate:.1%} point: {found} of {count}, expected {rate * count:.0f}")
    print(f"status `no fit`: {rejected.sum():.0f} of {count}")


if __name__ == "__main__":
    main()
