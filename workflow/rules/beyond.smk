# Beyond the paper, outside the default target: error bars, and a test of their calibration.

MEASUREMENTS = [
    key for key in plan.settings.select(["two_mode_event"]) if key.endswith(("_s", "_km"))
]

plan.add(
    "beyond_inference",
    "pipeline.beyond.inference:infer_event",
    settings=["beyond", *MEASUREMENTS],
    writes=["results/beyond/inference.json", "results/beyond/samples.csv"],
)
plan.add(
    "beyond_figure",
    "pipeline.beyond.figure:draw",
    settings=["beyond.assumed_relative_error"],
    reads=["results/beyond/samples.csv"],
    writes=["figures/beyond/posterior.png", "figures/beyond/posterior.pdf"],
)
plan.add(
    "beyond_section",
    "pipeline.beyond.section:write",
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
        "pipeline.calibration.coverage:infer_batch",
        settings=["calibration.seed"],
        data=[first, min(first + EVENTS_A_JOB, SYNTHETIC_EVENTS)],
        writes=CALIBRATION_FILES[-1:],
    )
plan.add(
    "calibration_coverage",
    "pipeline.calibration.coverage:summarise",
    reads=CALIBRATION_FILES,
    writes=["results/calibration/events.csv", "results/calibration/coverage.csv"],
)
plan.add(
    "calibration_section",
    "pipeline.calibration.section:write",
    reads=["results/calibration/coverage.csv"],
    writes=["results/calibration/section.html"],
)
