"""Tables in the forms of public catalogues and journals, and the traps in them."""

import io
import random
import zipfile
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from astropy.io import fits
from openpyxl import Workbook
from openpyxl.styles import Font

from flareseis import Event, InputError, infer, invert, read_events


def measured(table):
    assert not table.problems
    return [{key: str(x) for key, x in event.measurements.items()} for event in table]


TWO_LOOPS = [
    {"kink_period": "270 s", "length": "210000 km"},
    {"kink_period": "366 s", "length": "330000 km"},
]


@pytest.mark.parametrize(
    ("title", "first", "second"),
    [
        ("harmonic", "1", "2"),
        ("Mode number", "1.0", "2.0"),
        ("HARMONIC_NO", "", "2nd"),
        ("Harmonic", "fundamental", "first overtone"),
        ("mode", "fundamental kink", "kink, second harmonic"),
    ],
)
def test_an_overtone_gives_the_speed_of_its_fundamental(read, title, first, second):
    text = f"{title};P (s);tau (s);L (Mm)\n{first};260;;200\n{second};130;;200\n"
    table = read(text, mode="kink", defaults={"contrast": 3})
    speeds = [each.solutions[0]["alfven_speed_km_s"] for each in invert(table, "step")]
    assert speeds == pytest.approx([2 * 200e3 / 260 * (2 / 3) ** 0.5] * 2, rel=1e-4)
    assert measured(read_events(table.to_pandas())) == measured(table)


@pytest.mark.parametrize(
    "text",
    [
        "harmonic,kink_period_s\n4,100",
        "harmonic,kink_period_s\nhigh,100",
        "harmonic,kink3_period_s\n2,100",
        "harmonic,kink_period_s,sausage_period_s\n2,100,10",
        "harmonic,kink_period_s,kink_gaussian_time_s\n2,100,300",
        "mode,kink_period_s\nsausage,100",
        "mode,kink_period_s\n2,100",
    ],
)
def test_a_mode_that_cannot_be_applied_is_a_bad_row(read, text):
    title = text.partition(",")[0]
    assert f"--column '{title}=unused'" in read(text).problems[0].message
    assert len(read(text, columns={title: "unused"})) == 1


def test_a_row_names_its_own_mode_and_any_column_can_be_the_harmonic(read):
    table = read("mode,n,P (s)\nkink,3,90\nSausage,1,9", mode="kink", columns={"n": "harmonic"})
    assert measured(table) == [{"kink3_period": "90 s"}, {"sausage_period": "9 s"}]
    with pytest.raises(InputError, match="count from 1"):
        read("harmonic,kink_period_s\n0,200\n1,100")


@pytest.mark.parametrize(
    ("others", "title", "quantity"),
    [
        ("x", "Radius (solRad)", "radius"),
        ("Teff", "Radius (Mm)", "radius"),
        ("Rise time (min)", "Decay time (min)", "kink_damping_time"),
        ("tau_rise", "tau_decay (s)", "kink_damping_time"),
        ("KIC", "decay_time_min", "kink_damping_time"),
    ],
)
def test_a_stars_radius_and_a_flares_decay_wait_to_be_named(read, others, title, quantity):
    text = f"{others},{title},Period (min)\n4,0.31,7.5\n"
    table = read(text, mode="kink")
    assert measured(table) == [{"kink_period": "450 s"}]
    assert any(f"--column '{title}={quantity}'" in note for note in table.notes)
    assert quantity in read(text, mode="kink", columns={title: quantity})[0].measurements


def test_a_decay_time_with_no_sign_of_a_flare_is_the_damping_time(read):
    (event,) = read("Period (s),Decay time (s),Radius (Mm)\n200,600,2", mode="kink")
    assert (event.kink_damping_time.value, event.radius.value) == (600, 2000)


