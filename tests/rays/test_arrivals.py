"""The ray generator, through the table of arrivals."""

import math
from collections import Counter

import numpy as np
import pytest
from ray_checks import CRUST, FOUR_LAYERS, TWO_LAYERS, fault
from scipy.optimize import brentq

from seistools import (
    InputError,
    LimitError,
    Model,
    PointSource,
    RaySelection,
    Receiver,
    interface_coefficients,
    ray_arrivals,
    surface_motion,
)

BLAST = PointSource.explosion(10, 1e15)


def table(model, source, distance, *, depth=0.0, end=60, cutoff=0.0, frequency=1.0, **filters):
    receiver, selection = Receiver(distance, 40, depth), RaySelection(**filters)
    return ray_arrivals(model, source, receiver, selection, end=end, cutoff=cutoff, frequency=frequency)


def row(found, name):
    (index,) = np.flatnonzero(found["ray"] == name)
    return {column: found[column][index] for column in found.table}


@pytest.mark.parametrize("depth", [0, 1e-6, 10, 29.999])
@pytest.mark.parametrize("distance", [90, 250])
def test_times_match_closed_forms(depth, distance):
    found = table(CRUST, PointSource.explosion(depth, 1e15), distance, p_only=True)
    down_and_up, cosine = 60 - depth, math.sqrt(1 - 0.75**2)
    assert row(found, "Pg")["time_s"] == pytest.approx(math.hypot(distance, depth) / 6, abs=1e-11)
    assert row(found, "PmP")["time_s"] == pytest.approx(math.hypot(distance, down_and_up) / 6, abs=1e-11)
    head = row(found, "Pn")
    assert head["time_s"] == pytest.approx(distance / 8 + down_and_up * cosine / 6, abs=1e-11)
    assert head["critical_distance_km"] == pytest.approx(down_and_up * 0.75 / cosine)
    assert head["refractor_distance_km"] == pytest.approx(distance - head["critical_distance_km"])
    assert (head["apparent_velocity_km_s"], head["code"], head["kind"]) == (8, "21", "head")
    assert (head["legs"], head["directions"]) == ("PPP", "dhu")


def test_a_source_on_the_moho_is_in_the_mantle_and_sends_pn():
    found = table(CRUST, PointSource.explosion(30, 1e15), 120, p_only=True, end=22)
    assert found["ray"].tolist() == ["Pn", "P"]
    assert found["time_s"] == pytest.approx([15 + 5 * math.sqrt(1 - 0.75**2), math.hypot(120, 30) / 6])


def test_amplitudes_match_closed_forms():
    found, scale = table(CRUST, BLAST, 40, p_only=True), 1e15 / (4 * math.pi * 2700 * 6000**3 * 1000)
    crust, mantle = (6.0, 3.5, 2.7), (8.0, 4.6, 3.3)
    for name, height in (("Pg", 10), ("PmP", 50)):
        angle = [math.degrees(math.atan2(40, height))]
        bounce = interface_coefficients(crust, mantle, angle)["reflected_P"][0] if name == "PmP" else 1
        motion, arrival = surface_motion(crust, angle), row(found, name)
        for key in "zr":
            ours = arrival[f"{key}_m_hz"] * np.exp(1j * math.radians(arrival[f"{key}_phase_deg"]))
            assert ours == pytest.approx(
                scale * bounce * motion[key.upper()][0] / math.hypot(40, height), rel=1e-8
            )


def brute_force(model, depth, receiver_depth, distance, end, bounces, waves):
    """The time of every path, found by following each one."""
    tops, speeds, times = [*model.tops, math.inf], {"P": model.vp, "S": model.vs}, []

    def follow(layer, up, z, legs, turns):
        for wave in waves:
            speed = speeds[wave][layer]
            if not speed or turns > bounces:
                continue
            if layer == model.layer_at(receiver_depth) and (z > receiver_depth if up else z < receiver_depth):
                times.append(travel_time([*legs, (abs(z - receiver_depth), speed)], distance))
            edge = tops[layer + (not up)]
            more = [*legs, (abs(z - edge), speed)]
            if edge < math.inf and travel_time(more, 0) <= end:
                follow(layer, not up, edge, more, turns + 1)
                if layer or not up:
                    if edge == receiver_depth and not up:
                        times.append(travel_time(more, distance))
                    follow(layer + (-1 if up else 1), up, edge, more, turns)

    layer = model.layer_at(depth)
    follow(layer, False, depth, [], 0)
    if depth > 0:
        follow(layer - (depth == tops[layer]), True, depth, [], 0)
    return Counter(round(time, 7) for time in times if time <= end)


