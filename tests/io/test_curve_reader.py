"""Tables and dispersion curves as people save them."""

import numpy as np
import pytest

from seistools import Curves, InputError, LimitError, SeistoolsWarning
from seistools.io.curves import parse_curves, read_curves
from seistools.io.table_reader import parse_table
from seistools.io.table_writer import format_table

CLEAN = Curves({"wave": "love", "mode": 0, "period_s": [0.1, 0.5], "phase_km_s": [0.1507, 0.42]})
SAVED = {
    "clean": "wave,mode,period_s,phase_km_s\nlove,0,0.1,0.1507\nlove,0,0.5,0.42\n",
    "case": '"Wave", "MODE", "Period (s)", "Phase Velocity (km/s)"\nL, 0, 0.1, 0.1507\n\nLOVE, 0, 0.5, 0.42',
    "semicolons": "sep=;\nWave;Period [s];c [m/s];\nlove;0,1;150,7;\n;;;\nlove;0,5;420;\n",
    "tabs": "Rivière, line 2\t\t\n\nwave\tfrequency_hz\tphase_m_s\nlove\t10\t150,7\nlove\t2\t420\n",
    "spaces": "3 May 2020\nFreq (Hz)  Phase (m/s)  wave\n---------\n10 150.7 love\n2 420 love # weak\n",
    "metadata": "site,A\nspacing,2\nwave,T,c\nlove,0.1,0.1507\nlove,0.5,0.42\n",
    "comment": "# picks\n# f c_m_s wave\n10 150.7 l\n# gap\n2 420 l\n",
    "units row": "wave,period,phase\n,ms,m/s\nlove,100,150.7\nlove,500,420\n",
    "wavelength": "wave,wavelength_m,phase_m_s\nlove,15.07,150.7\nlove,210,420\n",
    "joined": "wave,t,c\nlove,0.1,0.1507\nwave,t,c\nlove,0.5,0.42\n",
    "markdown": "| wave | t | c |\n|---|---|---|\n| love | 0.1 | 0.1507 |\n| love | 0.5 | 0.42 |\n",
    "quoted commas": 'wave,t,c\nlove,"0,1","0,1507"\nlove,"0,5","0,42"\n',
    "json columns": '{"wave": ["love", "love"], "period_s": [0.1, 0.5], "phase_km_s": [0.1507, 0.42]}',
    "surf96": "My picks\nSURF96 L C X 0 0.1 0.1507 0 8.5 extra\n\nsurf96 l c t 0 5.0E-01 0.42 0.0\n",
}


@pytest.mark.filterwarnings("ignore:a file that is not UTF-8")
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize("kind", SAVED)
def test_each_form_gives_the_clean_curves(tmp_path, kind, encoding):
    (tmp_path / "picks").write_bytes(SAVED[kind].replace("\n", "\r\n").encode(encoding))
    curves = read_curves(tmp_path / "picks")
    assert curves.period_s == pytest.approx(CLEAN.period_s, rel=1e-15)
    assert Curves({**curves, "period_s": CLEAN.period_s}) == CLEAN


@pytest.mark.parametrize("format", ["csv", "json", "table", "surf96"])
def test_written_curves_read_back(format):
    curves = Curves(
        {
            "wave": ["rayleigh", "rayleigh", "rayleigh", "love"],
            "mode": [0, 0, 1, 0],
            "period_s": [10, 10, 10, 0.0123456789],
            "phase_km_s": [3.1, 3.2, 4.123456789, np.nan],
            "group_km_s": [2.9, np.nan, -0.3, 3.3],
            "gamma_1_km": [1e-4, np.nan, 2e-5, 3e-3],
            "phase_error_km_s": [0.01, np.nan, 0.03, np.nan],
        }
    )
    assert parse_curves(format_table(curves, format)) == curves


def test_surf96_holds_q_as_gamma():
    table = {"wave": "love", "mode": 0, "period_s": 20, "group_km_s": 3, "q": 100, "q_error": 10}
    curves = parse_curves(format_table(table, "surf96"))
    assert (curves.gamma_1_km[0], curves.gamma_error_1_km[0]) == pytest.approx((np.pi / 6000, np.pi / 60000))


