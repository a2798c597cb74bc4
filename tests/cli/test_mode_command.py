import json

import pytest
from synthetic_loops import KnownLoop, beta_of

from flareseis import PowerLaw, kink_frequency, sausage_frequency
from flareseis.cli.main import main


def modes(words, capsys):
    assert main(["mode", *words.split(), "--format", "json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_times_in_seconds_take_the_radius_as_the_outer_edge(capsys):
    loop = KnownLoop("sine", 0.5, 20, 0.2)
    sizes = f"--length 50Mm --radius {loop.size.radius_km}km --alfven-speed 8e5m/s"
    rows = modes(f"--profile sine --steepness 0.5 --contrast 20 {sizes}", capsys)
    assert [row["mode"] for row in rows] == ["sausage", "kink"]
    for row in rows:
        assert (row["period_s"], row["damping_time_s"]) == pytest.approx(loop.times(row["mode"]))


def test_a_resistive_kink(capsys):
    [row] = modes("kink --steepness 5 --contrast 20 --kR 0.3 --reynolds 1e4", capsys)
    expected = kink_frequency(PowerLaw(5), 20, 0.3, 1e4)
    assert complex(row["omega_real"], row["omega_imag"]) == pytest.approx(expected)


def test_a_trapped_mode_has_no_damping_time(capsys):
    [row] = modes("sausage --profile step --contrast 100 --kR 1", capsys)
    assert (row["omega_imag"], row["damping_time_over_period"]) == (0, None)


def test_a_thin_loop_has_only_a_sausage_mode(capsys):
    assert [row["mode"] for row in modes("--steepness 3 --contrast 9 --kR 0", capsys)] == [
        "sausage"
    ]


@pytest.mark.parametrize(
    ("words", "status", "cause"),
    [
        ("--kR 0.1", 2, "needs --steepness"),
        ("--steepness 3", 2, "either --kR"),
        ("--steepness nan --kR 0.1", 2, "mu must be"),
        ("--steepness 3 --length 40Mm", 2, "need --radius"),
        ("--steepness 3 --kR 0.1 --radius 4Mm --alfven-speed 650", 2, "650 has no unit"),
        ("--steepness 3 --kR 0.1 --temperature 9MK", 2, "needs --alfven-speed"),
        ("--steepness 3 --kR 0.1 --profile sine --formula x", 2, "only one of"),
        ("kink --steepness 3 --kR 0", 2, "kR must be above 0"),
        ("sausage --steepness 3 --kR 1 --reynolds 1e5", 2, "kink mode only"),
        ("kink --profile inverse-parabolic --steepness 1.5 --kR 0.1", 1, "no kink mode"),
    ],
)
def test_refusals(words, status, cause, capsys):
    assert main(["mode", *words.split(), "--contrast", "10"]) == status
    assert cause in capsys.readouterr().err


def test_a_hot_loops_harmonic(capsys):
    loop = KnownLoop("power", 16, 27, 0.3, 470, temperature_MK=10)
    sizes = f"--length 50Mm --radius {loop.size.radius_km}km --alfven-speed 470km/s"
    [row] = modes(
        f"kink --steepness 16 --contrast 27 {sizes} --temperature 1e7K --harmonic 2", capsys
    )
    assert (row["period_s"], row["damping_time_s"]) == pytest.approx(loop.times("kink2"))
    assert (row["kR"], row["beta"]) == pytest.approx((0.6, beta_of(10, 470)))


def test_a_formula_and_a_table_with_its_own_contrast(capsys, tmp_path):
    table = tmp_path / "mine.txt"
    table.write_text("".join(f"{r / 80} {10 - 9 * (r / 80) ** 3}\n" for r in range(81)))
    expected = sausage_frequency(PowerLaw(3), 10, 0.1).real
    for words in ("--formula x^p --steepness 3 --contrast 10", f"--tabulated {table}"):
        [row] = modes(f"sausage --kR 0.1 {words}", capsys)
        assert row["omega_real"] == pytest.approx(expected, rel=1e-4)