def travel_time(legs, distance):
    h, v = np.transpose(legs)
    if not distance:
        return np.sum(h / v)
    p = brentq(lambda p: np.sum(h * p / np.sqrt(v**-2 - p * p)) - distance, 0, (1 - 1e-14) / v.max())
    return p * distance + np.sum(h * np.sqrt(v**-2 - p * p))


@pytest.mark.parametrize(
    ("depth", "receiver_depth", "bounces"),
    [
        (7.3, 0, 99),
        (0, 0, 99),
        (5, 0, 99),
        (2.1, 3.7, 99),
        (19, 5, 99),
        (1.2, 9.1, 99),
        (7.3, 0, 2),
        (5, 2.2, 3),
    ],
)
def test_multiplicities_match_brute_force(depth, receiver_depth, bounces):
    limit = {} if bounces == 99 else {"max_bounces": bounces}
    found = table(TWO_LAYERS, fault(depth, 1), 9, depth=receiver_depth, end=8.7, only="reflections", **limit)
    ours = Counter()
    for time, count, code in zip(found["time_s"], found["multiplicity"], found["directions"], strict=True):
        if code != "h":
            ours[round(float(time), 7)] += count
    assert ours == brute_force(TWO_LAYERS, depth, receiver_depth, 9, 8.7, bounces, "PS")
    assert max(ours.values()) > 1


def test_ray_3320_has_maguires_two_paths():
    family = table(FOUR_LAYERS, BLAST, 50, p_only=True, codes="3320")
    assert (family["code"].tolist(), family["multiplicity"].tolist()) == (["3320"], [2])
    paths = table(FOUR_LAYERS, BLAST, 50, names="pPmP,pu1PmPPv1P")
    assert paths["code"].tolist() == ["3320"] * 2
    assert sorted(paths["directions"]) == ["udduuudu", "uuddduuu"]
    both, one = (t["z_m_hz"] * np.exp(1j * np.radians(t["z_phase_deg"])) for t in (paths, family))
    assert both.sum() == pytest.approx(one[0], rel=1e-7)
    assert row(table(FOUR_LAYERS, BLAST, 150, p_only=True, codes="1221"), "Pn")["multiplicity"] == 1


def test_a_reflected_head_wave_may_run_at_either_bounce():
    found = table(CRUST, BLAST, 300, p_only=True, frequency=1e3)
    once, twice = row(found, "Pn"), row(found, "PnPmP")
    critical = [math.degrees(math.asin(0.75))]
    crust, mantle = (6.0, 3.5, 2.7), (8.0, 4.6, 3.3)
    echo = math.prod(interface_coefficients(crust, far, critical)["reflected_P"][0] for far in (mantle, None))
    spreading = (once["refractor_distance_km"] / twice["refractor_distance_km"]) ** 1.5
    assert twice["multiplicity"] == 2
    assert twice["z_m_hz"] == pytest.approx(2 * abs(echo) * spreading * once["z_m_hz"], rel=1e-5)


@pytest.mark.parametrize("seed", range(6))
def test_the_cutoff_loses_no_arrival_above_it(seed):
    generator = np.random.default_rng(seed)
    vp = generator.uniform(3.5, 8, 4)
    model = Model(generator.uniform(3, 8, 4), vp, vp / generator.uniform(1.6, 2, 4), 1.2 + 0.25 * vp)
    source = fault(generator.choice([0, model.tops[1], generator.uniform(0, 20)]), 1)
    everything, strong = (table(model, source, 30, end=12, cutoff=cutoff) for cutoff in (0, 3e-3))
    sizes = [
        dict(zip(t["time_s"].round(9), t["relative_amplitude"], strict=True)) for t in (everything, strong)
    ]
    assert len(strong) < len(everything) and strong["relative_amplitude"].min() >= 3e-3
    for time, size in sizes[0].items():
        assert sizes[1].get(time, min(size, 3e-3)) == pytest.approx(size, abs=1e-3)


