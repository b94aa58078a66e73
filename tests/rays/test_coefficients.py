"""Plane-wave and head-wave coefficients, and the coeff command."""

import io
import json
import math

import numpy as np
import pytest
from ray_checks import energy_error, random_medium

from seistools import InputError, head_wave_coefficients, interface_coefficients, surface_motion
from seistools.rays.coefficients import energy_fractions

UPPER, LOWER = (5.8, 3.2, 2.6), (6.4, 3.6, 2.85)


def rows(result):
    return np.genfromtxt(io.StringIO(result.stdout), delimiter=",", names=True, dtype=None, encoding=None)


def test_energy_flux_is_conserved():
    assert energy_error(seed=1, count=200) < 1e-12
    beside_critical = math.degrees(math.asin(UPPER[1] / UPPER[0])) + np.array([-1e-9, -1e-5, 1e-9])
    assert sum(energy_fractions(UPPER, None, beside_critical, "SV").values()) == pytest.approx(1, abs=1e-12)


def motion_and_stress(medium, p, shear, down):
    vp, vs, density = medium
    eta = down * np.conj(np.sqrt(medium[shear] ** -2 - p * p + 0j))
    x, z = (vs * eta * down, -vs * p * down) if shear else (vp * p, vp * eta)
    rigidity = density * vs**2
    normal = (density * vp**2 - 2 * rigidity) * (p * x + eta * z) + 2 * rigidity * eta * z
    return np.array([x, z, rigidity * (eta * x + p * z), normal])


@pytest.mark.parametrize("seed", range(12))
def test_waves_keep_motion_and_stress_continuous(seed):
    generator = np.random.default_rng(seed)
    near, far, angle = random_medium(generator), random_medium(generator), generator.uniform(0, 89)
    shear = int(bool(near[1]) and seed % 2)
    p = math.sin(math.radians(angle)) / near[shear]
    gap = motion_and_stress(near, p, shear, 1)
    for name, value in interface_coefficients(near, far, [angle], "SV" if shear else "P").items():
        medium, sign = (near, -1) if name.startswith("reflected") else (far, 1)
        gap = gap - sign * value * motion_and_stress(medium, p, int(name.endswith("SV")), sign)
    slips = not (near[1] and far[1])
    assert np.abs(gap[slips:]).max() < 1e-12


def test_normal_incidence_follows_the_impedances():
    one, two = UPPER[0] * UPPER[2], LOWER[0] * LOWER[2]
    values = interface_coefficients(UPPER, LOWER, [0.0])
    assert values["reflected_P"] == pytest.approx((two - one) / (two + one))
    assert values["transmitted_P"] == pytest.approx(2 * one / (two + one))
    assert values["reflected_SV"] == 0


def test_equal_media_reflect_nothing_even_at_grazing_incidence():
    values = interface_coefficients(UPPER, UPPER, [0, 45, 90])
    assert np.abs(values["reflected_P"]).max() < 1e-14
    assert values["transmitted_P"] == pytest.approx(1)


def test_surface_motion_matches_knopoff():
    (vp, vs, _), angles = UPPER, np.linspace(0, 89, 30)
    for wave, speed in (("P", vp), ("SV", vs)):
        p = np.sin(np.radians(angles)) / speed
        a, b = (np.conj(np.sqrt(v**-2 - p * p + 0j)) for v in (vp, vs))
        bend = vs**-2 - 2 * p * p
        scale = speed / vs**2 / (bend**2 + 4 * p * p * a * b)
        expected = (2 * a * bend, 4 * p * a * b) if wave == "P" else (-4 * p * a * b, 2 * b * bend)
        motion = surface_motion(UPPER, angles, wave)
        assert motion["Z"] == pytest.approx(scale * expected[0], abs=1e-12)
        assert motion["R"] == pytest.approx(scale * expected[1], abs=1e-12)
    assert surface_motion(UPPER, [30], "SH")["T"] == pytest.approx(2)


