"""bandfilter, and the ways of choosing bands."""
import os
import pty
import select
import subprocess
from pathlib import Path

import numpy as np
import pytest
import pywt
import soundfile

from conftest import PROGRAM, run
from support import MODES, SPEECH, load_bands, noise, peak_mib, samples, save, start, write_pcm


def filtered(signal, *options):
    run("bandfilter", save("x.npy", signal), *options, "-o", "y.npy", "--force")
    return np.load("y.npy")


def tone(hertz, rate, length):
    return np.sin(2 * np.pi * hertz * np.arange(length) / rate)


@pytest.mark.parametrize("length", [3600, 21_611])
def test_drift_goes_and_the_ends_stay(length):
    wanted = tone(10, 360, length)
    drifting = wanted + 0.3 * np.arange(length) / 360
    error = abs(filtered(drifting, "--rate", 360, "--zero", ":0.7") - wanted)
    assert error.max() < 0.2
    assert error[1500:-1500].max() < 0.01


@pytest.mark.parametrize("mode", MODES)
def test_it_is_the_inverse_of_the_scaled_bands_of_pywavelets(mode):
    """On a circle with room for the extension, a mode makes no difference but by that extension."""
    signal = noise(20_000)
    margin = 0 if mode.startswith("period") else 200
    padded = pywt.pad(signal, margin, mode) if margin else signal
    a3, d3, d2, d1 = pywt.swt(padded, "sym8", 3, trim_approx=True)
    expected = pywt.iswt([a3, d3 * 10 ** (-6 / 20), d2 * -1.5, d1 * 0], "sym8")
    found = filtered(signal, "-m", mode, "--gain", "d3=-6dB,d2=-1.5", "--zero", "d1")
    # The taps of sym8 in PyWavelets have 13 digits.
    np.testing.assert_allclose(found, expected[margin:margin + len(signal)], 0, 1e-10)


@pytest.mark.parametrize("transform", ["swt", "swpt", "dwt", "ddwt", "wpt", "dtcwt", "cwt"])
def test_what_is_kept_and_what_is_removed_add_up(transform):
    signal = noise(3001, 2)
    options = "--rate", 256, "--transform", transform
    kept, rest = (filtered(signal, *options, option, "8:13") for option in ("--keep", "--zero"))
    assert 0.1 < kept.std() / signal.std() < 0.4
    np.testing.assert_allclose(kept + rest, signal, 0, 1e-12)


def test_cwt_parts_tones_within_one_octave():
    alpha = tone(10, 256, 8000)
    mixed = alpha + tone(3, 256, 8000) + tone(25, 256, 8000) + tone(100, 256, 8000)
    found = filtered(mixed, "--rate", 256, "--keep", "7:15", "--transform", "cwt")
    assert abs(found - alpha)[1000:-1000].max() < 0.02


@pytest.mark.parametrize("choice", ["8:13", ":2", "60:"])
def test_cwt_gives_what_all_its_voices_would(choice):
    found = filtered(noise(5000), "--rate", 256, "--keep", choice, "--transform", "cwt")
    bands = run("threshold", "--keep", choice, stdin=run("cwt", "x.npy", "--rate", 256).bytes)
    run("idwt", "-o", "whole.npy", stdin=bands.bytes)
    np.testing.assert_allclose(found, np.load("whole.npy"), 0, 1e-4)


@pytest.mark.parametrize("length", [1, 2, 50])
def test_a_gain_of_one_changes_nothing_however_short(length):
    np.testing.assert_allclose(filtered(noise(length), "--gain", "a6=0dB"), noise(length), 0, 1e-14)


@pytest.mark.parametrize("transform, choice, expected", [
    ("dwt", "d1-d3", "d3 d2 d1"), ("dwt", "d3-a4", "a4 d4 d3"), ("dwt", "8:13", "d4"),
    ("dwt", ":8", "a4"), ("dwt", "40:", "d2 d1"), ("dwt", "13:17", "d4"), ("dwt", "50:50", "d2"),
    ("dwt", "16Hz:0.064kHz,a4", "a4 d3 d2"), ("ddwt", "13:17", "d4_1 d4_2"),
    ("dtcwt", "d2-d1", "d2_re d2_im d1_re d1_im"), ("wpt", "16:32", "aada aadd"),
    ("wpt", "aaad-aada", "aaad aada aadd")])
def test_bands_by_run_and_by_frequency(transform, choice, expected):
    run(transform, save("x.npy", noise(256)), "--rate", 256, "-J", 4, "-o", "x.npz")
    run("threshold", "x.npz", "--keep", choice, "-o", "y.npz")
    assert [name for name, band in load_bands("y.npz").items() if band.any()] == expected.split()


