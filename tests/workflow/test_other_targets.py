"""The targets outside the paper, in throwaway projects."""

import json
import math

import pytest
from synthetic_loops import KnownLoop
from throwaway import ROOT

from common.batches import batches
from flareseis import read_events
from flareseis.events.event import Event

HOSTILE = "=<b>$x^$ {a}/../b"
HEADER = "name,sausage_period_s,sausage_damping_time_s\n"
FEW_CASES = "beyond: {assumed_temperatures_MK: [10]}\ncalibration: {events: 2}\n"


def report(project):
    return (project / "results/report.html").read_text(encoding="utf-8")


def test_events_reach_results_figures_and_the_report(project):
    rows = f"{HOSTILE},4.3,43\nbroken,soon,1\nquiet,25,\n"
    (project / "config/events.csv").write_text(HEADER + rows)
    project.edit("config/config.yaml", "profiles:", "events: {profile: power}\nprofiles:")
    assert "broken: row 3" in project.run("events", succeeds=False).splitlines()[-1]
    results = json.loads((project / "results/events/inversions.json").read_bytes())
    assert [result["status"] for result in results] == ["curve", "error", "under-determined"]
    assert project.table("events/inversions").name[0] == f"'{HOSTILE}"
    assert '<span class="badge close">Warning</span> The answer is for a thin loop' in report(
        project
    )
    assert (project / "figures/events_overview.png").exists()
    assert "=&lt;b&gt;$x^$ {a}/../b" in report(project)
    assert len(list((project / "figures/events").iterdir())) == 2
    assert project.pending() == set()

    # Out of date, the section leaves the report; and a deleted row takes its figure with it.
    (project / "config/events.csv").write_text(HEADER + "quiet,25,\n")
    assert project.jobs() == ["report"]
    assert "Your events" not in report(project)
    project.run("event_results")
    assert [file.name[:5] for file in (project / "figures/events").iterdir()] == ["quiet"]


def test_the_config_says_how_to_read_a_table_and_which_formula_to_fit(unbuilt):
    loop = KnownLoop("power", 6, 20, 0.3, 600, temperature_MK=8)
    (period, damping_time), radius = loop.times("sausage"), loop.size.radius_km
    table = (
        f"Date,Per. (s),tau (s),L (km),radius_km\n1998-07-14,{period},{damping_time},5e4,{radius}\n"
    )
    (unbuilt / "config/events.csv").write_text(table)
    (unbuilt / "config/config.yaml").write_text(
        "formulas: {mine: {formula: x^p, steepness_range: [2, 30]}}\n"
        "events:\n  profile: mine\n  mode: sausage\n  columns: {Per. (s): sausage_period}\n"
        "  defaults: {contrast: 20, temperature: 8 MK}\n"
    )
    unbuilt.run("gather_events")
    [row] = unbuilt.table("events/inversions").to_dict("records")
    assert (row["profile"], row["Date"]) == ("mine", "1998-07-14")
    assert loop.distance([row]) < 1e-5


def test_a_faulty_table_stops_only_the_events(project):
    (project / "config/events.csv").write_text("nothing,useful\n1,2\n")
    assert project.pending() == set()
    assert "events.csv" in project.run("events", succeeds=False)


def test_editing_a_row_recomputes_only_its_batch(unbuilt):
    table = HEADER + "".join(f"event {n},{10 + n},\n" for n in range(40))
    (unbuilt / "config/events.csv").write_text(table)
    settings = "--config", "events={profile: step}"
    assert len(unbuilt.jobs("gather_events", *settings)) > 3
    unbuilt.edit("config/events.csv", "event 7,17", "event 7,18")
    jobs = unbuilt.jobs("--dry-run", "gather_events", *settings)
    assert jobs == ["gather_events", "invert_events"]


def test_batches_are_small_and_stay_put():
    events = [Event(f"flare {n}", sausage_period="9 s") for n in range(1001)]
    before, after = batches(events[1:]), batches(events[::-1])
    assert max(map(len, after.values())) <= 128
    assert sum(map(len, after.values())) == 1001
    assert sum(after.get(name) != records for name, records in before.items()) <= 1


