"""Identities that hold in any model, tried on seeded random ones."""

import numpy as np
import pytest
from propagator_checks import CRUST, FORCE, OCEAN, TENSOR, motion
from references import misfit

from seistools import GreensRequest, Model, PointSource, Propagator, Receiver, _kernels, grid_motion
from seistools.greens import FORCE_NAMES, MOMENT_NAMES, PRESSURE_NAMES
from seistools.wavenumber import _integration
from seistools.wavenumber._rows import Rows
from seistools.wavenumber._stack import Stack

pytestmark = pytest.mark.filterwarnings("ignore:the window", "error:the accuracy")


def random_model(rng):
    count = rng.integers(3, 7)
    vs = rng.uniform(0.6, 3.5, count)
    vp, density = vs * rng.uniform(1.3, 2.3, count), rng.uniform(1.6, 3.2, count)
    if rng.random() < 0.5:
        vp[0], vs[0], density[0] = 1.5, 0, 1
    q = rng.uniform(15, 300, count) if rng.random() < 0.5 else None
    return Model(10 ** rng.uniform(-2, 0, count), vp, vs, density, q, q)


def random_depth(rng, model):
    return rng.choice([rng.choice(model.tops[1:]), rng.uniform(0, 1.2 * model.tops[-1])])


def spectra(model, depths, receiver_depth, distances=(0.7, 2.5), names=MOMENT_NAMES + FORCE_NAMES, **options):
    """Shaped (depths, names, distances, frequencies)."""
    request = GreensRequest(depths, distances, 0.2, 48, receiver_depth=receiver_depth, names=names)
    results = Propagator(model, **options).greens(request)
    return np.array([[greens.spectra[name] for name in names] for greens in results])


@pytest.mark.parametrize("seed", range(8))
def test_reciprocity(seed):
    rng = np.random.default_rng(seed)
    model = random_model(rng)
    one, other = random_depth(rng, model), random_depth(rng, model)
    there = spectra(model, [one], other, names=("ZVF", "RHF", "THF", "RVF", "ZHF"))
    back = spectra(model, [other], one, names=("ZVF", "RHF", "THF", "ZHF", "RVF"))
    assert misfit(there, back) < 1e-6


@pytest.mark.parametrize("depths", [(0.3, 1.2), (1.2, 0.3), (0.6, 0.6)])
def test_reciprocity_of_pressure_between_water_layers(depths):
    """An explosion injects a volume of its moment over the bulk modulus."""
    moduli = [(OCEAN.density * OCEAN.vp**2)[OCEAN.layer_at(depth)] for depth in depths]
    there = spectra(OCEAN, [depths[0]], depths[1], names=("PEX",))
    back = spectra(OCEAN, [depths[1]], depths[0], names=("PEX",))
    assert misfit(there * moduli[0], back * moduli[1]) < 1e-6


@pytest.mark.parametrize("depth", [0.4, 1.5, 2.2])
def test_pressure_and_vertical_motion_are_continuous_at_the_sea_floor(depth):
    names = (*PRESSURE_NAMES, "ZEX", "ZSS", "ZHF")
    on_floor, in_water = (spectra(OCEAN, [depth], z, names=names)[0] for z in (1.5, 1.5 - 1e-7))
    for alike in slice(0, 4), slice(4, 6), slice(6, 8), slice(8, 9):
        assert misfit(on_floor[alike], in_water[alike]) < 1e-4


