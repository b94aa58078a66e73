import warnings

import numpy as np
import pytest
from whole_space import WholeSpace

from seistools import GreensRequest, InputError, SeistoolsWarning
from seistools.io.greens import StoredEngine

pytestmark = pytest.mark.filterwarnings("ignore::seistools.errors.SeistoolsNote")

FIELDS = {"depths": [4.0, 8.0], "distances": [10.0, 30.0], "dt": 0.5, "npts": 40, "names": ("ZSS", "TSS")}


def ask(folder, engine=None, method="exact", **changes):
    """The answer, and whether it had to be computed."""
    engine = engine or WholeSpace()
    return StoredEngine(engine, folder, method).greens(GreensRequest(**FIELDS | changes)), bool(
        engine.requests
    )


def test_any_part_of_a_stored_request_is_reused(tmp_path):
    whole = ask(tmp_path)[0]
    (part,), computed = ask(tmp_path, depths=[8], distances=[30], names=("TSS",), starts=5, npts=30)
    assert not computed
    assert (part.depth, part.nfft, part.damping) == (8, whole[1].nfft, whole[1].damping)
    assert np.array_equal(part.spectra["TSS"][0], whole[1].spectra["TSS"][1])


@pytest.mark.parametrize(
    "change",
    [
        *({"depths": [5]}, {"distances": [11]}, {"dt": 0.4}, {"npts": 41}, {"starts": -1}, {"starts": 1}),
        *({"names": ("ZEX",)}, {"receiver_depth": 1}, {"max_frequency": 0.5}, {"method": "other"}),
    ],
)
def test_anything_else_is_computed_and_added(tmp_path, change):
    ask(tmp_path)
    assert ask(tmp_path, **change)[1]
    assert len(list(tmp_path.iterdir())) == 2


def test_another_model_is_not_served(tmp_path):
    ask(tmp_path)
    other = WholeSpace()
    other.model = other.model.replace(density=[3.0])
    assert ask(tmp_path, other)[1]


def test_the_engines_warnings_come_back_with_its_answer(tmp_path):
    class Doubtful(WholeSpace):
        def greens(self, request):
            warnings.warn("inaccurate", SeistoolsWarning, stacklevel=1)
            return super().greens(request)

    for computed in (True, False):
        with pytest.warns(SeistoolsWarning, match="inaccurate"):
            assert ask(tmp_path, Doubtful())[1] == computed


def test_a_damaged_file_is_never_believed(tmp_path):
    expected = ask(tmp_path)[0][0].spectra["ZSS"]
    (path,) = tmp_path.iterdir()
    content, rng = path.read_bytes(), np.random.default_rng(0)
    for at in rng.integers(len(content), size=30):
        path.write_bytes(content[:at] + (b"" if at % 3 == 0 else b"\xff" + content[at + 1 :]))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            assert np.array_equal(ask(tmp_path)[0][0].spectra["ZSS"], expected)


def test_version_1_opens_and_a_later_one_is_refused(tmp_path):
    spectra = np.arange(8 * 21).reshape(2, 2, 2, 21) * 1j
    stored = FIELDS | {
        "receiver_depth": 0.0,
        "starts": [0.0, 0.0],
        "max_frequency": 1.0,
        "nfft": 40,
        "damping": 0.1,
    }
    stored |= {"model": WholeSpace().model.fingerprint, "method": "exact", "spectra": spectra, "warnings": []}
    path = tmp_path / "435de5944171-any.greens.npz"
    np.savez(path, version=1, **stored)
    assert np.array_equal(ask(tmp_path)[0][1].spectra["ZSS"], spectra[1, 0])
    np.savez(path, version=2, **stored)
    with pytest.raises(InputError, match="version 2"):
        ask(tmp_path)
