import io

import pytest

from flareseis import InputError, read_events
from flareseis.events.measurement import Measurement as M

PERIOD, DAMPING, DENSITY = "kink_period", "kink_damping_time", "electron_density"


@pytest.mark.parametrize(
    ("titles", "cells", "key", "expected"),
    [
        ("P_s,P_plus_error_s,P_neg_error_s", "12,0.3,-0.2", PERIOD, M.asymmetric(12, 0.3, 0.2)),
        ("P (s),P err lo (s),P err hi (%)", "10,1,20", PERIOD, M.asymmetric(10, 2, 1)),
        ("P (s),E_P (s),e_P (s)", "10,2,1", PERIOD, M.asymmetric(10, 2, 1)),
        ("P (s),E_P (s),e_P (s)", "10,,1", PERIOD, M(10, 1)),
        ("P (s),E P (s),e P (s)", "10,2,1", PERIOD, M.asymmetric(10, 2, 1)),
        ("KINK_PERIOD_S,E_KINK_PERIOD_S", "10,1", PERIOD, M(10, 1)),
        ("P lower limit (s),P upper limit (s)", "14,17", PERIOD, M.between(14, 17)),
        ("tau (s),tau limit", "90,upper", DAMPING, M.at_most(90)),
        ("l_tau,tau (s),e_tau (s)", "≥,90,5", DAMPING, M.at_least(90)),
        ("l_tau,tau (s)", "~,90", DAMPING, M(90)),
        ("Decay time (min),Flux,l_Flux", "2,1,<", DAMPING, M(120)),
        ("P_kink (s),P_saus (s)", "100,15", "sausage_period", M(15)),
        ("P_s,log n_e (cm-3),log n_e err", "1,9,0.2", DENSITY, M.with_dex(1e9, 0.2)),
        ("P_s,N E (cm-3)", "1,1e9", DENSITY, M(1e9)),
        ("P_s,log10(n_e/m^-3)", "1,15 ± 0.2", DENSITY, M.with_dex(1e9, 0.2)),
        ("P_s,Density contrast,contrast_err", "1,3,0.5", "contrast", M(3, 0.5)),
        ("P_s,T (MK),e_T (MK)", "1,10,2", "temperature", M(10, 2)),
        ("P_s,temperature_k", "1,1.2e7 ± 10%", "temperature", M(12, 1.2)),
        ("P_s,Temperature (10^6 K)", "1,8-12", "temperature", M.between(8, 12)),
        ("P_s,logT,e_logT", "1,7,0.1", "temperature", M.with_dex(10, 0.1)),
        ("P_s,log(T/K),T (MK)", "1,7,10", "temperature", M(10)),
        ("P_s,T (MK),log T_ext", "1,10,6", "external_temperature", M(1)),
        ("P_s,T (s),T_e (MK)", "1,10,6", "temperature", None),
        ("P_s,Kink2 period (min),kink2_period_err_s", "1,2,6", "kink2_period", M(120, 6)),
        ("P_kink (s),P_kink2 (s),tau_saus3 (s)", "9,5,inf", "kink2_period", M(5)),
        ("kink_period_s,P (min),e_P (min)", "100,3,1", PERIOD, M(100)),
    ],
)
def test_titles(read, titles, cells, key, expected):
    [event] = read(f"{titles}\n{cells}", mode="kink").rows
    assert getattr(event, key) == expected


