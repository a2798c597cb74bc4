# Beyond the paper, outside the default target: error bars, and a test of their calibration.

MEASUREMENTS = [
    key for key in plan.settings.select(["two_mode_event"]) if key.endswith(("_s", "_km"))
]

plan.add(
    "beyond_inference",
    "stages.beyond_results:infer_event",
    settings=["beyond", *MEASUREMENTS],
    writes=["results/beyond/inference.json", "results/beyond/samples.csv"],
)
plan.add(
    "beyond_figure",
    "stages.beyond_figure:draw",
    settings=["beyond.assumed_relative_error"],
    reads=["results/beyond/samples.csv"],
    writes=["figures/beyond/posterior.png", "figures/beyond/posterior.pdf"],
)
plan.add(
    "beyond_section",
    "stages.beyond_section:write",
    settings=["beyond.assumed_relative_error"],
    reads=[
        "results/beyond/inference.json",
        "results/inversion/two_mode.csv",
        "figures/beyond/posterior.png",
    ],
    writes=["results/beyond/section.html"],
)

SYNTHETIC_EVENTS, EVENTS_A_JOB = plan.settings["calibration.events"], 25
CALIBRATION_FILES = []
for first in range(0, SYNTHETIC_EVENTS, EVENTS_A_JOB):
    CALIBRATION_FILES.append(f"results/calibration/batches/from_{first}.csv")
    plan.add(
        f"calibrate_from_{first}",
        "stages.calibration_results:infer_batch",
        settings=["calibration.seed"],
        data=[first, min(first + EVENTS_A_JOB, SYNTHETIC_EVENTS)],
        writes=CALIBRATION_FILES[-1:],
    )
plan.add(
    "calibration_coverage",
    "stages.calibration_results:summarise",
    reads=CALIBRATION_FILES,
    writes=["results/calibration/events.csv", "results/calibration/coverage.csv"],
)
plan.add(
    "calibration_section",
    "stages.calibration_section:write",
    reads=["results/calibration/coverage.csv"],
    writes=["results/calibration/section.html"],
)
