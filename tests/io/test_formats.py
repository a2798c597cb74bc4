import io
import random
import socket
import subprocess
import sys
import urllib.request

import astropy.units as u
import numpy as np
import pandas as pd
import pytest
from astropy.table import MaskedColumn, QTable, Table

from flareseis import Event, InputError, read_events
from flareseis.io import grid

EVENTS = (
    Event("A", kink_period="246 ± 6 s", kink_damping_time="> 600 s", length="180 Mm"),
    Event("B", kink_period="378 ± 12 s", length="290 Mm"),
)
ASTROPY_FORMATS = [
    "ascii.ecsv",
    "ascii.mrt",
    "ascii.ipac",
    "ascii.latex",
    "ascii.aastex",
    "fits",
    "votable",
]
CDS_COLUMNS = """\
Byte-by-byte Description of file: loops.dat
--------------------------------------------------------------------------------
   Bytes Format Units   Label     Explanations
--------------------------------------------------------------------------------
       1  A1    ---     Name      Loop
   3-  5  F3.1  min     P         Period
   7-  9  F3.1  min   e_P         Its error
      11  A1    ---   l_tau       Limit flag
  12- 14  I3    10s     tau       ?=-99 Damping time
  16- 17  I2    10+4km  L         Length
--------------------------------------------------------------------------------
"""
CDS_ROWS = "A 4.1 0.1 > 60 18\nB 6.3 0.2  -99 29\n"
TEXTS = {
    "cds": CDS_COLUMNS + CDS_ROWS,
    "vizier": "#RESOURCE=x\n#Title: P and L of loops\n\nName\tP\te_P\tl_tau\ttau\tL\n"
    " \tmin\tmin\t \ts\t10+3km\n-\t-----\t---\t-\t---\t---\nA\t4.100\t0.100\t>\t600\t180\n"
    "B\t6.300\t0.200\t \t \t290\n",
    "markdown": "Our loops:\n\n| **Name** | $P$ (min) | τ (s) | `L_Mm` |\n|:--|--:|:-:|---|\n"
    "| A | 4.1 ± 0.1 | >600 | 180 |\n| B | 6.3 ± 0.2 | | 290 |\n| **Mean** | 5.2 | | 235 |\n",
    "spaces": "# name P (min) tau (s) L (Mm)\nA 4.1±0.1 >600 180\nB 6.3±0.2 nan 290\n",
    "tabular": r"""\begin{table}\caption{$P$ & $L$}
\begin{tabular}{l@{\,}cccl} \hline\hline
 & \multicolumn{2}{c}{Times} & & \\ \cline{2-3}
Name & $P$ & $\tau_{\rm d}$ & $L$ & Ref. \\ % as measured
 & (min) & [s] & (Mm) & \\
(1) & (2) & (3) & (4) & (5) \\ \hline
\textbf{A} & $4.1\pm0.1$ & $>600$ &
   $1.8\times10^{2}$ & A\&A \\[2pt]
% C & 1 & 2 & 300 & \\
B & $6.3 \pm 0.2$\tablenotemark{a} & \nodata & 290 & \\ \hline
\end{tabular}\end{table}""",
    "deluxetable": r"""\begin{deluxetable*}{lccc}[t]
\tablecaption{Loops}
\tablehead{
\colhead{Event} & \colhead{Period} &
\colhead{Damping time} & \colhead{Loop length} \\
\colhead{} & \colhead{(min)} & \colhead{(s)} & \colhead{(Mm)}
}
\colnumbers
\startdata
\cutinhead{Active regions}
A & $4.1\pm0.1$ & $\gtrsim$600 & 180 \\
B & $6.3\pm0.2$ & \ldots & 290
\enddata
\tablecomments{None & more}
\end{deluxetable*}""",
    "pasted rows": r"""Name & $P$ (min) & $\tau$ (s) & $L$ (Mm) \\ \hline
A & $4.1\pm0.1$ & $>600$ & 180 \\
B & $6.3\pm0.2$ & -- & 290""",
}


def typed_table():
    table = Table({"name": ["A", "B"]})
    table["kink_period"] = np.array([4.1, 6.3], "f4") * u.min
    table["e_kink_period"] = [6, 12] * u.s
    table["l_kink_damping_time"] = MaskedColumn([">", "<"], mask=[False, True])
    table["kink_damping_time"] = MaskedColumn([600, 77], mask=[False, True], unit="s")
    table["length"] = [180.0, 290.0] * u.Mm
    return table


def written(kind):
    file = io.StringIO() if kind.startswith("ascii") else io.BytesIO()
    table = typed_table()
    if kind == "ascii.mrt":  # whose writer cannot format 32-bit floats
        table["kink_period"] = [4.1, 6.3] * u.min
    table.write(file, format=kind)
    return file.getvalue()


@pytest.fixture(autouse=True)
def nothing_remote(monkeypatch):
    def fail(*arguments, **keywords):
        pytest.fail("the reader tried to open a socket or a URL")

    monkeypatch.setattr(socket, "socket", fail)
    monkeypatch.setattr(urllib.request, "urlopen", fail)


@pytest.mark.parametrize("kind", ASTROPY_FORMATS)
def test_astropy_formats_are_told_by_content(read, kind):
    assert read(written(kind)).rows == EVENTS


@pytest.mark.parametrize("kind", TEXTS)
def test_published_forms(read, kind):
    assert read(TEXTS[kind], mode="kink").rows == EVENTS