@pytest.mark.parametrize(
    ("titles", "cells", "cause"),
    [
        ("tau (s),lim", "90,>", "column 'lim' marks a limit"),
        (",tau (s)", "<,90", "column 'column 1' marks a limit"),
        ("tau (s),tau_flag", "90,lower", "column 'tau_flag' marks a limit"),
        ("tau (s),is_lower_limit", "90,True", "marks a limit"),
        ("tau (s),tau_limit", "90,1", "which limit"),
        ("tau (s),tau lower limit (s)", "90,90", "both a value and a limit"),
        ("tau (s),tau undamped", "90,yes", "yet has a damping time"),
        ("P (s),P err plus (s)", "9,1", "one side only"),
        ("P (s),e_P (s)", "8-9,1", "range cannot have an error"),
        ("P (s),contrast", "9,0.5", "above 1"),
    ],
)
def test_doubtful_rows_are_refused_by_name(read, titles, cells, cause):
    assert cause in read(f"{titles}\n{cells}", mode="kink").problems[0].message


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("Date,Per\n2012,3", {}, "among 'Date', 'Per'; name one, as in --column"),
        ("Title\nDate;Per\n2012;3", {}, "among 'Date', 'Per'"),
        ("Date Per\n2012 3", {}, "among 'Date', 'Per'"),
        ("name,length_Mm,Period (s)\na,40,3", {}, "--mode kink or --mode sausage"),
        ("length_Mm,Kink perod (s)\n40,3", {}, "did you mean 'kink_period'"),
        ("Date,period\n2012,3", {"mode": "kink"}, "--column 'period=kink_period_s'"),
        ("P_min,P_max\n3,4", {"mode": "kink"}, "minimum or minutes"),
        ("P_s\n3", {"mode": "fluting"}, "mode must be"),
        ("P_s\n3", {"columns": {"Per": "kink_period"}}, "no column 'Per'; the columns are 'P_s'"),
        ("Per\n3", {"columns": {"Per": "speed"}}, "choose from"),
        ("Per\n3", {"columns": {"Per": "period_s"}}, "say whose"),
        ("Per\n3", {"columns": {"Per": "kink_period"}}, "no unit"),
        ("Per (min)\n3", {"columns": {"Per": "kink_period_s"}}, "is in 'min'"),
        ("Per\nmin\n3", {"columns": {"Per": "kink_period_s"}}, "another unit"),
        ("kink_period_s,length_arcsec\n3,50", {}, "--scale"),
        ("kink_period_s\n3", {"defaults": {"colour": 1}}, "colour"),
    ],
)
def test_faults_say_what_to_do(read, text, options, cause):
    with pytest.raises(InputError, match=cause):
        read(text, **options)


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("Per (min),Per err (s)\n2,6", {"Per": "kink_period"}),
        ("Per (min),e_Per (s)\n2,6", {"Per (min)": "kink_period"}),
        ("PER_min,per_err_s\n2,6", {"Per": "kink_period"}),
        ("kink_period_s,err,x,err\n120,6,1,2", {"column 2": "kink_period_err_s"}),
        ("Per,e_Per\n2,0.1", {"Per": "kink_period_min"}),
        ("Per,e_Per\nmin,s\n2,6", {"Per": "kink_period"}),
        ("# 171,dP\n120,6", {"171": "kink_period_s", "dP": "kink_period_err_s"}),
        ("kink_period_s,kink_period_err_s,Fit\n9,1,2 ± 0.1", {"Fit": "kink_period_min"}),
        ("kink_period_s,length,x\n120 ± 6,9,>", {"length": "unused", "x": "unused"}),
    ],
)
def test_chosen_columns(read, text, columns):
    [event] = read(text, columns=columns).rows
    assert event.measurements == {PERIOD: (120, 6)}


def test_width_and_name_need_choosing(read):
    text = "No.,P (s),Width (Mm)\n7,240,0.6"
    table = read(text, mode="kink")
    assert table[0].radius is None
    assert "--column 'Width (Mm)=diameter'" in table.notes[0]
    [event] = read(text, mode="kink", columns={"Width": "diameter", "No.": "name"})
    assert (event.name, event.radius, event.extra) == ("7", (300, None), {})


@pytest.mark.parametrize(
    "title",
    [
        "Wavelength",
        "strength",
        "radio",
        "constant",
        "kink_speed",
        "sausage_damping_rate",
        "kink4_period",
    ],
)
def test_no_hint_for_another_word(read, title):
    assert read(f"kink_period_s,{title}\n3,4").notes == (f"unused columns: {title!r}",)


def test_rows_without_measurements_are_skipped_and_not_filled(read):
    text = "name,kink_period_s,length_Mm\na,3,\nb,,\nc,4,50\nd,--,\n"
    table = read(text, defaults={"length": "100 arcsec"}, scale="700 km/arcsec")
    assert [(x.name, x.length.value) for x in table.rows] == [("a", 70_000), ("c", 50_000)]
    assert "skipped for having no measurement: rows 3, 5" in table.notes
    assert "length 70000 km fills the rows that lack it: 1 of 2" in table.notes


@pytest.mark.parametrize(
    ("title", "mode"),
    [("kink tau/P", "kink"), ("Kink τ / P", "kink"), ("sausage_tau/P", "sausage")],
)
def test_a_title_with_a_mode_and_tau_over_p_is_that_modes_quality(title, mode):
    (event,) = read_events(io.StringIO(f"{mode}_period_s,{title}\n100,3"))
    assert event.measurements[f"{mode}_damping_time"].value == 300