def test_beyond_and_calibration_add_their_sections(project):
    project.edit("config/config.yaml", "profiles:", f"{FEW_CASES}profiles:")
    project.run("beyond", "calibration")
    result = json.loads((project / "results/beyond/inference.json").read_bytes())
    assert result["measurements"]["kink_damping_time_err_s"] == pytest.approx(25)
    speed, exact = result["averaged"]["alfven_speed_km_s"], project.table("inversion/two_mode")
    assert speed["p16"] < exact.alfven_speed_km_s.item() < speed["p84"]
    assert list(project.table("calibration/coverage").events) == [2, 2, 2]
    assert "we <b>assume</b> 10 %" in report(project)
    assert "Calibration of the error bars" in report(project)
    cold, hot = project.table("beyond/temperature").itertuples()
    assert cold.alfven_speed_km_s == pytest.approx(exact.alfven_speed_km_s.item(), rel=1e-4)
    # By adaptive shooting, for the sine layer at 10 MK.
    assert (hot.alfven_speed_km_s, hot.kink_period_s) == pytest.approx((427.058, 107.761), rel=1e-4)
    quoted = f"| sine | {cold.alfven_speed_km_s:.0f} → {hot.alfven_speed_km_s:.0f} | "
    quoted += f"{cold.kink_period_s:.1f} → {hot.kink_period_s:.1f} | "
    quoted += f"{cold.kink2_period_s:.1f} → {hot.kink2_period_s:.1f} |"
    assert quoted in (ROOT / "docs/findings.md").read_text("utf-8")
    findings = project.table("beyond/audit/statements").set_index("id").verdict
    assert set(findings) == {"holds"} | {findings["ours.radius_is_the_outer_edge"]}
    assert "Neither kink period decides" in report(project)
    factors = project.table("beyond/odds").query("profile == 'sine'").odds_factor
    assert "{} {:.2f} | {:.2f} |".format(quoted, *factors) in (ROOT / "docs/findings.md").read_text(
        "utf-8"
    )
    assert project.unused_declarations() == []
    changes = "beyond={seed: 1}", "calibration={loops: hot}"
    assert project.pending("beyond", "calibration", "--config", *changes) == {
        *("beyond_inference", "beyond_figure", "beyond_section", "report"),
        *("beyond_odds", "own_audit"),
        *("calibrate", "calibration_coverage", "calibration_section"),
    }


def test_a_sweep_computes_each_value_once(project):
    sweep = "sweep={kink_damping_time_s: [250, 1]}"
    assert project.jobs("sweep", "--config", sweep) == [
        "sweep",
        *2 * ["sweep_point"],
        "sweep_table",
    ]
    hopeless, measured = project.table("sweep/solutions").itertuples()
    assert "1 s is out of reach" in hopeless.status
    assert (measured.key, measured.value, measured.status) == ("kink_damping_time_s", 250, "solved")
    assert measured.contrast == pytest.approx(project.table("inversion/two_mode").contrast.item())
    assert (hopeless.is_baseline, measured.is_baseline) == (False, True)
    assert (project / "figures/sweep/solutions.png").exists()
    more = project.jobs("sweep", "--dry-run", "--config", sweep, "sweep.radius_km=[3500]")
    assert more == ["sweep", "sweep_point", "sweep_table"]


def test_the_circle_closes_and_own_series_become_events(project):
    (project / "broken.csv").write_text("no,series\n")
    own = {HOSTILE: {"file": str(ROOT / "docs/flare.csv"), "start": "90 s", "mode": "sausage"}}
    own["broken"] = {"file": "broken.csv"}
    project.edit(
        "config/config.yaml", "profiles:", f"light_curves: {json.dumps({'own': own})}\nprofiles:"
    )
    project.run("light_curves")
    loops = project.table("light_curves/loops")
    assert len(loops) >= 3 and loops.went_in.between(0.8 * loops.p16, 1.2 * loops.p84).all()
    synthetic = (project / "results/light_curves/synthetic_flare.csv").read_bytes()
    assert synthetic == (ROOT / "docs/flare.csv").read_bytes()
    (event,) = read_events(project / "results/light_curves/events.csv")
    assert event.sausage_period.value == pytest.approx(10 * 2 * math.pi / 2.9639, rel=0.03)
    assert "=&lt;b&gt;$x^$ {a}/../b" in report(project) and "broken: error" in report(project)
    assert project.pending("light_curves", "--config", "light_curves.own.broken.time_unit=s") == {
        *("fit_series", "series_events", "light_curves_section", "report")
    }
