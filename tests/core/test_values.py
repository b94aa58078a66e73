"""The frozen values that all layers share."""

import pickle

import numpy as np
import pytest

from seistools import Curves, FreeParameter, InputError, Model, ModelBatch, load_model

LAYERS = {"thickness": [0.1, 0.2, 99], "vp": [4, 5, 6], "vs": [2, 3, 3.5], "density": [2, 2.5, 3]}


def test_a_model_is_frozen_and_ignores_its_last_thickness():
    model = Model(**LAYERS)
    assert (
        model
        == Model(**LAYERS | {"thickness": [0.1, 0.2, np.nan]}, name="other")
        != model.replace(qs=[9] * 3)
    )
    assert pickle.loads(pickle.dumps(model)) == model
    with pytest.raises(ValueError, match="read-only"):
        model.vs[0] = 1
    with pytest.raises(AttributeError):
        model.name = "changed"


def test_the_fingerprint_that_stored_tables_carry_never_changes():
    assert load_model("afric").fingerprint.startswith("95f9e33a29febf2d")


def test_a_depth_on_an_interface_is_in_the_layer_below_despite_rounding():
    assert [Model(**LAYERS).layer_at(depth) for depth in (0, 0.0999, 0.1, 0.3, 50)] == [0, 0, 1, 2, 2]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"thickness": [1, -1, 0]}, "layer 2: thickness -1 km is negative"),
        ({"vs": [2, 4.5, 3]}, "layer 2: vs 4.5 km/s is too high"),
        ({"vp": [4, 5, np.nan]}, "layer 3: vp is nan"),
        ({"vp": [4000, 5000, 6000]}, "looks like m/s"),
        ({"density": [2000, 2500, 3000]}, "looks like kg/m3"),
        ({"vs": [2, 0, 3]}, "on top only"),
        ({"vs": [0, 0, 0]}, "must be solid"),
        ({"qs": [0.01] * 3}, "not 1/Q"),
        ({"vs": [2, 3]}, "one length"),
        ({"earth": "round"}, "flat or spherical"),
        ({"earth": "spherical", "thickness": [4000, 4000, 0]}, "centre"),
        ({"free": [FreeParameter(0, "vs", 2.5, 3)]}, "min <= start <= max"),
    ],
)
def test_bad_models_name_their_cause(change, cause):
    with pytest.raises(InputError, match=cause):
        Model(**LAYERS | change)


def test_a_batch_names_the_bad_model():
    with pytest.raises(InputError, match="model 1, layer 3"):
        ModelBatch(**LAYERS | {"vs": [[2, 3, 3.5], [2, 3, 5.9]]})


def test_curves_join_with_gaps_and_split_by_branch():
    love = Curves({"wave": "love", "mode": 0, "period_s": [20, 10], "group_km_s": [3.5, 3.4]})
    both = Curves.concatenate([love, Curves({"wave": "rayleigh", "mode": 1, "period_s": 5, "phase_km_s": 4})])
    assert both.branches() == [("rayleigh", 1), ("love", 0)]
    assert both.branch("love").group_km_s.tolist() == [3.4, 3.5]
    assert np.isnan(both.phase_km_s).tolist() == [True, True, False]
