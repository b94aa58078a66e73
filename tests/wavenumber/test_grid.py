import numpy as np
import obspy
import pytest
from propagator_checks import CRUST, FORCE, OCEAN, TENSOR, grid_error, motion
from references import misfit

from seistools import InputError, Model, PointSource, Receiver, grid_motion, load_grid, save_grid
from seistools.errors import SeistoolsNote

pytestmark = pytest.mark.filterwarnings("ignore:the window", "error:the accuracy")
SOURCE = PointSource(3, TENSOR, force=FORCE, stf="gaussian:3")


@pytest.mark.parametrize(("model", "receiver_depth"), [(CRUST, 0), (CRUST, 6), (OCEAN, 0.7)])
def test_the_grid_matches_the_cylindrical_sum(model, receiver_depth):
    assert grid_error(model, SOURCE, receiver_depth) < 1e-3


def test_sub_events_filters_and_a_late_start_match_too():
    sources = [
        SOURCE.replace(stf="triangle:1"),
        PointSource.explosion(4, 1e15, north=1, east=-0.5, delay=0.7),
    ]
    assert grid_error(CRUST, sources, start=0.5, motion="velocity", max_frequency=1.5) < 1e-3


@pytest.mark.parametrize("shape", ["gaussian", "exponential"])
def test_a_wide_source_is_the_sum_of_its_points(shape):
    if shape == "gaussian":
        nodes, weights = np.polynomial.hermite.hermgauss(6)
    else:
        nodes, weights = np.polynomial.laguerre.laggauss(4)
        nodes, weights = np.append(nodes, -nodes), np.tile(weights, 2)
    shares = list(zip(nodes, weights / weights.sum(), strict=True))
    points = [SOURCE.replace(north=0.6 * x, east=0.3 * y).scaled(a * b) for x, a in shares for y, b in shares]
    exact = motion(CRUST, points, [Receiver.at_offset(3, -2)], 0.2, 40)[0]
    wide, point = (
        grid_motion(CRUST, SOURCE, [3], [-2], dt=0.2, npts=40, width=width).samples[:, 0, 0]
        for width in (f"{shape}:0.6:0.3", None)
    )
    assert misfit(wide, exact) < 2e-3 < misfit(point, exact) / 5


def test_a_gaussian_load_on_the_surface_sinks_by_the_static_amount():
    source = PointSource(0, force=[0, 0, 1], stf="gaussian:3")
    grid = grid_motion(Model([0], [2], [1], [2]), source, [0], [0], dt=0.2, npts=40, width="gaussian:0.5")
    assert grid.samples[0, 0, 0, -1] == pytest.approx(-(2 / 3) / (2 * np.sqrt(np.pi) * 2e9 * 500), rel=2e-3)


def test_slip_on_a_horizontal_plane_moves_the_ground_above_it():
    source = PointSource(3, [0, 0, 0, 0, 1e15, 0], stf="gaussian:3")
    z, north, east = np.abs(grid_motion(CRUST, source, [0], [0], dt=0.2, npts=30).samples).max(axis=(1, 2, 3))
    assert max(z, east) < 1e-12 * north


def test_a_step_is_low_passed_to_what_the_grid_resolves():
    with pytest.warns(SeistoolsNote, match="low-passed below 0.34 Hz"):
        grid_motion(CRUST, SOURCE.replace(stf="step"), [-3, 0, 3], [0, 3], npts=12)


def test_threads_do_not_change_a_bit_and_the_file_opens_whole(tmp_path):
    one, three = (grid_motion(CRUST, SOURCE, [2, -1], [1], dt=0.2, npts=30, jobs=jobs) for jobs in (1, 3))
    save_grid(three, tmp_path / "grid.npz")
    np.testing.assert_equal(vars(load_grid(tmp_path / "grid.npz")), vars(one))
    assert one.north.tolist() == [-1, 2]


def test_damaged_foreign_and_newer_files_are_refused(tmp_path):
    path = tmp_path / "grid.npz"
    for arrays, cause in [({"a": 1}, "not a grid"), ({"format": "seistools grid", "version": 2}, "upgrade")]:
        np.savez(path, **arrays)
        with pytest.raises(InputError, match=cause):
            load_grid(path)
    path.write_bytes(path.read_bytes()[:100])
    with pytest.raises(InputError, match="damaged"):
        load_grid(path)


def test_a_fault_is_the_sum_of_its_sub_sources(run):
    fault = ["--depth=8", "--double-couple=0/90/0", "--fault=2/1", "--fault-spacing=1", "--stf=triangle:8"]
    run("propmat", "irpi", *fault, "--npts", 24, "--grid", "0,9", "-o", "grid.npz")
    grid = load_grid("grid.npz")
    sampling = "--dt", grid.dt, "--npts", 24, "--max-frequency", 0.31
    run("propmat", "irpi", *fault, *sampling, "--distances", 9, "--components", "E", "-o", "east.sac")
    assert misfit(grid.component("E")[1, 0], obspy.read("east.sac")[0].data) < 1e-3
