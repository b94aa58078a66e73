"""Imports point down the layers of docs/architecture.md, and heavy libraries load only when used."""

import ast
import graphlib
import subprocess
import sys
from pathlib import Path

import seistools

PACKAGE = Path(__file__).parents[1] / "seistools"
LAYERS = [
    {"__main__"},
    {"cli"},
    {"plot"},
    {"io"},
    {"inversion", "measure"},
    {"modes", "wavenumber", "rays"},
    {"synthesis"},
]


def imports():
    """For each module, the modules of seistools that it imports anywhere in its text."""
    names = {
        ".".join(path.relative_to(PACKAGE).with_suffix("").parts): path for path in PACKAGE.rglob("*.py")
    }
    graph = {}
    for name, path in names.items():
        found = set()
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom):
                assert node.level == 0, f"{name} has a relative import"
                found |= {node.module, *(f"{node.module}.{alias.name}" for alias in node.names)}
            elif isinstance(node, ast.Import):
                found |= {alias.name for alias in node.names}
        graph[name] = {m.removeprefix("seistools.") for m in found if m.startswith("seistools.")} & set(names)
    return graph


def level(package):
    return next((index for index, layer in enumerate(LAYERS) if package in layer), len(LAYERS))


def test_imports_point_down_and_no_engine_imports_another():
    wrong = [
        f"{module} -> {target}"
        for module, targets in imports().items()
        for target in targets
        for own, other in [(module.split(".")[0], target.split(".")[0])]
        if own != other and level(other) <= level(own) and level(other) < len(LAYERS)
    ]
    assert not wrong


def test_no_imports_go_in_a_circle():
    graph = imports()
    assert len(list(graphlib.TopologicalSorter(graph).static_order())) == len(graph)


def test_every_public_name_loads_and_is_in_the_manual():
    manual = (PACKAGE.parent / "docs" / "python.md").read_text()
    assert [name for name in seistools.__all__ if f"`{name}`" not in manual] == []
    assert all(getattr(seistools, name).__doc__ for name in seistools.__all__)


def test_disper_loads_no_heavy_library():
    command = [sys.executable, "-X", "importtime", "-m", "seistools", "disper", "afric", "--periods", "10"]
    report = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    loaded = {line.split("|")[-1].strip().split(".")[0] for line in report.splitlines()}
    assert "numpy" in loaded and not loaded & {"scipy", "obspy", "matplotlib", "tqdm"}
