import contextlib
import random

import numpy as np
import pytest
from astropy import units
from astropy.table import MaskedColumn
from reference_values import TANH

from flareseis import (
    Formula,
    InputError,
    Layer,
    ModeNotFoundError,
    Tabulated,
    kink_frequency,
    sausage_frequency,
)
from flareseis.profiles.read import read_profile

EDGE = Formula(TANH, 10)
R, DENSITY = [0, 1, 2, 4], [10, 9.5, 6, 2]


def sampled(profile, count, noise=0, seed=0, **options):
    r = np.linspace(0, profile.outer_edge, count)
    scatter = 1 + noise * np.random.default_rng(seed).normal(size=count)
    return Tabulated(r, profile.density(r, 20) * scatter, **options)


def test_the_sausage_mode_converges_to_the_formulas():
    omega = [sausage_frequency(sampled(EDGE, count), 20, 0.3) for count in (11, 41, 161, 641)]
    errors = np.abs(omega / sausage_frequency(EDGE, 20, 0.3) - 1)
    assert (errors[1:] < errors[:-1] / 30).all()
    assert errors[-1] < 1e-9


def test_a_rough_table_has_the_mode_of_its_own_interpolant():
    with pytest.warns(UserWarning, match="levelled"):
        table = sampled(EDGE, 30, noise=0.01)
    same = Formula(lambda x, p: table.rise(x), 1)
    assert sausage_frequency(table, 20, 0.3) == pytest.approx(
        sausage_frequency(same, 20, 0.3), rel=1e-8
    )


@pytest.mark.parametrize("profile", [EDGE, Layer("linear", 0.3)], ids=["tanh", "linear"])
def test_the_kink_is_that_of_the_sampled_profile(profile):
    table, radius = sampled(profile, 161), profile.outer_edge
    omega = kink_frequency(table, table.contrast, 0.3 * radius) / radius
    expected = kink_frequency(profile, 20, 0.3)
    assert (omega.real, omega.imag) == pytest.approx((expected.real, expected.imag), rel=1e-4)


def test_the_kink_is_refused_where_the_fits_differ_by_more_than_was_asked():
    with pytest.warns(UserWarning, match="levelled"):
        strict, lax = (
            sampled(EDGE, 161, 0.01, seed=1, kink_tolerance=share) for share in (0.01, 0.5)
        )
    with pytest.raises(ModeNotFoundError, match=r"differ by .* kink_tolerance allows 1 %"):
        kink_frequency(strict, 20, 0.3)
    assert kink_frequency(lax, 20, 0.3) == pytest.approx(kink_frequency(EDGE, 20, 0.3), rel=0.03)


def test_the_kink_needs_points_across_the_edge():
    with pytest.raises(ModeNotFoundError, match="2 points across its edge"):
        kink_frequency(Tabulated(R, DENSITY), 5, 0.3)
    assert np.isnan(kink_frequency(Tabulated(R, DENSITY), 5, [0.3, 1], on_failure="nan")).all()


def test_noise_does_not_bias_the_contrast():
    with pytest.warns(UserWarning, match="levelled"):
        contrasts = [sampled(Formula(TANH, 30), 200, 0.01, seed).contrast for seed in range(10)]
    assert np.mean(contrasts) == pytest.approx(20, rel=0.005)


def test_units_and_order_do_not_matter():
    table = Tabulated(R[::-1] * units.Mm, DENSITY[::-1] * units.cm**-3)
    assert (table.contrast, table.radius, table.notes) == (5, 4 * units.Mm, ())
    assert table.density([0, 0.25, 0.5, 1], table.contrast) == pytest.approx([1, 0.95, 0.6, 0.2])
    assert Tabulated([0 * units.km, 2 * units.Mm], [3, 1]).radius == 2 * units.Mm
    assert Tabulated([0, 1], [11, 9] * units.dex(units.cm**-3)).contrast == pytest.approx(100)


