"""Fixtures for all tests."""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from pathlib import Path

import pytest
from click.testing import CliRunner

from seistools.cli.main import cli

SHARED_DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Run a command in this process, in an empty folder. Returns click's result, with stdout and stderr."""
    monkeypatch.chdir(tmp_path)

    def invoke(*arguments, input=None, status=0):
        result = CliRunner().invoke(cli, [str(a) for a in arguments], input=input, catch_exceptions=False)
        assert result.exit_code == status, result.stderr
        return result

    return invoke


@pytest.fixture
def refused(run):
    """Run a command that must fail cleanly: exit 2, one error line, no stdout. Returns that line."""

    def invoke(*arguments, input=None):
        result = run(*arguments, input=input, status=2)
        lines = [line for line in result.stderr.splitlines() if not line.startswith(("note:", "warning:"))]
        assert len(lines) == 1, result.stderr
        assert not result.stdout_bytes
        return lines[0]

    return invoke


@pytest.fixture(scope="session")
def shared_data():
    """The folder of public records and published values, which the project does not redistribute."""
    if not SHARED_DATA.is_dir():
        pytest.skip("the public data set is not in ../shared/data")
    return SHARED_DATA
