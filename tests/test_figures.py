"""The rules of `make figures`, without drawing."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
RULES = ROOT / "scripts" / "figures"

pytestmark = pytest.mark.skipif(shutil.which("make") is None, reason="make is not installed")


@pytest.fixture
def make(tmp_path):
    for folder in ("models", "scripts/figures"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    (tmp_path / "figures" / "data").mkdir(parents=True)

    def invoke(*options):
        command = ["make", "-f", "scripts/figures/figures.mk", "PYTHON=python", "figures", *options]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True).stdout

    return invoke


def drawn(plan):
    return set(re.findall(r"\.py figures/(\S+)\.png", plan))


def test_every_page_has_a_rule_and_every_rule_a_page(make):
    pages = {
        f"{script.stem}-{name}"
        for script in RULES.glob("*.py")
        for name in re.findall(r'@page\("([^"]+)"', script.read_text())
    }
    assert len(pages) > 20
    assert drawn(make("--dry-run")) == pages


def test_a_changed_model_rebuilds_only_its_figures(make):
    make("--touch")
    assert drawn(make("--dry-run")) == set()
    assert drawn(make("--dry-run", "--what-if", "models/bory.yaml")) == {"panza-8", "panza-9-10"}
    assert drawn(make("--dry-run", "--what-if", "models/brown2.yaml")) == {"brown-2"}
