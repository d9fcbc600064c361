"""What the transforms give, against independent results and the mathematics."""
import json
from pathlib import Path

import numpy as np
import pytest
import soundfile

from conftest import ROOT, run
from support import (MODES, SPEECH, assert_same_audio, chirp, load_bands, load_meta, noise, samples,
                     save, write_pcm)

REFERENCE = json.loads((ROOT / "data/reference/vectors.json").read_text())


def round_trip(command, signal, *options):
    result = run(command, save("x.npy", signal), "-o", "x.npz", "--force", *options)
    run("idwt", "x.npz", "-o", "y.npy", "--force")
    return load_bands("x.npz"), np.load("y.npy"), result.err


def lengths(bands):
    return [len(band) for band in bands.values()]


@pytest.mark.parametrize("case", REFERENCE["cases"], ids=lambda case: case["arguments"])
def test_independent_results(case):
    arguments = case["arguments"].split()
    if "signal" in case:
        run(*arguments, "-o", "y.npy")
        np.testing.assert_allclose(np.load("y.npy"), case["signal"], 0, case["tolerance"])
        return
    run(*arguments, save("x.npy", REFERENCE["input"]), "-o", "x.npz")
    found = load_bands("x.npz")
    assert set(found) == set(case["bands"])
    for name, expected in case["bands"].items():
        np.testing.assert_allclose(found[name], expected, 0, case["tolerance"])


def test_an_odd_length_comes_back_as_it_was():
    bands, back, _ = round_trip("dwt", chirp(151), "-f", "db4", "-m", "symmetric", "-J", 2)
    assert lengths(bands) == [43, 43, 79]
    np.testing.assert_allclose(back, chirp(151), 0, 1e-14)


def test_periodic_is_not_periodization():
    for mode, expected in [("periodic", [166, 166, 326, 645, 1283]),
                           ("periodization", [160, 160, 320, 640, 1280])]:
        assert lengths(round_trip("dwt", chirp(2560), "-f", "db4", "-m", mode, "-J",
                                  4)[0]) == expected
    assert "periodization and periodic both wrap" in run("dwt", "--help").out


def test_a_signal_shorter_than_the_filter():
    bands, back, _ = round_trip("dwt", [1.0, 2.0], "-f", "db4", "-J", 1)
    np.testing.assert_allclose([*bands["a1"], *bands["d1"]], [2.12132034, 0.70710678], 0, 5e-9)
    np.testing.assert_allclose(back, [1, 2], 0, 1e-15)


def test_symmetric_ends():
    bands, _, _ = round_trip("dwt", [1, 2, 1, 5, -1, 8, 4, 6], "-f", "db2", "-m", "sym", "-J", 1)
    expected = [1.76776695, 1.73309178, 3.40612438, 6.32928585, 7.77817459]
    np.testing.assert_allclose(bands["a1"], expected, 0, 5e-9)


def test_too_deep_works_and_names_the_useful_depth():
    _, back, warning = round_trip("dwt", np.arange(1, 14), "-f", "db4", "-m", "symmetric", "-J", 3)
    assert "useful depth is 1" in warning
    np.testing.assert_allclose(back, np.arange(1, 14), 0, 1e-13)


@pytest.mark.parametrize("mode", MODES)
def test_one_sample_works_and_none_is_an_error(mode):
    np.testing.assert_allclose(round_trip("dwt", [3.0], "-f", "db4", "-m", mode)[1], [3], 0, 1e-14)
    assert "no samples" in run("dwt", save("none.npy", []), "-m", mode, code=3).err


@pytest.mark.parametrize("length, options, levels", [
    (100, [], 3), (100000, [], 6), (100000, ["-J", "max"], 13), (2, ["-J", "max"], 1)])
def test_depth_follows_the_length_from_file_and_pipe(length, options, levels):
    assert round_trip("dwt", chirp(length), "-f", "db4", *options)[2] == ""
    assert load_meta("x.npz")["levels"] == levels
    stream = run("dwt", "--from", "raw", "--sample-format", "f64", "-f", "db4", *options,
                 stdin=chirp(length).tobytes()).bytes
    assert json.loads(run("info", "--json", stdin=stream).out)["levels"] == levels


