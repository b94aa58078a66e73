import numpy as np
import pytest
from propagator_checks import CRUST, OCEAN
from references import misfit
from scipy.linalg import expm

from seistools import InputError, Model, PlaneWave, layer_matrices

GRAZING = 2 * np.pi / 2.9
CASES = [(1, 0.5, 0.2), (1, 0, 0), (0.3, -2, 1.5), (5, 3, -8), (0.01, 0.3, 0.4)]


@pytest.mark.parametrize("model", [CRUST, CRUST.elastic(), OCEAN], ids=["q", "elastic", "ocean"])
@pytest.mark.parametrize("case", CASES)
def test_e_diagonalises_a(model, case):
    matrices = layer_matrices(model, *case)
    for a, e, values in zip(matrices.system, matrices.eigenvectors, matrices.eigenvalues, strict=True):
        assert misfit(np.linalg.solve(e, a @ e), np.diag(values)) < 1e-8


@pytest.mark.parametrize("model", [CRUST, CRUST.elastic()], ids=["q", "elastic"])
@pytest.mark.parametrize("case", [*CASES, (1, GRAZING, 0), (1e-7, 0.6, 0.8)])
def test_p_is_the_matrix_exponential_even_at_grazing_incidence_and_in_the_static_limit(model, case):
    matrices = layer_matrices(model, *case, damping=0.0)
    steps = [expm(a * h) for a, h in zip(matrices.system[:-1], model.thickness, strict=False)]
    assert max(map(misfit, matrices.propagators, steps)) < 1e-11
    assert misfit(matrices.stack_propagator, steps[0] @ steps[1]) < 1e-11


def test_the_first_three_waves_go_up_and_do_not_grow():
    values = layer_matrices(CRUST, 1, 1.5, 0, damping=0.1).eigenvalues
    assert np.all(values[:, :3].real < 0)
    assert np.all(values[:, :3].imag > 0)


@pytest.mark.parametrize(("wave", "column"), [("p", 0), ("sv", 1), ("sh", 2)])
@pytest.mark.parametrize("slowness", [0.0, 0.07, 0.15])
def test_browns_product_gives_the_same_surface_motion_as_the_stable_recursion(wave, column, slowness):
    frequency, azimuth = 0.8, 0.6 * (slowness > 0)
    k, cos, sin = 2 * np.pi * frequency * slowness, np.cos(azimuth), np.sin(azimuth)
    matrices = layer_matrices(CRUST, frequency, k * cos, k * sin)
    surface = matrices.stack_propagator @ matrices.eigenvectors[-1]
    down = np.linalg.solve(surface[3:, 3:], -surface[3:, column])
    x, y, z = surface[:3, column] + surface[:3, 3:] @ down
    ours = PlaneWave(CRUST, slowness, wave).response(frequency)[:, 0]
    assert misfit(ours, np.conj([z, x * cos + y * sin, y * cos - x * sin])) < 1e-9


def test_a_half_space_has_no_layer_to_cross():
    matrices = layer_matrices(Model([0], [6], [3.5], [2.7]), 1, 0.2, 0)
    assert matrices.propagators.shape == (0, 6, 6)
    assert np.array_equal(matrices.stack_propagator, np.eye(6))


@pytest.mark.parametrize(
    ("case", "cause"),
    [((0, 1, 1), "positive frequency"), ((1, np.nan, 0), "finite"), ((1, 500, 0), "overflows")],
)
def test_bad_arguments_are_refused(case, cause):
    with pytest.raises(InputError, match=cause):
        layer_matrices(CRUST, *case)
