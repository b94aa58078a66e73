"""Places that give zeros, or less than the user expects, are named."""

import warnings

import pytest

from seistools import Model, PointSource, Receiver, load_model, save_model
from seistools.synthesis.placement import check_placement
from seistools.synthesis.plan import make_plan

OCEAN = Model([4, 0], [1.5, 6], [0, 3.5], [1, 2.7])
SITE = Model([0.01, 0], [0.5, 2], [0.2, 1], [1.8, 2.2])
AFRIC = load_model("afric")
SPHERE = AFRIC.replace(earth="spherical")


def slip(depth, dip=50):
    return PointSource.double_couple(depth, 10, dip, 90, 1e15)


@pytest.mark.parametrize(
    ("model", "source", "receiver", "expected"),
    [
        (OCEAN, slip(8), Receiver(30), "all but Z is zero; the sea floor is at 4 km"),
        (OCEAN, slip(2), Receiver(30, depth=4), "is in water"),
        (OCEAN, slip(4), Receiver(30, depth=4), None),
        (OCEAN, PointSource.explosion(2, 1e9), Receiver(30, depth=1), None),
        (OCEAN, PointSource.explosion(0, 1e9), Receiver(30, depth=1), "radiates nothing"),
        (AFRIC, slip(0, dip=90), Receiver(30), "radiates nothing"),
        (AFRIC, slip(0), Receiver(6000), None),
        (SITE, slip(5), Receiver(50), "in km, whatever the model's units"),
        (SITE, slip(0.005), Receiver(0.05), None),
        (SPHERE, slip(10), Receiver(6000), "dive 693 km"),
        (SPHERE, slip(10), Receiver(2000), None),
    ],
)
def test_doubtful_places_are_named(model, source, receiver, expected):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        check_placement(model, make_plan(model, [[source]], [receiver]))
    assert [expected in str(item.message) for item in caught] == ([True] if expected else [])


def test_a_silent_source_is_no_failure_of_accuracy(run):
    source = ["--depth", 0, "--double-couple", "0/90/90", "--mw", 5]
    result = run("propmat", "afric", *source, "--distances", 100, "--dt", 2)
    assert "radiates nothing" in result.stderr and "accuracy" not in result.stderr


def test_modes_of_a_force_lack_its_static_field_at_any_distance(run):
    save_model(Model([0], [6], [3.5], [2.7]), "rock.yaml")
    result = run("modesum", "rock.yaml", "--depth", 0, "--force", "0,0,1", "--distances", 100)
    assert "static offset" in result.stderr


def test_a_window_after_the_waves_is_called_late_and_not_short(run):
    window = ["--start", 500, "--dt", 4, "--npts", 16]
    result = run("modesum", "afric", "--depth", 10, "--explosion", "--distances", 300, *window)
    assert "lower --start" in result.stderr and "--npts" not in result.stderr