@pytest.mark.parametrize("command", ["dwt", "ddwt", "analyze", "swt", "wpt", "dtcwt", "mra"])
@pytest.mark.parametrize("subtype", ["PCM_U8", "PCM_16", "PCM_24", "PCM_32"])
def test_pcm_comes_back_identical(command, subtype):
    write_pcm("in.wav", 5001, subtype=subtype, rate=22050)
    assert run(command, "in.wav", "-o", "bands.npz", "--verify").err == ""
    assert run("idwt", "bands.npz", "-o", "back.wav").err == ""
    assert_same_audio("in.wav", "back.wav")


@pytest.mark.parametrize("command", ["dwt", "ddwt", "swt", "wpt", "dtcwt"])
@pytest.mark.parametrize("bank", [[], ["-m", "symmetric", "-f", "db10"]])
def test_float_audio_comes_back_identical_zeros_included(command, bank):
    if bank and command in ["ddwt", "swt", "dtcwt"]:
        bank = ["-J", 2]
    fade = np.exp(-np.arange(200000) / 2500) * np.sin(np.arange(200000) / 7 + 1)
    soundfile.write("in.wav", np.r_[np.zeros(999), samples(SPEECH)[:, 0] / 3, fade], 16000, "FLOAT")
    run("idwt", "-o", "back.wav", stdin=run(command, "in.wav", *bank).bytes)
    kept = slice(None, -500)  # where the fade wraps round to the start, it drowns in rounding
    np.testing.assert_array_equal(samples("back.wav")[kept], samples("in.wav")[kept])


@pytest.mark.parametrize("command, length, levels", [
    ("swt", 88373, 5), ("swt", 255, 8), ("swt", 3, 20), ("wpt", 88373, 5), ("wpt", 255, 8),
    ("wpt", 5000, 12), ("dwt", 255, 32), ("dtcwt", 1, 2), ("dtcwt", 255, 8), ("dtcwt", 88373, 5)])
def test_awkward_lengths_reconstruct(command, length, levels):
    np.testing.assert_allclose(
        round_trip(command, noise(length), "-J", levels)[1], noise(length), 0, 1e-13)


def test_swt_of_three_channels_commutes_with_a_shift():
    bands, back, _ = round_trip("swt", noise(301), "-f", "filters2", "-J", 3)
    shifted, _, _ = round_trip("swt", np.roll(noise(301), 17), "-f", "filters2", "-J", 3)
    assert list(bands) == ["a3", "d3_1", "d3_2", "d2_1", "d2_2", "d1_1", "d1_2"]
    for name, band in bands.items():
        np.testing.assert_array_equal(shifted[name], np.roll(band, 17))
    np.testing.assert_allclose(back, noise(301), 0, 1e-14)


@pytest.mark.parametrize("level", [2, 3, 4, 5])
def test_the_dual_tree_wavelet_is_nearly_analytic(level):
    bands, _, _ = round_trip("dtcwt", np.zeros(2048), "-J", 5)

    def wavelet(name):
        impulse = {name: np.eye(len(bands[name]))[20]}
        np.savez("one.npz", **{**bands, **impulse}, meta=np.load("x.npz")["meta"])
        run("idwt", "one.npz", "-o", "y.npy", "--force")
        return np.load("y.npy")

    power = np.abs(np.fft.fft(wavelet(f"d{level}_re") + 1j * wavelet(f"d{level}_im"))) ** 2
    assert power[1025:].sum() < 0.01 * power.sum()


def test_a_tone_lands_in_the_packet_whose_range_holds_it():
    for hertz in range(250, 4000, 500):
        save("x.npy", np.sin(2 * np.pi * hertz * np.arange(4096) / 8000))
        stream = run("wpt", "x.npy", "-f", "db20", "-J", 3, "--rate", 8000).bytes
        bands = json.loads(run("info", "--json", stdin=stream).out)["bands"]
        loudest = max(bands, key=lambda band: band["energy"])
        assert loudest["low_hz"] < hertz < loudest["high_hz"]
        assert sum(band["energy"] for band in bands) == pytest.approx(1)


