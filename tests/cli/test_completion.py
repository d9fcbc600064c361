"""Presses Tab in each shell, on a terminal."""
import os
import pty
import subprocess
from pathlib import Path

import pytest

from conftest import run

# How to start each with our script and a wavebank that only notes its arguments.
STARTS = {
    "bash": (["bash", "--rcfile", "start", "-i"], "start", "source ./script"),
    "zsh": (["zsh", "-d", "-i"], ".zshrc", "autoload compinit; compinit -uD; source ./script"),
    "fish": (["fish", "--no-config", "-i", "-C", "source start"], "start", "source ./script"),
}
COMPLETED = {
    "dtc\t": "dtcwt",
    "filt\tpol\t": "filters polish",
    "filters show dme\t--for\t": "filters show dmey --force",
    "dwt --mode antir\t": "dwt --mode antireflect",
    "dwt --mode=antir\t": "dwt --mode=antireflect",
    "iddwt --to fl\t": "iddwt --to flac",
    "dwt -f farr\trecor\t": "dwt -f farras recording one.wav",
    "dwt -f mine\t": "dwt -f mine.json",
    "dwt --out-dir resu\t": "dwt --out-dir results",
    "verify-pr haar dualt\t": "verify-pr haar dualtree",
    "completion z\t": "completion zsh",
}


def type_into(command, keys):
    ours, theirs = pty.openpty()
    environment = {"HOME": os.getcwd(), "TERM": "xterm", "PATH": f"{os.getcwd()}/bin:{os.defpath}"}
    with subprocess.Popen(["timeout", "--foreground", "-s", "KILL", "60", "setsid", "-c", *command],
                          stdin=theirs, stdout=theirs, stderr=theirs, env=environment):
        os.close(theirs)
        os.write(ours, keys.encode())
        with pytest.raises(OSError):  # which is how a terminal ends
            while os.read(ours, 4096):
                pass
    os.close(ours)


@pytest.mark.parametrize("shell", STARTS)
def test_tab_completes(shell):
    command, start_file, start = STARTS[shell]
    Path(start_file).write_text(start + "\n")
    Path("script").write_text(run("completion", shell).out)
    for folder in "bin", "results":
        Path(folder).mkdir()
    for name in "recording one.wav", "mine.json", "resume.txt":
        Path(name).touch()
    Path("bin/wavebank").write_text('#!/bin/sh\necho "$@" >> typed\n')
    Path("bin/wavebank").chmod(0o755)

    type_into(command, "".join(f"wavebank {keys}\n" for keys in COMPLETED) + "exit\n")
    lines = [line.rstrip("/") for line in Path("typed").read_text().splitlines()]
    assert lines == list(COMPLETED.values())


def test_an_unknown_shell_is_refused():
    assert "bash, zsh or fish" in run("completion", "tcsh", code=2).err
