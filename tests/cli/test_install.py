"""Installs the build, moves the installation, and builds the library's examples against it."""
from pathlib import Path

import numpy as np
import pytest

from conftest import PROGRAM, ROOT
from manual import code_blocks, sections
from support import noise, shell

pytestmark = pytest.mark.linking


def library_example(heading):
    return [code for _, code in code_blocks(sections("docs/library.md")[heading])]


def test_a_moved_installation_serves(monkeypatch):
    shell(f"cmake --install '{PROGRAM.parent}' --prefix first && mv first moved")
    prefix = Path("moved").resolve()
    for name in ("man/man1/wavebank.1", "man/man5/wavebank-formats.5", "doc/wavebank/LICENSE",
                 "bash-completion/completions/wavebank", "zsh/site-functions/_wavebank",
                 "fish/vendor_completions.d/wavebank.fish"):
        assert "wavebank" in (prefix / "share" / name).read_text()
    shell("moved/bin/wavebank verify-pr moved/share/wavebank/filters/db4.json")
    shell("moved/bin/wavebank dwt moved/share/wavebank/speech.wav -o bands.mat")
    assert b"d1" in shell("moved/bin/wavebank info bands.mat").stdout
    for file in prefix.glob("lib*/**/*.cmake"):
        assert str(ROOT) not in file.read_text()

    cmake_lists, compile_line, _ = library_example("Building against it")
    Path("CMakeLists.txt").write_text(cmake_lists)
    Path("main.cpp").write_text(*library_example("A round trip"))
    shell(f"cmake -B build -DCMAKE_PREFIX_PATH='{prefix}' && cmake --build build && build/example")

    # An orthogonal transform keeps the energy.
    monkeypatch.setenv("PKG_CONFIG_PATH", str(next(prefix.glob("lib*/**/pkgconfig"))))
    Path("main.cpp").write_text(*library_example("A signal of any length"))
    signal = noise(10000).astype(np.float32)
    signal.tofile("signal.raw")
    energies = shell(f"{compile_line}./example < signal.raw").stdout.split()[1::2]
    assert sum(map(float, energies)) == pytest.approx(np.sum(signal ** 2), rel=1e-5)
