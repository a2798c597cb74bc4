# What can be asked for by name. Any job's name works too, such as fig04, audit or report.


rule figures:
    """All twelve figures."""
    input:
        plan.targets([plan.writer[figure["file"]].name for figure in FIGURES]),


rule events:
    """Your event table: results, figures, and the report with their section."""
    input:
        event_targets("report"),


rule event_results:
    """Your event table's results and figures, without the paper."""
    input:
        event_targets("events_section"),


rule beyond:
    """The two-mode event with assumed errors, and the report with that section."""
    input:
        plan.targets(["beyond_section", "report"]),


rule calibration:
    """Coverage of the error bars on synthetic events, and the report with that section."""
    input:
        plan.targets(["calibration_section", "report"]),
