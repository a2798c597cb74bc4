"""Appendix A: a pulse in a loop from which the sausage mode leaks (Figs. 7 and 8)."""

import numpy as np

from common.columns import (
    frequency_table,
)
from common.pulse import Pulse
from flareseis.modes.signal_fit import fit_damped_cosine
from flareseis.pipeline.task import Task, run


def main(task: Task) -> None:
    pulse = Pulse(task, "leaky")
    pulse.write_common_tables()
    # Two ways to get another frequency than the mode's: another kR, or a fit that starts early.
    evolution = pulse.run(pulse.kR, pulse.grid)
    starts = np.linspace(0, evolution.times[-1] / 2, 25)
    fits = [
        fit_damped_cosine(evolution.times, evolution.signal, start).frequency for start in starts
    ]
    early = frequency_table(fits, **pulse.loop, kR=pulse.kR, start_R_over_vAi=starts)
    task.write("single_cosine", early, digits=6)
    alternative = pulse.frequencies(task["pulse.leaky.alternative_kR"])
    task.write("alternative", alternative, digits=9)


if __name__ == "__main__":
    run(main, snakemake)  # type: ignore[name-defined]
