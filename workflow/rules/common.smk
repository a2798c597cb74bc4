# The checked settings, where files go, and the helpers of the rules.

from functools import partial

from flareseis.pipeline import stamps
from flareseis.pipeline.ingredients import of_kind
from flareseis.pipeline.project import existing_outputs, job_params, plain_errors

with plain_errors():
    SETTINGS = PROJECT.settings(config)  # by dotted key
config = SETTINGS.nested()  # now complete, with numbers as numbers
OUTPUT = Path(config["output_dir"]).expanduser()

CAPTIONS = FOLDER / "workflow/report"
FIGURES = sorted(caption.stem for caption in CAPTIONS.glob("fig[0-9]*.rst"))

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


def further_sections(*stages):
    """A stage outside the paper has a section in the report if it is asked for, or up to date."""
    for stage in stages:
        if hasattr(rules, stage):  # a workflow that imports this one may leave it out
            (section,) = getattr(rules, f"{stage}_section").output
            if is_target(getattr(rules, stage)) or stamps.is_current(section, SETTINGS):
                yield section


def distrust_doubtful_outputs():
    """See flareseis/pipeline/stamps.py. A job on a cluster node leaves the files alone."""
    if workflow.is_main_process:
        with plain_errors():
            for file in stamps.backdate_doubtful(existing_outputs(workflow.rules)):
                logger.warning(f"{file} is not as computed, and counts as out of date.")
            for each in workflow.rules:
                if of_kind("function", each.params):
                    stamps.backdate_incomplete(each.output)


def accept_touched_outputs():
    for job in workflow.dag.finished_jobs if workflow.touch else ():
        stamps.stamp(job.output, job.input, job.params)


onsuccess:
    accept_touched_outputs()