@pytest.mark.parametrize("seed", range(6))
def test_splitting_every_layer_changes_nothing(seed):
    rng = np.random.default_rng(100 + seed)
    model = random_model(rng)
    columns = {name: getattr(model, name).repeat(2) for name in ("vp", "vs", "density", "qp", "qs")}
    shares = rng.random(len(model))
    thickness = np.transpose([shares, 1 - shares]).ravel() * np.append(model.thickness[:-1], 1).repeat(2)
    depths, receiver_depth = [random_depth(rng, model) for _ in range(2)], random_depth(rng, model)
    whole, split = (spectra(m, depths, receiver_depth) for m in (model, Model(thickness, **columns)))
    assert misfit(split, whole) < 1e-7


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.filterwarnings("ignore:the source at .* is in water")
def test_a_moment_tensor_is_a_set_of_force_couples(seed):
    rng = np.random.default_rng(200 + seed)
    model = random_model(rng)
    layer = seed % 2  # in the water, if there is any
    depth, step = model.tops[layer] + model.thickness[layer] / 2, 1e-4
    receivers = [Receiver(1.5, 70, random_depth(rng, model))]
    matrix = TENSOR[[[0, 3, 4], [3, 1, 5], [4, 5, 2]]]
    couples = [
        PointSource(depth + z, force=sign * matrix[axis] / (2e3 * step), north=x, east=y, stf="ricker:2")
        for axis in range(3)
        for sign in (1, -1)
        for x, y, z in [sign * step * np.eye(3)[axis]]
    ]
    dipoles = motion(model, couples, receivers, 0.1, 70, accuracy=1e-4)
    assert (
        misfit(dipoles, motion(model, PointSource(depth, TENSOR, stf="ricker:2"), receivers, 0.1, 70)) < 1e-3
    )


def test_a_source_on_an_interface_is_in_the_layer_below():
    above, on, below = spectra(CRUST, [1 - 1e-7, 1, 1 + 1e-7], 0, names=MOMENT_NAMES)
    assert misfit(on, below) < 1e-5
    assert misfit(on, above) > 0.3


def test_depths_in_one_request_match_depths_alone(monkeypatch):
    monkeypatch.setattr("seistools.wavenumber.engine._DEPTH_BATCH", 3)
    depths = [5.0, 0.0, 2.0, 0.4, 1.0, 2.0]
    for depth, together in zip(depths, spectra(CRUST, depths, 1.0), strict=True):
        assert misfit(together, spectra(CRUST, [depth], 1.0)[0]) < 1e-6


def test_distances_taken_in_groups_match(monkeypatch):
    distances = [3, 0.01, 1, 0.3]
    whole = spectra(CRUST, [0.0], 0.0, distances)
    monkeypatch.setattr(_integration, "_TABLE_BYTES", 1)
    np.testing.assert_allclose(spectra(CRUST, [0.0], 0.0, distances), whole, atol=1e-12 * np.abs(whole).max())


def test_a_late_short_window_matches_that_part_of_a_long_one():
    source, receivers = PointSource(0.5, TENSOR, force=FORCE, stf="triangle:0.4"), [Receiver(20, 10)]
    whole = motion(CRUST, source, receivers, 0.1, 250)
    for first, count in (25, 20), (80, 40), (230, 20):
        part = motion(CRUST, source, receivers, 0.1, count, start=0.1 * first)
        assert misfit(part, whole[..., first : first + count]) < 2e-3


def test_a_layer_100000_wavelengths_thick_hides_what_lies_below():
    rows, omega = Rows(MOMENT_NAMES + FORCE_NAMES), np.array([2e3 * np.pi - 5j])
    k = np.geomspace(1, 3e4, 200)
    responses = []
    for model in Model([100, 0], [2, 8], [1, 4.5], [2, 3.3]), Model([0], [2], [1], [2]):
        stack = Stack(model, np.array([1e-4]), 0.0)
        responses.append(stack.respond(k, stack.velocities(omega), rows))
    assert misfit(*responses) < 1e-11


def test_threads_do_not_change_a_bit():
    assert np.array_equal(*(spectra(OCEAN, [0.5, 2], 1.5, jobs=jobs) for jobs in (1, 3)))


@pytest.mark.parametrize("isa", _kernels.instruction_sets()[1:])
def test_instruction_sets_agree(isa, monkeypatch):
    def results():
        grid = grid_motion(CRUST, PointSource(3, TENSOR, stf="gaussian:4"), [1], [2], dt=0.25, npts=30)
        return spectra(OCEAN, [0.5, 1.5, 3], 1.5), grid.samples

    fastest, load = results(), _kernels.load
    monkeypatch.setattr(_kernels, "load", lambda name: load(name, isa))
    assert max(map(misfit, results(), fastest)) < 1e-9