@pytest.mark.parametrize(
    ("r", "density", "note"),
    [
        ([0, 1, 2, 3, 4], [10, 9.5, 6, np.nan, 2], "1 of 5 points lack a value.*point 4"),
        ([0, 1, 2, 3, 4], MaskedColumn([10, 9.5, 6, 99, 2], mask=[0, 0, 0, 1, 0]), "lack a value"),
        ([0, 1, 2, 2, 4], [10, 9.5, 6.1, 5.9, 2], "averaged, first r = 2"),
        ([0, 1, 1.9, 2, 4], [10, 9.5, 5.9, 6.1, 2], "levelled"),
        ([0.5, 1, 2, 4], DENSITY, "uniform inside the first point, r = 0.5"),
    ],
)
def test_small_flaws_are_mended_and_named(r, density, note):
    with pytest.warns(UserWarning, match=note):
        table = Tabulated(r, density)
    assert len(table.notes) == 1
    assert table.density([0, 0.5], table.contrast) == pytest.approx([1, 0.6])


@pytest.mark.parametrize(
    ("r", "density", "message"),
    [
        (R, [10, 5, 8, 2], "strays from that by 19 %.*at r = 1"),
        (R, DENSITY[::-1], "must fall .* from 2 at r = 0 to 10 at r = 4"),
        ([0, 2, 2, 4], DENSITY, "r = 2 is repeated"),
        ([-1, 1, 2, 4], DENSITY, "distance from the axis, got -1"),
        (R, [10, 9, 1, 0], "positive and finite, got 0 at r = 4"),
        (R, [10, 2], "4 points, but density has 2"),
        ([1], [1], "at least two"),
        (R, list("abcd"), "real numbers"),
        ([R], [DENSITY], "one column"),
        (DENSITY * units.cm**-3, R * units.km, "the order is r, then density"),
    ],
)
def test_large_flaws_are_refused(r, density, message):
    with pytest.raises(InputError, match=message):
        Tabulated(r, density)


@pytest.mark.filterwarnings("ignore:.*not valid UTF-8")
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        "# µ\n0 10\n1  9.5 # core\n\n2 6\n4.0D0 2\n",
        "Loop 3\r\nr,density\r\n-,-\r\n0,10,\r\n1, 9.5,\r\n2,6,\r\n4,2,\r\n",
        "r (Mm);n\n0;10\n1;9,5\n2;6\n4;2",
        "0\t10\n1\t9,5\n2\t6\n4\t2\n",
        "0 10\n1 9,5\n2 6\n4 2\n",
        'density,r\n"10","0"\n"9,5",1\n6,2\n2,4\n',
    ],
)
def test_files_as_people_write_them(tmp_path, text, encoding):
    (path := tmp_path / "loop.txt").write_bytes(text.encode(encoding))
    assert [column.tolist() for column in read_profile(path)[:2]] == [R, DENSITY]
    assert Tabulated.from_file(path).contrast == 5


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("r,n\n", "no rows"),
        ("0,10\n1,9,3\n", "row 2: 3 cells in a table of 2 columns"),
        ("r,n\nabout 0,10\n1,9\n2,1", "row 2, column 'r': 'about 0' is not a number"),
        ("0,1\n1,9\n", r"loop.txt: the density must fall"),
        ("PK\0\0x", "not a text table"),
        (None, "cannot read"),
    ],
)
def test_bad_files_are_named(tmp_path, text, message):
    if text:
        (tmp_path / "loop.txt").write_text(text)
    with pytest.raises(InputError, match=message):
        Tabulated.from_file(tmp_path / "loop.txt")


def test_random_files_are_read_or_refused_but_never_crash(tmp_path):
    rng, path, read = random.Random(0), tmp_path / "loop.txt", 0
    for _ in range(400):
        path.write_text("".join(rng.choices([*'0123.,; \t\n"e-#', "1 2\n"], k=rng.randint(0, 9))))
        with contextlib.suppress(InputError):
            r, density, _ = read_profile(path)
            assert len(r) == len(density) > 0
            read += 1
    assert read > 20
