"""The command that the wheel brings."""

import signal
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from conftest import PETS, ROOT, built

COMMANDS = [Path(sys.executable).with_name("rdfrog"), built("rdfrog")]


@pytest.mark.parametrize(
    "arguments", ["demo", "--version", "check -h", "check demo:clash.ttl", "materialize -q demo:hierarchy.ttl", "bogus"]
)
def test_it_does_what_the_binary_does(arguments):
    ours, binary = (subprocess.run([command, *arguments.split()], capture_output=True) for command in COMMANDS)
    assert (ours.returncode, ours.stdout, ours.stderr) == (binary.returncode, binary.stdout, binary.stderr)


@pytest.mark.parametrize("disposition", [signal.SIG_DFL, signal.SIG_IGN])
def test_ctrl_c_ends_it_as_it_ends_the_binary(disposition, turtle, tmp_path):
    line = b"<a:s> <a:p> <a:o> .\n"
    endings = []
    for command in COMMANDS:
        output = turtle(PETS, "out.nt")
        with subprocess.Popen(
            [command, "materialize", "--quiet", "-o", output],
            stdin=subprocess.PIPE,
            stderr=subprocess.PIPE,
            preexec_fn=lambda: signal.signal(signal.SIGINT, disposition),
        ) as process:
            # More than a pipe holds, so the command is at work once this is written.
            process.stdin.write(line * 100_000)
            process.stdin.flush()
            process.send_signal(signal.SIGINT)
            if disposition == signal.SIG_DFL:
                process.wait()
            _, messages = process.communicate()
        endings.append((process.returncode, messages, output.read_bytes(), list(tmp_path.iterdir())))
    assert endings[0] == endings[1]
    assert (endings[0][2] == line) == (disposition == signal.SIG_IGN)


def test_the_wheel_is_built_as_the_binary_is():
    root, wheel = (tomllib.loads((ROOT / path).read_text()) for path in ("Cargo.toml", "python/Cargo.toml"))
    assert wheel["profile"]["release"]["package"] == root["profile"]["release"]["package"]
