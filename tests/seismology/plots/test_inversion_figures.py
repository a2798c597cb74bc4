import io

import numpy as np
import pytest

from flareseis import Event, PowerLaw, invert
from flareseis.io.figures import journal_style
from flareseis.seismology.inversion.result import Inversion
from flareseis.seismology.plots.curves import curve_figure, event_figure, two_step_figure

CURVE = {
    "steepness": [1, 10, 100],
    "contrast": [60, 30, 26],
    "alfven_speed_km_s": [400, 640, 700],
    "kink_damping_time_s": [40, 250, 2000],
}
POWER = PowerLaw(1)
SAUSAGE = {"sausage_period": "15 s", "sausage_damping_time": "90 s"}


def drawn(draw, *arguments):
    with journal_style():
        figure = draw(*arguments)
        figure.savefig(io.BytesIO(), dpi=30)
    return figure


def test_each_projection_is_flat_in_one_direction():
    *shadows, curve = (
        line.get_data_3d() for line in drawn(curve_figure, CURVE, POWER).axes[0].lines
    )
    assert np.array(curve).tolist() == [[0, 1, 2], CURVE["contrast"], CURVE["alfven_speed_km_s"]]
    assert np.array_equal(np.ptp(shadows, axis=2) == 0, np.eye(3))


def test_two_step_figure_marks_the_solution_and_the_measurement():
    solution = {key: column[1:2] for key, column in CURVE.items()}
    upper, lower, right = drawn(two_step_figure, CURVE, solution, 250, POWER).axes
    crosses = [axes.lines[1].get_xydata().tolist() for axes in (upper, right, lower)]
    assert crosses == [[[10, 30]], [[10, 640]], [[10, 250]]]
    assert (right.lines[0].get_linestyle(), lower.lines[2].get_ydata()[0]) == ("-.", 250)


@pytest.mark.parametrize(
    ("measured", "profile", "panels"),
    [
        (SAUSAGE, "power", 2),
        (SAUSAGE, "step", 1),
        (SAUSAGE | {"kink_damping_time": "1 s", "length": "40 Mm", "radius": "4 Mm"}, "sine", 3),
        ({"kink_period": "256 s", "kink_damping_time": "870 s"}, "linear", 2),
        ({"sausage_period": "25 s"}, "sine", 1),
    ],
)
def test_event_figure_for_every_status(measured, profile, panels):
    result = invert(Event("loop", **measured), profile)
    figure = drawn(event_figure, result.to_dict())
    title = f"loop: {result.status}" + ", with warnings" * bool(result.warnings)
    assert (figure.get_suptitle(), len(figure.axes)) == (title, panels)


def title_of(name):
    result = Inversion(name, "error", [f"row 2: '$\\bad$ {name}' is no number"]).to_dict()
    return drawn(event_figure, result).texts[-1]


def test_names_stay_text_and_legible_in_any_script():
    assert title_of("$\\frac{$ é\n Юж").get_text() == "$\\frac{$ é\\n Юж: error"
    # In its own letters if a font has them, and else spelled out.
    assert title_of("耀斑").get_text() in ("耀斑: error", "YaoBan: error")


@pytest.mark.parametrize("name", [12 * "A long name ", 40 * "WM0"])
def test_a_long_name_keeps_both_ends_and_stays_on_the_figure(name):
    title = title_of(f"First {name} last")
    text = " ".join(title.get_text().split())
    assert text.startswith("First")
    assert text.endswith("last: error")
    box = title.get_window_extent()
    assert 0 <= box.x0 < box.x1 <= title.figure.bbox.x1


def test_a_figure_drawn_over_another_is_the_same_as_a_new_one():
    """Otherwise an event's picture would depend on its neighbours in the table."""

    def pixels(figure):
        figure.canvas.draw()
        return np.array(figure.canvas.buffer_rgba())

    first, second = (
        invert(Event(name=name, sausage_period_s=15, sausage_damping_time_s=tau), profile).to_dict()
        for name, tau, profile in [("A long name " * 9, 900, "power"), ("B", 40, "linear")]
    )
    with journal_style():
        pixels(spare := event_figure(first))
        assert event_figure(second, spare) is spare
        assert np.array_equal(pixels(spare), pixels(event_figure(second)))


def test_the_last_note_is_inside_the_figure():
    with journal_style():  # not saved, since matplotlib 3.10 then measures at the file's dpi
        figure = event_figure(invert(Event(sausage_period="15 s")).to_dict())
    notes = figure.axes[0].texts[0]
    assert 0 < notes.get_window_extent().y0 < 0.2 * figure.dpi
    figure.draw_without_rendering()
    assert 0 < notes.get_window_extent().y0 < 0.3 * figure.dpi