def test_head_waves_of_sound_and_of_sh_have_closed_forms():
    cosine = math.sqrt(1 - (1.5 / 2) ** 2)
    assert head_wave_coefficients((1.5, 0, 1), (2, 0, 1.8)) == {
        "PPP": pytest.approx(2 * 1.5 / (1.8 * 2 * cosine))
    }
    cosine = math.sqrt(1 - (UPPER[1] / LOWER[1]) ** 2)
    expected = 2 * LOWER[1] * LOWER[2] / (UPPER[1] * UPPER[2] * cosine)
    assert head_wave_coefficients(UPPER, LOWER)["SH"] == pytest.approx(expected, rel=1e-8)


def test_a_head_wave_is_the_product_of_a_transmission_in_and_one_out():
    near, far = (2.0, 1.1, 2.0), (6.0, 3.4, 2.7)
    found = head_wave_coefficients(near, far)
    assert len(found) == 9
    for name in set(found) - {"SH"}:
        first, along, last = ({"P": (0, "P"), "S": (1, "SV")}[letter] for letter in name)
        critical = math.degrees(math.asin(near[first[0]] / far[along[0]]))
        inward = interface_coefficients(near, far, [critical], first[1])[f"transmitted_{along[1]}"]
        cosine = math.cos(math.radians(90 - 1e-5))
        outward = interface_coefficients(far, near, [90 - 1e-5], along[1])[f"transmitted_{last[1]}"] / cosine
        assert abs(found[name]) == pytest.approx(abs(inward * outward)[0] / 2, rel=1e-5)
    assert head_wave_coefficients(far, near) == {}


@pytest.mark.parametrize(
    "medium", [(5, 4.5, 2), (0, 0, 1), (5, 3, -1), (5, 3), (1500, 0, 1000), (5, math.nan, 2)]
)
def test_impossible_media_are_refused(medium):
    with pytest.raises(InputError, match=r"medium|material"):
        interface_coefficients(medium, LOWER, [0])


def test_command_tabulates_both_sides(run, tmp_path):
    table = rows(run("coeff", "maguire", "--from", "both", "--angles", "0:90:15", "--plot", "z.png"))
    assert len(table) == 2 * 7 * (4 + 4 + 2)
    assert table["energy_fraction"].sum() == pytest.approx(2 * 7 * 3)
    late = table[
        (table["from"] == "above") & (table["outgoing"] == "reflected_SH") & (table["angle_deg"] == 75)
    ]
    assert late["amplitude"] == pytest.approx(1) and 0 < late["phase_deg"] < 180
    assert (tmp_path / "z.png").stat().st_size > 10_000


def test_command_gives_the_surface(run):
    given = ("coeff", "--upper", "6.35,3.67,2.8", "--angles", "0", "--incident", "p", "--format", "json")
    assert json.loads(run(*given, "--kind", "free-surface").stdout)[0]["real"] == -1
    assert json.loads(run(*given, "--kind", "surface-motion").stdout)[0]["amplitude"] == 2


def test_command_gives_head_waves_against_the_velocity_ratio(run, tmp_path):
    more = ("--ratios", "0.2,0.9", "--poisson", "0.15,0.35", "--plot", "h.svg")
    table = rows(run("coeff", "maguire", "--kind", "head-waves", *more))
    assert len(table[table["vp_ratio"] == 0.2]) == 9
    assert set(table["wave"][table["vp_ratio"] == 0.9]) == {"PPP", "PPS", "SPP", "SPS"}
    assert table["critical_angle_deg"][0] == pytest.approx(math.degrees(math.asin(0.2)))
    assert (tmp_path / "h.svg").exists()
    none = run("coeff", "--upper", "8,4.6,3.3", "--lower", "2,1,2", "--kind", "head-waves")
    assert len(none.stdout.splitlines()) == 1 and "no head wave" in none.stderr


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((), "either MODEL"),
        (("maguire", "--interface", 2), "no --interface 2"),
        (("maguire", "--angles", 91), "0 to 90"),
        (("maguire", "--ratios", 0.5), "does not apply"),
        (("--upper", "5,3,2"), "--lower"),
        (("--upper", "1.5,0,1", "--lower", "5,3,2", "--incident", "sv"), "fluid"),
        (("maguire", "--kind", "head-waves", "--poisson", "0.6,0.2"), "Poisson"),
    ],
)
def test_command_refuses(refused, arguments, cause):
    assert cause in refused("coeff", *arguments)
