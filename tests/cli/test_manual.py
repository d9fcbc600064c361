"""The examples of the manual run, and the man page has the options that the program has."""
import re
import shutil
import sys
from pathlib import Path

import numpy as np
import pytest

from conftest import PROGRAM, ROOT, run
from manual import code_blocks, man_page_commands, sections
from support import SPEECH, noise, shell, tree, write_pcm

INTERPRETERS = {"sh": "bash -e -o pipefail", "python": sys.executable, "gnuplot": "gnuplot",
                "octave": "octave-cli --norc"}
OPTIONAL_TOOLS = {"ffmpeg": "ffmpeg", "Octave": "octave-cli"}  # by heading; too large to demand
COMMANDS = re.findall(r"^  (\S+(?: \S+)?)  +[A-Z]", run().out, re.MULTILINE)


def runnable_blocks(text):
    return [block for block in code_blocks(text) if block[0] in INTERPRETERS]


def run_section(page, heading):
    for language, code in runnable_blocks(sections(page)[heading]):
        Path("example").write_text(code)
        shell(f"{INTERPRETERS[language]} example")


def write_eeg():
    """Eight seconds at 256 Hz of 20 µV at 10 Hz, under a slow wave and hum. Returns the 10 Hz."""
    time = np.arange(8 * 256) / 256
    alpha, slow, hum = (size * np.sin(2 * np.pi * hertz * time)
                        for size, hertz in [(20, 10), (50, 2), (10, 50)])
    fields = [(0, 8), ("X", 80), ("X", 80), ("01.01.24", 8), ("00.00.00", 8), (512, 8), ("", 44),
              (8, 8), (1, 8), (1, 4), ("O1", 16), ("", 80), ("uV", 8), (-300, 8), (300, 8),
              (-30000, 8), (30000, 8), ("", 80), (256, 8), ("", 32)]
    header = "".join(str(value).ljust(width) for value, width in fields)
    steps = np.round(100 * (alpha + slow + hum)).astype("<i2")
    Path("eeg.edf").write_bytes(header.encode() + steps.tobytes())
    return alpha


@pytest.fixture(autouse=True)
def files_that_examples_name(empty_folder, monkeypatch):
    monkeypatch.setenv("HOME", str(Path.cwd()))
    shutil.copytree(ROOT / "data", "data", ignore=shutil.ignore_patterns("format-*", "*.json"))
    for folder in "scripts", "recordings":
        Path(folder).mkdir()
    Path("scripts/run").symlink_to(PROGRAM)
    shutil.copy(SPEECH, ".")
    for take in range(6):
        write_pcm(f"recordings/take {take}.wav", frames=500 + take)
    time = np.arange(1440) / 360
    volts = np.sin(np.pi * time) ** 64 + noise(len(time)) / 20
    np.savetxt("ecg.csv", np.c_[time, volts], "%.5f", ",", header="time,volts", comments="")
    write_eeg()
    run("filters", "show", "db4", "-o", "mine.json")


@pytest.mark.parametrize("page, heading", [
    (page, heading) for page in ("README.md", "docs/recipes.md", "docs/banks.md")
    for heading, text in sections(page).items() if runnable_blocks(text)])
def test_markdown_examples_run(page, heading):
    if heading in OPTIONAL_TOOLS and not shutil.which(OPTIONAL_TOOLS[heading]):
        pytest.skip(f"{heading} is not installed")
    run_section(page, heading)


def test_the_recipe_finds_the_alpha_rhythm():
    run_section("docs/recipes.md", "An EEG rhythm from an EDF")
    found = np.loadtxt("alpha.csv", delimiter=",", skiprows=1, ndmin=2)[:, -1]
    assert abs(found - write_eeg())[256:-256].max() < 4


def test_the_shards_of_gnu_parallel_add_up():
    run_section("docs/recipes.md", "GNU parallel")
    run("dwt", "-f", "db4", "--files-from", "files.txt", "--out-dir", "whole")
    assert len(tree("bands")) == 6 and tree("bands") == tree("whole")


@pytest.mark.parametrize("page", ["man/wavebank.1", "man/wavebank-formats.5"])
def test_man_page_examples_run(page):
    commands = man_page_commands(page)
    assert commands
    for command in commands:
        shell(command)


# What makes the inputs that a command's examples expect.
PREPARATIONS = {
    "idwt": "wavebank dwt speech.wav -o speech.npz",
    "threshold": "wavebank dwt speech.wav -o speech.npz",
    "synthesize": "wavebank analyze speech.wav -o halves/",
    "denoise": "cp recordings/*0.wav noisy.wav; cp noisy.wav room.wav",
    "filters show": "rm mine.json",
    "filters polish": """echo '{"scaling": [0.4830, 0.8365, 0.2241, -0.1294]}' > paper.json""",
}


@pytest.mark.parametrize("command", COMMANDS)
def test_help_examples_run(command):
    examples = run(*command.split(), "--help").out.split("\n\n")[1].splitlines()
    assert len(examples) >= 2
    shell(PREPARATIONS.get(command, "true"))
    for example in examples:
        shell(f"rm -f back.wav; {example}")


def test_the_man_page_has_every_command_and_option():
    items = "\n".join(re.findall(r"^\.It .*", (ROOT / "man/wavebank.1").read_text(), re.MULTILINE))
    assert "filters list" in COMMANDS
    assert [command for command in COMMANDS if f".It Cm {command}" not in items] == []

    offered = {("h", "help"), ("V", "version")}
    for command in [*COMMANDS, "options"]:
        text = run(*command.split(), "--help").out
        offered.update(re.findall(r"^  (?:-(\w),|   ) --([\w-]+)", text, re.MULTILINE))
    assert set(re.findall(r"Fl (?:(\w) , Fl )?-([\w-]+)", items)) == offered


def test_help_names_the_shared_options_last_and_in_short():
    own, shared = run("dwt", "--help").out.split("Shared options")
    assert "--levels" in own and "--out-dir" not in own
    assert "--out-dir DIR" in shared and "-q|--quiet" in shared and len(shared.splitlines()) < 20
