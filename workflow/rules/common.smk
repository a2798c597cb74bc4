# The checked settings, where files go, and the helpers of the rules.

from functools import partial

from snakemake.io import is_callable

from flareseis.pipeline.project import job_params, plain_errors
from flareseis.pipeline.reruns import Records

RECORDS = Records.of(workflow)  # from here on, our stamps say what is out of date
with plain_errors():
    SETTINGS = PROJECT.settings(config)  # by dotted key
config = SETTINGS.nested()  # now complete, with numbers as numbers
OUTPUT = Path(config["output_dir"]).expanduser()

CAPTIONS = FOLDER / "workflow/report"
FIGURES = sorted(caption.stem for caption in CAPTIONS.glob("fig[0-9]*.rst"))
MEASUREMENTS = [key for key in SETTINGS.select(["two_mode_event"]) if key.endswith(("_s", "_km"))]
STAGES = ["beyond", "calibration", "light_curves", "events"]  # each may add to the report

# Every time-dependent run is set beside the series.
TIME_DEPENDENT = ["series", "time_dependent"]


pathvars:
    results=str(OUTPUT / "results"),
    figures=str(OUTPUT / "figures"),
    logs=str(OUTPUT / "results/logs"),
    benchmarks=str(OUTPUT / "results/benchmarks"),


# uses("module:function", *config_keys, screen=None, **data) gives a rule's params.
uses = partial(job_params, SETTINGS)


def figure(name):
    """A figure's two files. Those of the paper enter --report with their captions."""
    png = f"<figures>/{name}.png"
    if name in FIGURES:
        png = report(png, caption=str(CAPTIONS / f"{name}.rst"), category="Figures")
    return [png, f"<figures>/{name}.pdf"]


def is_target(proxy):
    return proxy.rule.name in workflow.dag_settings.targets


def further_sections():
    """A stage outside the paper has a section in the report if it is asked for, or up to date."""
    for stage in STAGES:
        if hasattr(rules, stage):  # a workflow that imports this one may leave it out
            (section,) = getattr(rules, f"{stage}_section").output
            if is_target(getattr(rules, stage)) or not RECORDS.out_of_date([section]):
                yield section


def outdated_parts(wildcards):
    """What the report must mark. Snakemake asks again just before the job, once all else has run."""
    files = [file for file in rules.report.rule.input if not is_callable(file)]
    return RECORDS.out_of_date([*files, *further_sections()])
