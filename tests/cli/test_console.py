"""What the user is told: options with no effect, progress, and text that reaches a terminal."""
import contextlib
import json
import os
import pty
import subprocess
from pathlib import Path

import numpy as np
import pytest

from conftest import run
from support import noise, save, start, write_pcm


def on_terminal(*arguments, colour=False):
    """All that a run shows on a terminal that is its standard output and error."""
    screen, terminal = pty.openpty()
    process = start(*arguments, stdin=subprocess.DEVNULL, stdout=terminal, stderr=terminal,
                    env=os.environ | {"NO_COLOR": "" if colour else "1", "TERM": "xterm"})
    os.close(terminal)
    shown = b""
    with contextlib.suppress(OSError):  # which is how a terminal ends
        while more := os.read(screen, 1 << 16):
            shown += more
    os.close(screen)
    process.wait()
    return shown.decode()


@pytest.fixture
def files():
    write_pcm("x.wav", 64, 1)
    save("x.npy", noise(64))
    Path("x.csv").write_text("".join(f"{x}\n" for x in noise(64)))


@pytest.mark.parametrize("command, idle", [
    ("dwt x.wav", "--delimiter ;"), ("dwt x.wav", "--decimal comma"),
    ("dwt x.wav", "--time-column none"), ("dwt x.wav", "--missing zero"),
    ("dwt x.csv", "--channels 2"),
    ("info x.npy", "--allow-truncated"),
    ("idwt x.npz --to csv", "--sample-format s16"), ("idwt x.npz --to npy", "--sample-format u8"),
    ("dwt x.wav", "--sample-format s24"), ("info x.wav", "--sample-format s24"),
    ("idwt x.npz --to csv", "--sample-format f64"), ("idwt x.npz --to npy", "--rate 50"),
    ("denoise x.wav --sigma 0.1 --to csv", "--sample-format s16"),
    ("impulse-wavelet --length 8 --band d1", "--rate 50"),
    ("impulse-wavelet --length 8 --band d1", "--sample-format s16"),
    ("dwt x.wav", "--force"), ("filters show haar", "--force"),
    ("verify-pr haar", "--columns 1"), ("features x.wav", "--sample-format s16"),
    ("info x.npz", "--delimiter ;"), ("idwt halves", "--from npz"),
    ("synthesize x.npz", "--columns 1"), ("synthesize x.npy x.npy", "--transform swt"),
    ("synthesize x.npy x.npy", "--report r.jsonl"), ("synthesize x.npy x.npy", "--jobs 2"),
    ("dwt x.wav --out-dir out --skip-existing", "--force"),
    ("dwt x.wav --out-dir out --force", "--null")])
def test_an_option_with_no_effect_says_so(files, command, idle):
    if "x.npz" in command:
        run("analyze", "x.wav", "-o", "x.npz")
    if "halves" in command:
        run("analyze", "x.npy", "-o", "halves/")
    plain, warned = run(*command.split()), run(*command.split(), *idle.split())
    assert plain.err == "" and warned.bytes == plain.bytes
    assert warned.err.startswith(f"wavebank: warning: {idle.split()[0]} has no effect ")
    assert warned.err.count("\n") == 1


def test_a_batch_warns_once_and_quiet_not_at_all(files):
    arguments = ["dwt", "x.wav", write_pcm("y.wav"), "--decimal=comma", "--force", "--out-dir", "o"]
    assert run(*arguments).err.count("no effect") == 1
    assert run(*arguments, "-q").err == ""


def test_messages_spell_out_control_characters():
    name = "a\x1b[2J\u009b2J\u202e\n\udc9bé.wav"
    assert r"a\x1B[2J\u009B2J\u202E\x0A\x9Bé.wav" in run("info", name, code=3).err


@pytest.mark.leaks
def test_verify_prints_its_error_on_a_terminal_only(files):
    arguments = ["dwt", "x.npy", "--precision", "f32", "--verify", "--force", "-o", "x.npz"]
    printed = float(on_terminal(*arguments).split("the largest error is ")[1])
    run("idwt", "x.npz", "-o", "back.npy")
    assert printed == pytest.approx(abs(np.load("back.npy") - np.load("x.npy")).max(), rel=0.05)
    assert run(*arguments).err == on_terminal(*arguments, "-q") == ""


@pytest.mark.parametrize("command", ["dwt --verify", "mra", "mra --verify", "dwt --to csv",
                                     "dwt --to npy -o bands/"])
def test_several_passes_show_one_bar(command):
    lines = run(*command.split(), write_pcm("x.wav"), "-J", 2, "--progress").err.splitlines()
    shares = [int(line.split("%")[0]) for line in lines]
    assert shares[0] <= 50 and shares == sorted(shares) and shares.index(100) == len(shares) - 1


HOSTILE = "a\x1b[2J\u009b2Jé"


@pytest.mark.parametrize("command", [
    "dwt x.csv", "idwt x.npz", "denoise x.csv --sigma 0.1", "info x.csv", "filters show bank.json",
    "verify-pr bank.json", "verify-pr --json bank.json", "plot x.npz"])
def test_names_stay_text_on_a_terminal(command):
    Path("x.csv").write_text(HOSTILE + "\n" + "".join(f"{x}\n" for x in noise(400)))
    Path("bank.json").write_text(json.dumps({"name": HOSTILE, "scaling": [0.5**0.5] * 2}))
    if "x.npz" in command:
        run("dwt", "x.csv", "-o", "x.npz")
    shown = on_terminal(*command.split())
    assert "2Jé" in shown and "\x1b" not in shown and "\u009b" not in shown


def test_a_pipe_gets_names_as_they_are_and_a_terminal_its_colours():
    Path("x.csv").write_text(HOSTILE + "\n" + "".join(f"{x}\n" for x in noise(400)))
    assert HOSTILE in run("dwt", "x.csv").out
    assert "\x1b[1;32m" in on_terminal("verify-pr", "haar", colour=True)