@pytest.mark.parametrize("options, levels", [
    (("--keep", "300:3400"), 6), (("--keep", "250:"), 7), (("--zero", "0:3000"), 3),
    (("--gain", "d2=2,d1-d4=3"), 4), (("--zero", "d5", "--gain", "6000:=2"), 5)])
def test_the_bands_set_the_depth(options, levels):
    options += "--rate", 48000, "--transform", "dwt", "-m", "per"
    np.testing.assert_array_equal(filtered(noise(999), *options),
                                  filtered(noise(999), *options, "-J", levels))


def test_a_range_says_what_it_got():
    save("x.npy", noise(4000))
    command = "bandfilter", "x.npy", "-o", "y.npy", "--force"
    assert run(*command, "--rate", 256, "--keep", "8:13").err == ""
    far = run(*command, "--rate", 256, "--keep", "9:10").err
    assert "8 to 16 Hz" in far and "--transform cwt" in far
    assert "give --rate" in run(*command, "--zero", ":0.7").err
    assert run(*command, "--keep", "0.125:0.25").err == ""
    terminal, other_end = pty.openpty()
    subprocess.run([PROGRAM, *command, "--rate", "256", "--keep", "8:13"], stderr=other_end)
    assert b"--keep 8:13 takes 8 to 16 Hz" in os.read(terminal, 1000)


@pytest.mark.parametrize("options, words", [
    ((), "--keep"), (("--keep", "30k:"), "overlaps no band"), (("--keep", "13:8"), "lower"),
    (("--keep", "8-13"), "colon"), (("--keep", "a:b"), "8:13"), (("--keep", ":"), "8:13"),
    (("--gain", "2"), "BANDS=VALUE"), (("--gain", "d1=loud"), "BANDS=VALUE"),
    (("--gain", "d1=1e9dB"), "BANDS=VALUE"), (("--zero", "d30"), "limit"),
    (("--zero", "d5", "-J", 3), "has no band 'd5'"), (("--zero", "d20", "-f", "db38"), "limit")])
def test_wrong_usage(options, words):
    assert words in run("bandfilter", SPEECH, *options, "-o", "out.wav", code=2).err
    assert not Path("out.wav").exists()


def test_a_table_keeps_its_header_and_axis():
    rows = [f"2024-01-{day:02};{day % 2 * 2}" for day in range(1, 31)]
    text = "\n".join(["# station 7", "date;level", *rows, ""])
    lines = run("bandfilter", "--zero", "d1", "-f", "haar", stdin=text.encode()).out.splitlines()
    assert lines[:2] == ["# station 7", "date;level"]
    assert [line.split(";")[0] for line in lines[2:]] == [row[:10] for row in rows]
    values = [float(line.split(";")[1].replace(",", ".")) for line in lines[2:]]
    np.testing.assert_allclose(values, [1.5, *[1] * 28, 0.5])


@pytest.mark.threads
def test_audio_keeps_its_format_from_a_file_or_a_pipe_on_any_threads():
    write_pcm("in.wav", 60_000, subtype="PCM_24")
    options = "bandfilter", "--keep", "300:3400"
    run(*options, "in.wav", "--out-dir", "out", "--threads", 4)
    run(*options, "-o", "piped.wav", "--threads", 1, stdin=Path("in.wav").read_bytes())
    assert soundfile.info("out/in.wav").subtype == "PCM_24"
    np.testing.assert_array_equal(samples("out/in.wav"), samples("piped.wav"))


def test_a_live_pipe_lags_by_the_stated_delay():
    signal, delay = noise(500), 15 * (2**3 - 1)
    with start("bandfilter", "--zero", "d3", "--from", "raw", "--sample-format", "f64",
               stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0) as process:
        process.stdin.write(signal.tobytes())
        early = b""
        while len(early) < 8 * (len(signal) - delay):
            assert select.select([process.stdout], [], [], 60)[0]
            early += process.stdout.read(1 << 16)
        late = process.communicate()[0]
    assert len(late) == 8 * delay
    np.testing.assert_array_equal(np.frombuffer(early + late), filtered(signal, "--zero", "d3"))


@pytest.mark.footprint
def test_memory_does_not_grow_with_the_signal():
    assert peak_mib("head -c 24000000 /dev/zero | wavebank bandfilter --keep 300:3400 --from raw"
                    " --sample-format s16 --channels 2 --rate 48000 > /dev/null") < 32