def test_parts_can_be_heard_muted_and_summed():
    run("mra", SPEECH, "-J", 3, "-o", "parts/")
    finest = samples("parts/d1.wav")
    assert soundfile.info("parts/d1.wav").samplerate == soundfile.info(str(SPEECH)).samplerate
    soundfile.write("parts/d1.wav", 0 * finest, 16000, "PCM_16")
    run("idwt", "parts", "-o", "muted.npy")
    np.testing.assert_allclose(np.load("muted.npy"), (samples(SPEECH) - finest)[:, 0], 0, 1e-14)


def test_f32_stores_floats_and_returns_16_bits():
    write_pcm("in.wav")
    run("dwt", "in.wav", "--precision", "f32", "-o", "x.npz")
    assert load_bands("x.npz")["d1"].dtype == np.float32
    run("idwt", "x.npz", "-o", "back.wav")
    assert_same_audio("in.wav", "back.wav")
    assert "f64 does" in run("dwt", write_pcm("wide.wav", subtype="PCM_24"), "--precision",
                             "f32").err


@pytest.mark.parametrize("bank, files", [("farras", ["a1", "d1"]),
                                         ("filters1", ["a1", "d1_1", "d1_2"])])
@pytest.mark.parametrize("length, options", [(100, []), (100, ["-m", "zero"]), (99, ["-m", "sym"])])
def test_synthesize_takes_one_file_a_channel(bank, files, length, options):
    run("analyze", save("x.npy", noise(length)), "-f", bank, *options, "-o", "level/")
    stated = ["--length", length] if length % 2 else []
    run("synthesize", *[f"level/{name}.npy" for name in files], *options, *stated, "-o", "y.npy")
    np.testing.assert_allclose(np.load("y.npy"), noise(length), 0, 1e-14)


@pytest.mark.parametrize("target", ["scalar", "sse4", "avx2", "avx512"])
def test_the_instruction_set_can_be_capped(target, monkeypatch):
    order = ["scalar", "neon", "sse4", "avx2", "avx512"]
    widest = run("--version").out.split("(")[1][:-2]
    expected = round_trip("dwt", noise(999))[0]
    monkeypatch.setenv("WAVEBANK_SIMD", target)
    assert f"({min(target, widest, key=order.index)})" in run("--version").out
    for name, band in round_trip("dwt", noise(999))[0].items():
        np.testing.assert_allclose(band, expected[name], 0, 1e-14)


@pytest.mark.threads
@pytest.mark.parametrize("command", ["dwt", "swt", "mra"])
@pytest.mark.parametrize("channels", [1, 3])
def test_threads_change_no_byte(command, channels):
    save("x.npy", noise(300001 // channels, channels))
    results = set()
    for threads in [1, 2, 5]:
        bands = run(command, "x.npy", "-J", 2, "--to", "npz", "--threads", threads).bytes
        stream = run(command, "x.npy", "-J", 2, "--threads", threads).bytes
        backs = [run("idwt", "--threads", threads, stdin=form).bytes for form in (bands, stream)]
        assert backs[0] == backs[1]
        table = run(command, "x.npy", "-J", 2, "--to", "csv", "--threads",
                    threads).bytes if command == "dwt" else b""
        results.add((bands, stream, table, backs[0]))
    assert len(results) == 1


def test_keeping_zeros_spares_real_samples_at_any_depth():
    signal = noise(4096).astype(np.float32)
    np.testing.assert_array_equal(round_trip("dwt", signal, "-f", "db38", "-J", 32)[1], signal)


def test_synthesize_keeps_an_odd_rate():
    run("analyze", write_pcm("in.wav", rate=11025), "-o", "halves/")
    run("synthesize", "halves/a1.wav", "halves/d1.wav", "--sample-format", "s16", "-o", "back.wav")
    assert_same_audio("in.wav", "back.wav")


def test_too_many_bands_in_all_channels_are_refused_at_once():
    write_pcm("wide.wav", frames=8, channels=1024)
    assert "limit of 524288" in run("wpt", "wide.wav", "-J", 12, "-o", "b.npz", code=3).err
    assert not Path("b.npz").exists()


@pytest.mark.parametrize("matlab, mode", [("symh", "symmetric"), ("asymh", "antisymmetric"),
                                          ("spd", "smooth")])
def test_the_second_names_that_matlab_has_for_modes(matlab, mode):
    table = b"1\n5\n2\n7\n3\n"
    assert run("dwt", "-m", matlab, stdin=table).out == run("dwt", "-m", mode, stdin=table).out
