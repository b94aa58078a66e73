"""The examples in the manual run as they are written: each page in order, in one empty folder."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
EXAMPLE = re.compile(r"^```(sh|python)\n(.*?)^```", re.DOTALL | re.MULTILINE)


def shell(*arguments):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    result = subprocess.run(["bash", *arguments], env=os.environ | {"PATH": path}, capture_output=True)
    errors = result.stderr.decode()
    assert result.returncode == 0 and not re.search("^(error:|Traceback)", errors, re.MULTILINE), errors


@pytest.mark.filterwarnings("ignore::seistools.errors.SeistoolsWarning")
@pytest.mark.parametrize("page", [p for p in PAGES if EXAMPLE.search(p.read_text())], ids=lambda p: p.name)
def test_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for language, code in EXAMPLE.findall(page.read_text()):
        if language == "sh":
            shell("-ec", code)
        else:
            exec(compile(code, page.name, "exec"), names)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#\s]*)#?([^)\s]*)\)", page.read_text()):
        file = page.parent / target if target else page
        assert file.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", file.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w\- ]", "", h.lower()).replace(" ", "-") for h in headings], anchor


def test_the_demo_recovers_the_crust_and_mantle(tmp_path):
    from seistools import load_model

    shell(ROOT / "scripts" / "demo.sh", tmp_path)
    found, true = load_model(tmp_path / "recovered.yaml"), load_model("afric")
    for depth in (4, 12, 25, 70):
        assert found.vs[found.layer_at(depth)] == pytest.approx(true.vs[true.layer_at(depth)], abs=0.15)
