"""The models that can be asked for by name."""

import os

from seistools.errors import InputError
from seistools.io.yaml_reader import read_yaml

# Global models come from the files that obspy ships: name, then label, file and source.
GLOBAL_MODELS = {
    "ak135": ("ak135", "ak135.tvel", "Kennett, Engdahl and Buland (1995)"),
    "ak135f": ("ak135-f", "ak135f_no_mud.nd", "Montagner and Kennett (1996), with a continental crust"),
    "iasp91": ("iasp91", "iasp91.tvel", "Kennett and Engdahl (1991)"),
    "prem": ("PREM", "prem.nd", "Dziewonski and Anderson (1981), isotropic and with no ocean"),
}


def _folder() -> str:
    package = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))
    installed = os.path.join(package, "_models")
    return installed if os.path.isdir(installed) else os.path.join(os.path.dirname(package), "models")


def model_names() -> list[str]:
    """Every name that `load_model` accepts in place of a file."""
    shipped = [name.removesuffix(".yaml") for name in os.listdir(_folder()) if name.endswith(".yaml")]
    return sorted([*shipped, *GLOBAL_MODELS])


def named_model_file(name: str) -> str | None:
    """The file of the model called `name`, in any letter case, if there is one."""
    if name.lower() not in model_names():
        return None
    if name.lower() not in GLOBAL_MODELS:
        return os.path.join(_folder(), f"{name.lower()}.yaml")
    import importlib.util

    package = importlib.util.find_spec("obspy")  # importing it would take a second
    if package is None or package.origin is None:
        raise InputError(f"the model {name} comes with obspy, which is not installed")
    return os.path.join(os.path.dirname(package.origin), "taup", "data", GLOBAL_MODELS[name.lower()][1])


def model_source(name: str) -> str:
    """Where one of `model_names` was published."""
    if name in GLOBAL_MODELS:
        return GLOBAL_MODELS[name][2]
    return read_yaml(os.path.join(_folder(), f"{name}.yaml"))["source"]


def unknown_model(name: str) -> InputError:
    import difflib

    stem = os.path.splitext(os.path.basename(name))[0].lower()
    close = difflib.get_close_matches(stem[:40], model_names(), n=1)
    cure = f"did you mean the name {close[0]}?" if close else "`seistools model --list` shows the names"
    return InputError(f"{name}: no such file or named model; {cure}")
