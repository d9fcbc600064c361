"""The forms of impulse-wavelet, as data and as pictures."""
import io
import json
import subprocess
import wave
from pathlib import Path

import numpy as np
import pytest

from conftest import PROGRAM, run
from pictures import Picture


def table(*arguments):
    return np.genfromtxt(io.StringIO(run("impulse-wavelet", *arguments).out), delimiter=",",
                         names=True)


def picture(*arguments):
    return Picture(run("impulse-wavelet", "--to", "svg", *arguments).bytes)


def test_db2_integrates_to_one_over_its_support():
    found = table("-f", "db2")
    assert (found["t"][0], found["t"][-1], len(found)) == (0, 3, 3 * 256 + 1)
    assert found["phi"].sum() / 256 == pytest.approx(1, abs=1e-13)
    assert (found["psi"] ** 2).sum() / 256 == pytest.approx(1, abs=1e-13)


def test_the_two_sides_are_dual():
    analysis, synthesis = table("-f", "bior3.5", "--side", "analysis"), table("-f", "bior3.5")
    products = [[analysis[a] @ synthesis[s] / 256 for a in ("phi", "psi")] for s in ("phi", "psi")]
    np.testing.assert_allclose(products, np.eye(2), 0, 1e-12)


def test_three_channels_give_two_wavelets():
    found = table("-f", "filters1")
    assert found.dtype.names == ("t", "phi", "psi_1", "psi_2")
    sums = [found[name].sum() / 256 for name in found.dtype.names[1:]]
    np.testing.assert_allclose(sums, [1, 0, 0], 0, 1e-12)


def test_the_dual_tree_wavelet_is_nearly_analytic():
    found = table("-f", "dualtree")
    assert found.dtype.names == ("t", "phi_re", "phi_im", "psi_re", "psi_im")
    assert (found["psi_re"] ** 2).sum() / 256 == pytest.approx(1, abs=1e-12)
    energy = np.abs(np.fft.fft(found["psi_re"] + 1j * found["psi_im"], 1 << 14)) ** 2
    assert energy[1 << 13:].sum() < 0.01 * energy.sum()


@pytest.mark.parametrize("transform, bank, band", [
    ("dwt", "bior2.4", "a2"), ("ddwt", "filters1", "d2_2"), ("swt", "db2", "d2"),
    ("wpt", "rbio2.2", "da")])
def test_the_analysis_function_picks_out_its_coefficient(transform, bank, band):
    signal = np.sin(np.arange(64.0) ** 2)
    np.save("x.npy", signal)
    run(transform, "x.npy", "-f", bank, "-J", 2, "-o", "x.npz")
    function = table("-f", bank, "--transform", transform, "--side", "analysis", "--length", 64,
                     "--band", band, "--index", 3)["value"]
    # The undecimated inverse halves at each level.
    gain = 4 if transform == "swt" else 1
    assert gain * function @ signal == pytest.approx(np.load("x.npz")[band][3], abs=1e-13)


def test_arrays_and_audio_hold_what_the_text_does():
    run("impulse-wavelet", "-o", "psi.npy")
    assert np.load("psi.npy").tolist() == [list(row) for row in table()]
    one = ["--length", 500, "--band", "d4"]
    run("impulse-wavelet", *one, "--rate", 8000, "--sample-format", "s16", "-o", "psi.wav")
    with wave.open("psi.wav") as audio:
        assert audio.getframerate() == 8000
        samples = np.frombuffer(audio.readframes(1000), "<i2")
    np.testing.assert_array_equal(samples, np.round(table(*one)["value"] * 32768))


@pytest.mark.parametrize("size", [["-J", "32"], ["--length", str(10 ** 15), "--band", "d30"]])
def test_huge_tables_stream_and_huge_pictures_are_refused(size):
    with subprocess.Popen([PROGRAM, "impulse-wavelet", *size], stdout=subprocess.PIPE) as process:
        assert len(process.stdout.read(1 << 20)) == 1 << 20
        process.kill()
    assert "limit" in run("impulse-wavelet", *size, "--to", "svg", code=2).err


@pytest.mark.parametrize("arguments, words", [
    ("--band d3", "--length N --band B"),
    ("-m zero", "--length N --band B"),
    ("--response -J 3", "one level"),
    ("--response --length 8 --band d1", "does not go with"),
    ("--length 64 --band d4 -J 3", "a3 to d1"),
    ("--length 64 --band d3 --index 8", "0 to 7"),
    ("-o psi.wav", "a table cannot"),
    ("-o psi.png", ".svg")])
def test_wrong_requests_say_what_to_do(arguments, words):
    assert words in run("impulse-wavelet", *arguments.split(), code=2).err
    assert not list(Path().iterdir())


def test_the_picture_draws_the_table():
    found, drawn = table("-f", "filters1", "-J", 5), picture("-f", "filters1", "-J", 5)
    assert {"filters1", "φ", "ψ₁", "ψ₂", "t"} <= set(drawn.texts)
    zero, one = drawn.place("0", "x"), drawn.place("1", "x")
    for name, points in zip(found.dtype.names[1:], drawn.curves(), strict=True):
        np.testing.assert_allclose((points[:, 0] - zero) / (one - zero), found["t"], 0, 1e-3)
        assert np.corrcoef(-points[:, 1], found[name])[0, 1] > 0.9999


def test_the_other_forms_are_drawn_too():
    assert {"|H₀| (re)", "|H₁| (im)", "Later levels"} <= set(
        picture("-f", "dualtree", "--response").texts)
    assert "Time (ms)" in picture("--length", 64, "--band", "d3", "--rate", 8000).texts


def test_a_filter_may_have_any_name():
    name = "<b>&amp;\"\x01\x7f\uffff é"
    Path("mine.json").write_text(json.dumps({"name": name, "scaling": [0.5 ** 0.5] * 2}))
    assert "<b>&amp;\"" + "\ufffd" * 5 + " é" in picture("-f", "mine.json").texts
