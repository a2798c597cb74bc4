"""The report's section "Beyond the paper": measurement errors, and gas pressure."""

from flareseis.pipeline.audit.verdicts import SUBSTANTIAL, percent, spread
from flareseis.pipeline.beyond.periods import preferences
from flareseis.pipeline.formulas import plain_symbol
from flareseis.pipeline.report.rendering import embedded, render
from flareseis.pipeline.task import Task
from flareseis.profiles import SMOOTH_PROFILES

_SHARED = {"contrast": "the contrast", "alfven_speed_km_s": "v_Ai"}


def write(task: Task) -> None:
    result = task.read_json("inference")
    exact = task.read("solutions")
    # The posterior is that of the built-in profiles, so formulas are left out of the comparison.
    if (is_built_in := exact.profile.isin(SMOOTH_PROFILES)).any():
        exact = exact[is_built_in]
    averaged = result["averaged"]
    comparison = []
    for key, label in _SHARED.items():
        errors = spread([averaged[key]["p16"], averaged[key]["p84"]])
        profiles = spread(exact[key].dropna())
        comparison.append(
            {
                "label": label,
                "profiles": percent(profiles),
                "errors": percent(errors),
                "narrow": errors < SUBSTANTIAL,
            }
        )
    temperatures = task.read("temperatures")
    measured = task["two_mode_event.kink_period_s"], task["beyond.kink2_period_s"]
    preferred = preferences(temperatures, *measured)
    section = render(
        __file__,
        result=result,
        assumed=percent(task["beyond.assumed_relative_error"]),
        comparison=comparison,
        narrow=percent(SUBSTANTIAL),
        temperatures=temperatures.to_dict("records"),
        measured=measured,
        preferred=preferred,
        findings=task.read("findings").to_dict("records"),
        damping_image=embedded(task.path("damping_figure")),
        symbol=plain_symbol,
        temperature_image=embedded(task.path("temperature_figure")),
        image=embedded(task.path("posterior")),
    )
    task.write_text("section", section)