def test_an_error_takes_the_unit_of_its_value_and_other_columns_are_kept():
    curves = parse_curves('f,u_m_s,sigma,remark\n10,200,5,"two\nlines"\n5,300,6,ok\n', wave="love")
    assert curves.group_error_km_s.tolist() == [0.005, 0.006]
    assert curves.remark.tolist() == ["two lines", "ok"]


def test_a_missing_wave_is_said():
    with pytest.warns(SeistoolsWarning, match="taken as Rayleigh"):
        assert parse_curves("period,group\n10,3\n").branches() == [("rayleigh", 0)]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("10 3.1\n20 3.4\n", "no header"),
        ("10,3.1\nt,c\n20,3.4\n", "no header"),
        ("t,c\n", "no row of numbers"),
        ("t,c\n10,3,1\n20,3,4\n", "line 2 has 3 cells, but there are 2 columns; are there decimal commas"),
        ("t,c,u\n10,3.1,3\n20,3.4\n", "line 3 has 2 cells"),
        ("t,c\n10,3.1\n20,3.4x\n", "line 3: c must be a finite number, not '3.4x'"),
        ("t,c\n10,3.1\n#DIV/0!,3.4\n", "line 3: t must be a finite number"),
        ("t,c\n10,3.1\n-20,3.4\n", "line 3: t must be positive"),
        ("t,c\n10,-999\n", "line 2: c must be positive"),
        ("t,u\n10,0\n", "line 2: u must be positive, or blank"),
        ("t;c_m_s\n1;850\n2;1.250\n", "line 3: c_m_s must be in the unit that it names"),
        ("t,u_m_s\n10,3.1\n", "in the unit that it names"),
        ("t,c,error (%)\n10,3,2\n", "unknown unit '%'"),
        ("t,c\n10,310\n", "looks like m/s"),
        ("t\tc_m_s\n10\t1,250\n", "thousands or decimals"),
        ("t;c_m_s\n0,5;125.5\n", "one decimal mark"),
        ("t,velocity\n10,3\n", "phase or group"),
        ("t,c,u,error\n10,3,3,0.1\n", "whose error"),
        ("t,c,C\n10,3,4\n", "two columns"),
        ("t,c,phase\n10,3,4\n", "same quantity"),
        ("t,c (knots)\n10,3\n", "unknown unit 'knots'"),
        ("wavelength,c\n10,3\n", "wavelength has no unit"),
        ("wavelength_km,u\n10,3\n", "only with a phase velocity"),
        ("t,c,mode\n10,3,0.5\n", "line 2: mode must be a whole number"),
        ("t,c,wave\n10,3,p\n", "rayleigh or love"),
        ("SURF96 R C X 0 10 3.1 0.1\nSURF96 R C X 0 20\n", "line 2: expected SURF96"),
        ("SURF96 R C 0 10 3.1 0.1\n", "X or T"),
        ("layers:\n  - {vp: 8}\n", "earth model"),
        ("[" * 100_000, "nested"),
        ("[[10, 3]]", "name its columns"),
    ],
    ids=lambda value: value[:24],
)
def test_bad_curves_are_refused_with_the_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_curves(text, wave="love")


def test_tables_keep_names_as_text():
    table = parse_table(format_table({"station": np.array(["007", "=A1", "NA"]), "km": np.arange(3.0)}))
    assert table.texts("station").tolist() == ["007", "=A1", "NA"]
    assert table["km"].tolist() == [0, 1, 2]
    assert parse_table("distance\n10\n20\n")["distance"].tolist() == [10, 20]


@pytest.mark.parametrize(
    "text",
    ["t,c\n" + "1,1\n" * 1_000_001, "a," * 2000 + "\n" + "1," * 2000, "10," * 50_000],
    ids=["rows", "columns", "line"],
)
def test_limits(text):
    with pytest.raises(LimitError):
        parse_table(text)


def test_the_korean_picks(shared_data):
    curves = read_curves(shared_data / "curves" / "korea" / "nnall.dsp")
    assert [np.isfinite(curves[name]).sum() for name in ("phase_km_s", "group_km_s")] == [371, 65]
    assert (curves.period_s[0], curves.phase_km_s[0], curves.phase_error_km_s[0]) == (22.44, 3.7014, 0.1202)