def test_a_stellar_flare_is_told_which_prior_to_widen():
    event = Event(kink_period="58 +- 3 min", length="60 +- 3 Mm", contrast="10 +- 1")
    (advice,) = (x for x in infer(event, "step").warnings if "To widen it" in x)
    low, high = map(float, advice.split("=")[1].split()[0].split(":"))
    name = advice.split("--prior ")[1].split("=")[0]
    summary = infer(event, "step", priors={name: (low, high)}).summary()
    assert summary.alfven_speed_km_s[0] == pytest.approx(2 * 60e3 / 3480 * 0.55**0.5, rel=0.03)


def test_quality_and_mass_density(read):
    text = "name,Period (s),Q,Length (Mm),Mass density (kg/m3)\nA,270,2.667,210,2e-12\n"
    table = read(text, mode="kink", defaults={"contrast": 3})
    assert table[0].kink_damping_time is None
    assert any("Q=kink_quality" in note for note in table.notes)
    assert invert(table[0], "step").solutions[0]["field_gauss"] == pytest.approx(20.1, abs=0.05)
    (event,) = read(text, mode="kink", columns={"Q": "kink_quality"})
    assert event.kink_damping_time.value == pytest.approx(720, abs=0.1)


@pytest.mark.parametrize(
    ("quality", "time"), [("3 +- 0.4", "300 ± 50 s"), ("> 3", "> 300 s"), ("3", "300 s")]
)
def test_the_forms_of_a_quality_carry_over(read, quality, time):
    assert (
        str(Event(sausage_period="100 +- 10 s", sausage_quality=quality).sausage_damping_time)
        == time
    )
    (event,) = read(
        f"P (s),tau/P\n100 +- 10,{quality}", mode="kink", defaults={"kink_damping_time": "9 s"}
    )
    assert str(event.kink_damping_time) == time


def test_a_quality_that_plays_no_part_is_noted():
    event = Event(kink_period="100 s", kink_damping_time="300 s", kink_quality=9.4, contrast=3)
    assert any("makes tau/P 3" in note for note in invert(event, "sine").notes)


@pytest.mark.parametrize("null", ["999.", "999", "999.0"])
def test_a_declared_null_is_compared_as_a_number(read, null):
    rule = "-" * 80
    text = f"""Byte-by-byte Description of file: t.dat
{rule}
   Bytes Format Units   Label     Explanations
{rule}
   1-  5  F5.1  s       P_kink    Period
   7- 12  F6.2  Mm      length    ?={null} Loop length
{rule}
270.0 210.00
366.0 999.00
"""
    assert measured(read(text)) == [TWO_LOOPS[0], {"kink_period": "366 s"}]


def fits_bytes(unit):
    file = io.BytesIO()
    fits.HDUList([fits.PrimaryHDU(), unit]).writeto(file)
    return file.getvalue()


@pytest.mark.parametrize(("scale", "zero"), [(1, 0), (0.5, 0), (1, 100), (2, 10)])
def test_a_fits_null_is_the_stored_value(read, scale, zero):
    stored = np.array([(210 - zero) / scale, 999], dtype=np.int16)
    unit = fits.BinTableHDU.from_columns(
        [
            fits.Column("kink_period", "E", unit="s", array=[270, 366]),
            fits.Column("length", "I", unit="Mm", null=999, array=stored),
        ]
    )
    cards = f"{'TSCAL2  =':<10}{scale:>20}".ljust(80) + f"{'TZERO2  =':<10}{zero:>20}".ljust(80)
    data, end = fits_bytes(unit), b"END".ljust(240)
    before, _, after = data.rpartition(end)
    table = read(before + cards.encode() + end[:80] + after)
    assert measured(table) == [TWO_LOOPS[0], {"kink_period": "366 s"}]


