"""How the executable behaves in a shell."""

import os
import signal
import subprocess
import sys
import time

import pytest

from seistools.cli.main import COMMANDS
from seistools.io.output import atomic_file

SEISTOOLS = [sys.executable, "-m", "seistools"]


@pytest.mark.parametrize("name", COMMANDS)
def test_each_command_has_help_with_an_example(run, name):
    assert name in run("--help").stdout
    assert f"seistools {name} " in run(name, "--help").stdout


def test_the_instruction_set_can_be_chosen():
    def version(isa):
        environment = os.environ | {"SEISTOOLS_ISA": isa}
        return subprocess.run([*SEISTOOLS, "--version"], env=environment, capture_output=True, text=True)

    assert "portable" in version("portable").stdout
    assert version("neon").returncode == 2


def test_a_closed_pipe_is_silent():
    command = [*SEISTOOLS, "disper", "afric", "--periods", "log:1:100:20000"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.readline()
        process.stdout.close()
        assert process.stderr.read() == b""


def test_ctrl_c_leaves_no_file_and_no_traceback(tmp_path):
    os.mkfifo(tmp_path / "model")
    command = [
        *SEISTOOLS,
        "disper",
        "model",
        "--frequencies",
        "1:100:0.01",
        "--modes",
        "all",
        "-o",
        "out.csv",
    ]
    with subprocess.Popen(
        command,
        cwd=tmp_path,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        # Opening the pipe waits until the command is past its imports.
        (tmp_path / "model").write_text(
            "layers: [{thickness: 20, vp: 4, vs: 2, density: 2}, {vp: 8, vs: 4.5, density: 3}]"
        )
        time.sleep(0.3)
        process.send_signal(signal.SIGINT)
        assert process.stderr.read().strip() == b""
    assert process.returncode == 130 and os.listdir(tmp_path) == ["model"]


def test_a_failed_write_keeps_the_old_file(tmp_path):
    (tmp_path / "out").write_text("old")
    with pytest.raises(KeyboardInterrupt), atomic_file(tmp_path / "out") as file:
        file.write(b"new")
        raise KeyboardInterrupt
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_the_shell_completes_commands_and_choices():
    def complete(words):
        environment = {"_SEISTOOLS_COMPLETE": "bash_complete", "COMP_WORDS": words}
        environment["COMP_CWORD"] = str(len(words.split()) - 1)
        return subprocess.run(SEISTOOLS, env=os.environ | environment, capture_output=True, text=True).stdout

    assert complete("seistools dis") == "plain,disper\n"
    assert complete("seistools disper afric --wave lo") == "plain,love\n"
