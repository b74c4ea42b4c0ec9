"""Builds and installs every program that the suites run."""

import shlex
import subprocess
import sys
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PEERS = ROOT / "benches" / "peers"
HOME = ROOT / "target" / "compare"

Command = list[str | Path]


@dataclass(frozen=True)
class Tools:
    rdfrog: Path
    generate: Path
    measure: Path

    @cached_property
    def peers(self) -> Path:
        """The folder of the binaries of benches/peers, which are built when a suite first needs one."""
        return _cargo_build(PEERS, HOME / "peers")


def build(rdfrog: Path | None) -> Tools:
    HOME.mkdir(parents=True, exist_ok=True)
    measure = _cargo_build(PEERS, HOME / "measure", "--package", "measure") / "measure"
    if rdfrog is None:
        release = _cargo_build(ROOT, HOME / "rdfrog", "--bin", "rdfrog", "--example", "generate")
        return Tools(release / "rdfrog", release / "examples" / "generate", measure)
    # Cargo would build the whole library first, which the generator does not use.
    _run(["rustc", "-O", "--edition", "2024", ROOT / "benches" / "generate.rs", "-o", HOME / "generate"])
    return Tools(rdfrog.resolve(), HOME / "generate", measure)


def build_example(name: str) -> Path:
    """A program that uses the library."""
    return _cargo_build(ROOT, HOME / "rdfrog", "--example", name) / "examples" / name


def install_python_peers() -> Path:
    """Returns the interpreter that has them."""
    python = HOME / "venv" / "bin" / "python"
    if not python.exists():
        _run([sys.executable, "-m", "venv", HOME / "venv"])
    _run([python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-r", PEERS / "requirements.txt"])
    return python


def install_python_package() -> Path:
    """Builds our own package beside the peers, and returns their interpreter."""
    python, package = install_python_peers(), f"{ROOT / 'python'}[spark]"
    _run([python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", package])
    return python


def shell_line(command: Command) -> str:
    return shlex.join(map(str, command))


def _cargo_build(project: Path, target: Path, *options: str) -> Path:
    manifest = project / "Cargo.toml"
    _run(["cargo", "build", "--release", "--locked", "--manifest-path", manifest, "--target-dir", target, *options])
    return target / "release"


def _run(command: Command) -> None:
    if subprocess.run(command, stdout=sys.stderr, check=False).returncode != 0:
        sys.exit(f"could not set up: {' '.join(map(str, command))}")
