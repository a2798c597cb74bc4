"""Do the two kink periods of the two-mode event tell a hot loop from a cold one?

The periods are added in turn to the three times that the paper fits. Each multiplies the odds of
hot over cold by the change that it makes in the ratio of their evidences.
"""

import numpy as np
import pandas as pd

from common.columns import uncertainty_of
from common.event import measurements
from flareseis.events.event import Event
from flareseis.pipeline.formulas import choice_named
from flareseis.pipeline.task import Task, run
from flareseis.quantities import TEMPERATURE
from flareseis.seismology.inference.infer import infer


def main(task: Task) -> None:
    """For each profile, and for `all` of them as equally likely beforehand."""
    record = measurements(task)
    periods = {"kink_period_s": record.pop("kink_period_s")}
    periods["kink2_period_s"] = task["beyond.kink2_period_s"]
    hot = {TEMPERATURE: task["beyond.flare_temperature_MK"]}
    before = _hot_over_cold(task, record, hot)
    tables = []
    for key, period in periods.items():
        record[key] = period
        after = _hot_over_cold(task, record, hot)
        factor = np.exp(after.log - before.log)
        error = factor * np.sqrt(after.variance + before.variance)
        columns = {"period": key, "period_s": period, "odds_factor": factor}
        tables.append(pd.DataFrame(columns | {uncertainty_of("odds_factor"): error}))
        before = after
    task.write("odds", pd.concat(tables).reset_index(), digits=3)


def _hot_over_cold(task: Task, record: dict[str, float], hot: dict[str, float]) -> pd.DataFrame:
    heated, cold = _log_evidences(task, record | hot), _log_evidences(task, record)
    return pd.DataFrame({"log": heated.log - cold.log, "variance": heated.variance + cold.variance})


def _log_evidences(task: Task, record: dict[str, float]) -> pd.DataFrame:
    choices = {"seed": task["beyond.seed"], "relative_error": task["beyond.assumed_relative_error"]}
    profiles = [choice_named(name, task["formulas"]) for name in task["two_mode_event.profiles"]]
    models = infer(Event.from_record(record), profiles, **choices).to_dict()["models"]
    keys = ["profile", "log_evidence", "log_evidence_error", "probability"]
    table = pd.DataFrame(models, columns=keys).set_index("profile").astype(float)
    each = pd.DataFrame({"log": table.log_evidence, "variance": table.log_evidence_error**2})
    each.loc["all"] = np.log(np.exp(each.log).mean()), (table.probability**2 * each.variance).sum()
    return each


if __name__ == "__main__":
    run(main, snakemake)  # type: ignore[name-defined]
