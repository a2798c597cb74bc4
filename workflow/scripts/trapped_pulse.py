"""Appendix A: a pulse in a loop that traps the sausage mode (Figs. 5 and 6)."""

import numpy as np
import pandas as pd

from common.pulse import Pulse
from flareseis.modes.ideal.eigenfunctions import sausage_eigenfunction
from flareseis.pipeline.task import Task, run


def main(task: Task) -> None:
    pulse = Pulse(task, "trapped")
    pulse.write_common_tables()
    shares = {
        "share_in_mode": _energy_share(pulse, width=1),
        "share_at_half_the_width": _energy_share(pulse, width=0.5),
    }
    task.write("energy", pd.DataFrame([{**pulse.loop, "kR": pulse.kR, **shares}]))


def _energy_share(pulse: Pulse, width: float) -> float:
    """The part of the pulse's energy, all kinetic at first, that lies in the trapped mode."""
    if not pulse.is_trapped:
        return 0.0
    r = np.expm1(np.linspace(0, 7, 2000))
    mode = sausage_eigenfunction(pulse.profile, pulse.contrast, pulse.kR, r).displacement.real
    start, weight = r * np.exp(-((r / width) ** 2)), r * pulse.profile.density(r, pulse.contrast)
    overlap, *norms = (np.trapezoid(weight * f, r) for f in (start * mode, start**2, mode**2))
    return float(overlap**2 / np.prod(norms))


if __name__ == "__main__":
    run(main, snakemake)  # type: ignore[name-defined]