def test_cds_data_with_the_readme_beside_it(tmp_path):
    other = CDS_COLUMNS.replace("loops.dat", "other.dat").replace("min", "s  ")
    (tmp_path / "ReadMe").write_text(f"Title\n{'=' * 80}\n{other}\n{CDS_COLUMNS}Note (1): none\n")
    (tmp_path / "loops.dat").write_text(CDS_ROWS)
    assert read_events(tmp_path / "loops.dat", mode="kink").rows == EVENTS


def test_logarithmic_units(read):
    columns = CDS_COLUMNS.replace("10+4km  L ", "[cm-3]  Ne")
    [event] = read(columns + "A 4.1 0.1 > 60 10\n", mode="kink")
    assert event.electron_density == (1e10, None)


def test_a_digit_outside_its_fixed_column_is_refused(read):
    cds = read(CDS_COLUMNS + "A 4.1 0.1 > 60118\n", mode="kink")
    ipac = read("|name|kink_period_s|\n|char|       double|\n    A1234567890.123\n")
    assert all("outside the declared columns" in table.problems[0].message for table in (cds, ipac))


def test_tables_in_memory_and_streams():
    table = typed_table()
    frame = pd.DataFrame(
        {
            "P (s)": [246, 378],
            "P err (s)": pd.array([6, 12], "Int64"),
            "tau": ["> 10 min", None],
            "L": [180 * u.Mm, 290 * u.Mm],
        },
        index=["A", "B"],
    )
    streams = io.StringIO(TEXTS["markdown"]), io.BytesIO(written("fits"))
    for source in (table, QTable(table), frame, frame.rename_axis("name"), *streams):
        assert read_events(source, mode="kink").rows == EVENTS
    with pytest.raises(InputError, match="not list"):
        read_events([1])


def test_savetxt():
    file = io.StringIO()
    np.savetxt(file, [[4.1, np.inf], [6.3, np.nan]], header="kink_period_min kink_damping_time_s")
    first, second = read_events(io.StringIO(file.getvalue())).rows
    assert (str(first.kink_damping_time), second.measurements) == (
        "undamped",
        {"kink_period": (378, None)},
    )


def test_a_title_and_a_unit_that_disagree():
    with pytest.raises(InputError, match="another unit"):
        read_events(Table({"kink_period_s": [4] * u.min}))


def test_votable_number_that_astropy_would_mask(read):
    (problem,) = read(written("votable").replace(b">180<", b">180,5<")).problems
    assert "180,5" in problem.message


@pytest.mark.parametrize("kind", ["csv", "frame", *ASTROPY_FORMATS])
def test_row_limit_is_inclusive_in_every_format(read, kind, monkeypatch):
    def attempt():
        if kind == "frame":
            return read_events(pd.DataFrame({"kink_period_s": [1, 2]}))
        return read("title\nkink_period,x\ns,\n1,\n# c\n2,\n" if kind == "csv" else written(kind))

    monkeypatch.setattr(grid, "MAX_ROWS", 2)
    assert len(attempt()) == 2
    monkeypatch.setattr(grid, "MAX_ROWS", 1)
    with pytest.raises(InputError, match="limit of 1 rows"):
        attempt()


def votable(data, prologue="", table=""):
    return (
        f'<?xml version="1.0"?>{prologue}<VOTABLE version="1.3"><RESOURCE><TABLE {table}>'
        f'<FIELD name="kink_period" datatype="double" unit="s"/><DATA>{data}</DATA>'
        "</TABLE></RESOURCE></VOTABLE>"
    )


def test_only_the_file_itself_is_opened(read, tmp_path):
    other = tmp_path / "other.csv"
    other.write_text("kink_period_s\n3\n")
    address = other.as_uri()
    for kind in ("BINARY", "BINARY2", "FITS"):
        with pytest.raises(InputError, match="only the file itself"):
            read(votable(f'<{kind}><STREAM href="{address}"/></{kind}>'))
    entity = f'<!DOCTYPE VOTABLE [<!ENTITY x SYSTEM "{address}">]>'
    with pytest.raises(InputError, match="entities"):
        read(votable("<TABLEDATA><TR><TD>&x;</TD></TR></TABLEDATA>", entity))
    with pytest.raises(InputError, match="only local files"):
        read_events(address)
    with pytest.raises(InputError, match="no header"):
        read(address)


def test_votable_cannot_declare_its_way_past_the_limits(read):
    with pytest.raises(InputError, match="limit of 200,000 rows"):
        read(votable("<TABLEDATA/>", table='nrows="300000"'))
    with pytest.raises(InputError, match="arrays past the limit"):
        read(votable("<TABLEDATA/>").replace('unit="s"', 'arraysize="1000x1000"'))


def test_damaged_files_give_rows_or_an_input_error(read):
    rng = random.Random(4)
    for content in [*TEXTS.values(), *map(written, ASTROPY_FORMATS)]:
        data = content.encode() if isinstance(content, str) else content
        for _ in range(12):
            start = rng.randrange(len(data))
            damaged = data[:start] + bytes(rng.choices(b"{}\\&|<>\n 0-", k=2)) + data[start + 3 :]
            try:
                assert read(damaged, mode="kink").rows
            except InputError as error:
                assert "events.csv: " in str(error)


def test_plain_csv_loads_no_table_machinery():
    script = """
import io, sys
from flareseis import read_events
read_events(io.StringIO("name,kink_period_min,length_Mm,Date\\na,4 +- 1,200,x"))
print([name for name in ("astropy.table", "astropy.io.ascii", "pandas") if name in sys.modules])
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "[]"