@pytest.mark.parametrize(("form", "null"), [("F6.1", "NaN"), ("F6.1", "999.0"), ("I6", "999")])
def test_an_ascii_fits_table_with_nulls(read, form, null):
    columns = [
        fits.Column("kink_period", "F6.1", unit="s", array=[270, 366]),
        fits.Column("length", form, unit="Mm", null=null, array=[210, 777]),
    ]
    written = b"777" if form == "I6" else b"777.0"
    data = fits_bytes(fits.TableHDU.from_columns(columns))
    table = read(data.replace(written, null.encode().rjust(len(written))))
    assert measured(table) == [TWO_LOOPS[0], {"kink_period": "366 s"}]


def votable(field, cell):
    return (
        '<?xml version="1.0"?><VOTABLE version="1.4"><RESOURCE><TABLE>'
        f'<FIELD name="kink_period" datatype="float" unit="s"/><FIELD {field}/><DATA><TABLEDATA>'
        f"<TR><TD>270</TD><TD>{cell}</TD></TR></TABLEDATA></DATA></TABLE></RESOURCE></VOTABLE>"
    )


@pytest.mark.parametrize(
    ("kind", "cell"), [("short", 130000), ("unsignedByte", 300), ("float", "1e40"), ("float", "x")]
)
def test_a_votable_cell_that_does_not_fit_its_type_is_a_bad_row_in_every_thread(kind, cell):
    text = votable(f'name="length" datatype="{kind}" unit="km"', cell)
    with ThreadPoolExecutor(4) as pool:
        tables = list(pool.map(lambda _: read_events(io.StringIO(text)), range(12)))
    assert all("does not fit its type" in table.problems[0].message for table in tables)


def test_votable_text_is_not_cut_short(read):
    (event,) = read(votable('name="length" datatype="char" arraysize="2" unit="Mm"', 256))
    assert event.length.value == 256e3


@pytest.mark.parametrize("unit", ["log(cm**-3)", "dex(cm-3)", "log10(cm^-3)"])
def test_logarithmic_units(read, unit):
    field = f'name="electron_density" datatype="double" unit="{unit}"'
    for text in (votable(field, 9.3), f"kink_period_s,n_e [{unit}]\n270,9.3"):
        assert read(text)[0].electron_density.value == pytest.approx(10**9.3)


def test_ecsv_rows_that_pass_for_comments_are_noted(read):
    header = "# %ECSV 1.0\n# ---\n# datatype:\n# - {name: name, datatype: string}\n"
    header += "# - {name: kink_period, unit: s, datatype: float64}\nname kink_period\n"
    table = read(header + '#1 256\n#2 270\n"#3" 300\n')
    assert [event.name for event in table] == ["#3"]
    assert "skipped as comments: 2" in table.notes[0]


@pytest.mark.parametrize(
    "mark", ["$^{a}$", r"\tablefootmark{b}", r"$^{\dagger}$", r"$^{\rm a,b}$", "*", "$^{(c)}$", "ᵃ"]
)
def test_footnote_marks_are_dropped(read, mark):
    text = f"$P$ (s){mark} & $L${mark} (Mm) \\\\\n270{mark} & 210 \\\\\n366 & 330{mark} \\\\\n"
    assert measured(read(text, mode="kink")) == TWO_LOOPS


@pytest.mark.parametrize("cell", ["4^m", "27^2", "4.5 (1)", "1,200(50)"])
def test_what_may_be_more_than_a_mark_is_refused(read, cell):
    assert read(f"name;kink_period_s\nA;{cell}").problems


def test_errors_in_the_last_digits():
    draw = random.Random(0)
    for _ in range(200):
        value, error = draw.randint(1000, 9999), draw.randint(1, 999)
        places, power = draw.choice([0, 1, 2, 4]), draw.choice([0, 1])
        text = f"{value / 10**places:.{places}f}({error}){'e1' * power} s"
        size = 10.0 ** (power - places)
        assert Event(kink_period=text).kink_period == pytest.approx((value * size, error * size))