def test_filters():
    everything = table(CRUST, BLAST, 150, end=45)
    heads, reflections = (
        table(CRUST, BLAST, 150, end=45, only=only) for only in ("head-waves", "reflections")
    )
    assert set(heads["kind"]) == {"head"} and set(reflections["kind"]) == {"direct", "reflection"}
    assert len(heads) + len(reflections) == len(everything)
    assert set("".join(table(CRUST, BLAST, 150, p_only=True)["legs"])) == {"P"}
    assert set(table(CRUST, BLAST, 150, max_bounces=1)["ray"]) == {"Pg", "PmP", "Pn", "PmS", "PmS:P2"}


@pytest.mark.parametrize("depth", [0, 5, 9, 17, 25])
def test_every_printed_name_selects_its_ray(depth):
    found = table(TWO_LAYERS, fault(depth, 1), 45, end=17, cutoff=0.02)
    for name, time in zip(found["ray"], found["time_s"], strict=True):
        again = table(TWO_LAYERS, fault(depth, 1), 45, end=17, names=name)
        assert set(again["ray"]) == {name} and again["time_s"] == pytest.approx(time)


def test_no_head_wave_short_of_critical_or_from_a_slow_layer():
    assert len(table(CRUST, BLAST, 30, names="Pn")) == 0
    slow = Model([10, 10, 0], [6, 5, 5.8], [3.5, 2.9, 3.3], [2.7, 2.6, 2.8])
    assert len(table(slow, PointSource.explosion(5, 1e15), 200, p_only=True, only="head-waves")) == 0
    assert len(table(CRUST, BLAST, 300, end=5)) == 0


@pytest.mark.parametrize("beyond", [1e-9, 1e-3, 1, 10])
def test_near_the_critical_distance_arrivals_are_finite_and_marked(beyond):
    found = table(CRUST, BLAST, 50 * 0.75 / math.sqrt(1 - 0.75**2) + beyond, names="PmP,Pn")
    assert 0 < row(found, "Pn")["amplitude_m_hz"] < 1.5 * row(found, "PmP")["amplitude_m_hz"]
    assert not found["reliable"].any()
    assert table(CRUST, BLAST, 200, names="PmP,Pn")["reliable"].all()


def test_head_waves_fall_as_one_over_frequency_and_q_gives_t_star():
    low, high = (table(CRUST, BLAST, 200, names="PmP,Pn", frequency=f)["z_m_hz"] for f in (5, 50))
    assert low / high == pytest.approx([10, 1], rel=1e-3)
    lossy = table(CRUST.replace(qp=[200, 500], qs=[100, 200]), BLAST, 200, names="PmP,Pn", frequency=5)
    run = lossy["refractor_distance_km"][0] / 8
    t_star = np.array([(lossy["time_s"][0] - run) / 200 + run / 500, lossy["time_s"][1] / 200])
    assert lossy["t_star_s"] == pytest.approx(t_star)
    assert lossy["z_m_hz"] == pytest.approx(low * np.exp(-math.pi * 5 * t_star))


def test_a_layer_cut_in_two_changes_only_the_codes():
    cut = Model([12, 18, 0], [6, 6, 8], [3.5, 3.5, 4.6], [2.7, 2.7, 3.3])
    whole, parts = (table(model, BLAST, 100, end=30) for model in (CRUST, cut))
    assert parts["z_m_hz"] == pytest.approx(whole["z_m_hz"])
    assert row(parts, "Pn")["code"] == "221"


def test_paths_obey_snells_law():
    found = table(FOUR_LAYERS, fault(10, 1), 120, end=25, cutoff=0.05)
    for path, velocity, time in zip(
        found.paths, found["apparent_velocity_km_s"], found["time_s"], strict=True
    ):
        across, down = np.diff(path.distance), np.diff(path.depth)
        assert path.distance[-1] == pytest.approx(120) and path.depth[-1] == 0
        assert np.sum((across**2 + down**2) / across) / velocity == pytest.approx(time)


def test_the_moho_can_be_named():
    assert "Pn" in table(TWO_LAYERS, PointSource.explosion(2, 1e15), 20, p_only=True, end=6, moho=5)["ray"]
    with pytest.raises(InputError, match="no interface at 7 km"):
        table(TWO_LAYERS, BLAST, 20, moho=7)


def test_an_exploding_search_is_refused():
    vp = np.linspace(4, 8, 20)
    with pytest.raises(LimitError, match="--cutoff, --max-bounces"):
        table(Model(np.full(20, 1.5), vp, vp / 1.73, 1.2 + vp / 4), BLAST, 50, end=25)
