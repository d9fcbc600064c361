"""Runs the built program for the tests, each in an empty folder of its own."""
import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
PROGRAM = Path(os.environ.get("WAVEBANK", ROOT / "build" / "wavebank")).resolve()


class Result:
    def __init__(self, process):
        self.bytes = process.stdout
        self.out = process.stdout.decode(errors="replace")
        self.err = process.stderr.decode(errors="replace")


def run(*arguments, code=0, stdin=b"", **options):
    """Runs wavebank and checks its exit code. A failure must say why in one line."""
    process = subprocess.run([PROGRAM, *map(str, arguments)], input=stdin, capture_output=True,
                             timeout=300, **options)
    result = Result(process)
    assert process.returncode == code, result.err
    if code >= 2:
        assert result.err.splitlines()[-1].startswith("wavebank: ")
    return result


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if item.path.parent.name == "peers" or item.path.name == "test_manual.py":
            item.add_marker("results")


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{PROGRAM.parent}{os.pathsep}{os.environ['PATH']}")


@pytest.fixture(autouse=True)
def leak_search(request, monkeypatch):
    """A leak then changes the exit code. The last setting in the variable is the one that holds."""
    if request.node.get_closest_marker("leaks"):
        monkeypatch.setenv("ASAN_OPTIONS", os.environ.get("ASAN_OPTIONS", "") + ":detect_leaks=1")
