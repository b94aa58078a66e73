import numpy as np
import pytest
from references import WAVEFORM_CASES

from seistools.sources import mechanism
from seistools.sources.mechanism import double_couple, kagan_angle, nodal_planes


@pytest.mark.parametrize("name", ["crust", "regional"])
def test_double_couple_matches_the_stored_tensors(name):
    case = WAVEFORM_CASES[name]
    assert double_couple(*case["strike_dip_rake_moment"]) == pytest.approx(
        case["moment_tensor_ned"], rel=1e-6
    )


def test_both_nodal_planes_give_the_tensor_back():
    random = np.random.default_rng(0).uniform([0, 0, -180], [360, 90, 180], (60, 3))
    for plane in [*random, (0, 90, 0), (0, 0, 0), (30, 90, 90), (10, 45, -90)]:
        tensor = double_couple(*plane)
        assert mechanism.scalar_moment(tensor) == pytest.approx(1)
        for found in nodal_planes(tensor):
            assert double_couple(*found) == pytest.approx(tensor, abs=1e-9)


def test_published_byron_tensor_gives_its_planes_and_shares():
    # mttime's example, Lawrence Livermore National Laboratory.
    tensor = np.array([-28.36, 34.58, -3.037, -10.67, 10.33, 10.66])
    assert np.array(nodal_planes(tensor)) == pytest.approx(
        np.array([[326, 84, -156], [233, 66, -6]]), abs=0.6
    )
    assert mechanism.decomposition(tensor) == pytest.approx((0.03, 0.90, 0.08), abs=0.006)


@pytest.mark.parametrize(
    ("other", "angle"), [((25, 90, 0), 25), ((90, 90, 180), 0), ((0, 90, 180), 90), ((0, 50, 0), 40)]
)
def test_kagan_angle_of_known_rotations(other, angle):
    assert kagan_angle(double_couple(0, 90, 0), double_couple(*other)) == pytest.approx(angle, abs=1e-5)


def test_an_explosion_has_the_moment_of_a_diagonal_element_and_so_nearly_has_its_neighbour():
    assert mechanism.scalar_moment([-5, -5, -5, 0, 0, 0]) == 5
    assert mechanism.scalar_moment([5, 5, 5, 1e-3, 0, 0]) == pytest.approx(5)


def test_magnitude_follows_the_standard_formula():
    assert mechanism.moment_from_magnitude(6) == pytest.approx(1.258925e18)
    assert mechanism.magnitude(1e15) == pytest.approx(3.933333)
