"""Long work is announced before it starts."""

import warnings

import pytest

from seistools import GreensRequest, Propagator, SeistoolsWarning, load_model


def test_hours_of_work_are_announced_at_once():
    request = GreensRequest(depths=[6], distances=[500], dt=0.01, npts=200_000)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        with pytest.raises(SeistoolsWarning, match=r"may take some \d+ hours on one core"):
            Propagator(load_model("irpi")).greens(request)