@pytest.mark.parametrize(
    "text",
    [
        "Quantity,A,B\nKink period (s),270,366\nLoop length (Mm),210,330\n",
        "Table 2\n;A;B\nP (min);4,5;6,1\nL (Mm);210;330\n",
        "| | A | B |\n|--|--|--|\n| P (s) | 270 | 366 |\n| L (Mm) | 210 | 330 |\n",
        "name,unit,A,B\nkink_period,s,270,366\nlength,Mm,210,330\n",
        "<table><tr><td><td>A<td>B<tr><td>P (s)<td>270<td>366<tr><td>L (Mm)<td>210<td>330</table>",
    ],
)
def test_a_table_with_a_column_for_each_event(read, text):
    table = read(text, mode="kink")
    assert (measured(table), [event.name for event in table]) == (TWO_LOOPS, ["A", "B"])


def test_a_column_of_errors_is_not_taken_for_an_event(read):
    with pytest.raises(InputError, match="'Error' is not an event"):
        read("Quantity,Value,Error\nKink period (s),270,6\nLength (Mm),210,10\n")


def test_a_saved_web_page(read):
    page = """<!DOCTYPE html><html><style>td {}</style><table><tr><td>Menu<td>
    <table><tr><th>Date<th><i>P</i> (s)<th>&tau;<sub>d</sub> (s)
    <th>n<sub>e</sub> (cm<sup>&minus;3</sup>)
    <tr><td rowspan=2>May<td>270 &plusmn; 6<td>720<sup>a</sup><td>2&times;10<sup>9</sup>
    <tr><td>366<script>1</script><td colspan="2">&mdash;</table></table>"""
    table = read(page, mode="kink")
    first = {
        "kink_period": "270 ± 6 s",
        "kink_damping_time": "720 s",
        "electron_density": "2e9 cm-3",
    }
    assert measured(table) == [first, {"kink_period": "366 s"}]
    assert [event.extra["Date"] for event in table] == ["May", "May"]


def test_damaged_web_pages_and_votables_raise_only_input_errors():
    draw = random.Random(1)
    page = "<table><tr><th>kink_period_s<th rowspan=2>x<tr><td colspan=1>270<sup>a</sup></table>"
    outcomes = set()
    for text in [page, votable('name="length" datatype="int" unit="km"', 130000)] * 100:
        start, size = draw.randrange(len(text)), draw.randrange(12)
        damage = draw.choice(["", "<", "<![", "&#", "<tr>", "</table>", "<TD>", "0"])
        try:
            read_events(io.StringIO(text[:start] + damage + text[start + size :]))
            outcomes.add("read")
        except InputError:
            outcomes.add("refused")
    assert outcomes == {"read", "refused"}


def workbook_with(extra_xml, sheet):
    """A sheet of two loops and an empty one, with more rows in the sheet of this number."""
    book, file, changed = Workbook(), io.BytesIO(), io.BytesIO()
    for row in (["kink_period_s", "length_Mm"], [270, 210], [366, 330]):
        book.active.append(row)
    book.active["XFD1048576"].font = Font(bold=True)
    book.create_sheet("light curve")["A1"] = "flux"
    book.save(file)
    with zipfile.ZipFile(file) as old, zipfile.ZipFile(changed, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            part = old.read(name)
            if name.endswith(f"sheet{sheet}.xml"):
                part = part.replace(b"</row>", b"</row>" + extra_xml, 1)
            new.writestr(name, part)
    return changed.getvalue()


def test_a_far_styled_cell_and_another_long_sheet_do_not_matter(read):
    assert measured(read(workbook_with(b"<row><c><v>1</v></c></row>" * 300_000, 2))) == TWO_LOOPS


def test_millions_of_empty_cells_are_passed_over_or_refused(read):
    empty = b"<c/>" * 15_000
    assert measured(read(workbook_with((b"<row>" + empty + b"</row>") * 300, 2))) == TWO_LOOPS
    with pytest.raises(InputError, match="limit of 4,000,000 cells"):
        read(workbook_with((b"<row>" + empty + b"<c><v>1</v></c></row>") * 300, 2))
