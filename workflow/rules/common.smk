# The checked settings, where files go, and the helpers of the rules.

from functools import partial

from common import prechecks
from common.variants import files_to_compare
from flareseis.pipeline import earlier_rules
from flareseis.pipeline.planner import Planner
from flareseis.pipeline.project import command_line_overrides, plain_errors

with plain_errors():
    SETTINGS = PROJECT.settings(config, *command_line_overrides())  # by dotted key
config = SETTINGS.nested()  # now complete, with numbers as numbers
OUTPUT = Path(config["output_dir"]).expanduser()

CAPTIONS = FOLDER / "workflow/report"
FIGURES = sorted(caption.stem for caption in CAPTIONS.glob("fig[0-9]*.rst"))
MEASUREMENTS = [key for key in SETTINGS.select(["two_mode_event"]) if key.endswith(("_s", "_km"))]
STAGES = ["beyond", "calibration", "light_curves", "events"]  # each may add to the report
ASKED_FOR = set()  # the stages that this run's targets name

# Every time-dependent run is set beside the series.
TIME_DEPENDENT = ["series", "time_dependent"]


pathvars:
    results=str(OUTPUT / "results"),
    figures=str(OUTPUT / "figures"),
    logs=str(OUTPUT / "results/logs"),
    benchmarks=str(OUTPUT / "results/benchmarks"),


PLANNER = Planner(PROJECT, SETTINGS, rules)

# settings("rule", *config_keys, precheck=None, **data) is the input that a rule's script runs on.
settings = PLANNER.settings_file
uses = partial(earlier_rules.uses, PROJECT, SETTINGS)  # for users' rules of earlier releases


def figure(name):
    """A figure's two files. Those of the paper enter --report with their captions."""
    png = f"<figures>/{name}.png"
    if name in FIGURES:
        png = report(png, caption=str(CAPTIONS / f"{name}.rst"), category="Figures")
    return [png, f"<figures>/{name}.pdf"]


def template(name):
    return local(str(PROJECT.file(f"workflow/templates/{name}.html")))


def asked_for(stage):
    """A target's input: the stage's section. The report then waits for that section too."""

    def section(wildcards):
        ASKED_FOR.add(stage)
        return getattr(rules, f"{stage}_section").output

    return section


def further_sections():
    """A stage outside the paper has a section in the report if it is asked for, or up to date."""
    for stage in STAGES:
        if PLANNER.rule(f"{stage}_section"):
            (section,) = getattr(rules, f"{stage}_section").output
            if stage in ASKED_FOR or not PLANNER.out_of_date([section]):
                yield section


def printed_numbers(wildcards):
    """Where each stands in our tables, and the inputs that it feels. Its value is not passed on."""
    return [
        {key: number[key] for key in ("id", "table", "rows", "column", "take") if key in number}
        | {"inputs": [key for key in INPUTS if key in number["settings"]]}
        for number in CLAIMS["numbers"]
    ]


def variants_results(wildcards):
    ASKED_FOR.add("variants")
    with plain_errors():
        return files_to_compare(VARIANTS)
