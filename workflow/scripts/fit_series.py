"""Fit one of the series that the config lists."""

from common.series_fits import write_fit
from flareseis.pipeline.task import Task, run
from flareseis.timeseries.fit import File, Fitter
from flareseis.timeseries.read import Reading
from flareseis.timeseries.result import chosen_modes


def main(task: Task) -> None:
    options = dict(task.data["options"])
    del options["file"]
    mode, envelope = options.pop("mode", None), options.pop("envelope", None)
    components = options.pop("components", len(chosen_modes(mode)) if mode else 1)
    fitter = Fitter(Reading(**options), components, envelope)
    write_fit(task, fitter.outcome(File(task.data["name"], task.path("series"))))


if __name__ == "__main__":
    run(main, snakemake)  # type: ignore[name-defined]
