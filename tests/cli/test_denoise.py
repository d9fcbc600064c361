"""denoise: what it keeps, what it removes, and that how it is run changes nothing."""
import wave
from itertools import product
from pathlib import Path

import numpy as np
import pytest

from conftest import run
from denoise_support import denoised
from support import SPEECH

TRANSFORMS = [("--transform", name) for name in ("swt", "dwt", "ddwt", "dtcwt")]
METHODS = [(), ("--per-level",), *(("--rule", rule) for rule in ("universal", "sure", "bayes"))]


def noise(*shape):
    return np.random.default_rng(1).normal(size=shape)


def rms(values):
    return np.sqrt(np.mean(values ** 2))


@pytest.mark.parametrize("transform, method", [((), ()), *product(TRANSFORMS, METHODS)])
def test_silence_stays_and_noise_goes_channel_by_channel(transform, method):
    tone = np.sin(np.arange(8001) / 300)
    signal = np.column_stack([0 * tone, tone + 0.1 * noise(8001), 1e6 * noise(8001)])
    result = denoised(signal, *transform, *method)
    assert not result[:, 0].any()
    assert rms(result[:, 1] - tone) < 0.03
    assert rms(result[:, 2]) < 0.3e6


@pytest.mark.parametrize("option", ["--strength", "--sigma"])
@pytest.mark.parametrize("method", [(), ("--rule", "bayes")])
def test_zero_changes_nothing(option, method):
    assert np.array_equal(denoised(noise(999), option, 0, *method), noise(999))


@pytest.mark.parametrize("transform", [(), ("--rate", 48_000), *TRANSFORMS])
@pytest.mark.parametrize("length", [1, 2, 3, 7, 65])
def test_any_length(transform, length):
    np.testing.assert_allclose(denoised(np.full(length, 3.0), *transform), 3, rtol=1e-9)
    result = denoised(noise(length), *transform, "-J", 12)
    assert result.shape == (length,) and np.isfinite(result).all()


@pytest.mark.parametrize("scale", [2.0 ** -900, 2.0 ** 1000])
def test_scale_does_not_matter(scale):
    assert np.array_equal(denoised(scale * noise(3000)), scale * denoised(noise(3000)))


@pytest.mark.parametrize("method", METHODS)
def test_digital_silence_does_not_hide_the_noise(method):
    result = denoised(np.concatenate([np.zeros(50_000), noise(10_000)]), *method)
    assert not result[:30_000].any()
    assert rms(result[50_000:]) < 0.3


def test_clean_steps_are_not_taken_for_noise():
    steps = np.repeat(noise(40), 50)
    assert np.array_equal(denoised(steps), steps)


@pytest.mark.parametrize("transform", TRANSFORMS)
@pytest.mark.parametrize("length", [3001, 100_001])
def test_unlike_ends_do_not_bleed(transform, length):
    ramp = np.linspace(0, 10, length)
    result = denoised(ramp + 0.1 * noise(length), *transform, "--shrink", "soft")
    assert np.abs(result - ramp).max() < 0.15


def test_chunks_leave_no_seam():
    signal = np.sin(np.arange(120_000) ** 2 / 1e6) + 0.3 * noise(120_000)
    whole, shifted = (denoised(part, "--sigma", 0.3, "--transform", "swt")
                      for part in (signal, signal[1234:]))
    np.testing.assert_allclose(whole[21_234:], shifted[20_000:], rtol=0, atol=1e-9)


def test_per_level_removes_coloured_noise():
    tone = np.sin(np.arange(30_000) / 2000)
    coloured = 0.05 * np.convolve(noise(30_000), np.ones(6), "same")
    assert rms(denoised(tone + coloured) - tone) > 0.8 * rms(coloured)
    assert rms(denoised(tone + coloured, "--per-level") - tone) < 0.3 * rms(coloured)


@pytest.mark.parametrize("options", [("--rate", 8000), ("--transform", "dwt")])
def test_threads_and_pipes_give_the_same_bits(options):
    np.save("in.npy", noise(300_000, 2) * np.linspace(1, 9, 300_000)[:, None])
    expected = run("denoise", "in.npy", *options, "--threads", 1).bytes
    assert run("denoise", "in.npy", *options, "--threads", 3).bytes == expected
    assert run("denoise", *options, stdin=Path("in.npy").read_bytes()).bytes == expected


def test_audio_keeps_its_form():
    assert run("denoise", SPEECH, "--sigma", 0.01, "-o", "out.wav").err == ""
    with wave.open(str(SPEECH)) as before, wave.open("out.wav") as after:
        assert after.getparams() == before.getparams()


def test_text_keeps_its_header_and_times_as_typed():
    times = [f"{i / 100:.3f}".replace(".", ",") for i in range(500)]
    rows = [f"{time};{value:.4f}".replace(".", ",") for time, value in zip(times, noise(500))]
    text = "\n".join(["# logger 7", "Time (s);Lead I", *rows, ""])
    lines = run("denoise", stdin=text.encode()).out.splitlines()
    assert lines[:2] == ["# logger 7", "Time (s);Lead I"]
    assert [line.split(";")[0] for line in lines[2:]] == times
    values = [float(line.split(";")[1].replace(",", ".")) for line in lines[2:]]
    assert rms(np.array(values)) < 0.4


def test_a_batch_keeps_each_kind():
    np.save("a.npy", noise(300))
    np.savetxt("b.dat", noise(300))
    run("denoise", SPEECH, "-o", "c.flac")
    run("denoise", "a.npy", "b.dat", "c.flac", "--out-dir", "out")
    assert sorted(path.name for path in Path("out").iterdir()) == ["a.npy", "b.csv", "c.flac"]
    assert np.array_equal(np.load("out/a.npy"), denoised(noise(300)))


@pytest.mark.parametrize("options, words", [
    (("--sigma", 1, "--per-level"), "only one"),
    (("--sigma", 1, "--noise", "0:1"), "only one"),
    (("--noise", "0:1", "--rule", "sure"), "leave out --rule"),
    (("--noise", "2:1"), "such as 0:1.5"),
    (("--noise", "1.5"), "such as 0:1.5"),
    (("--residual", "a.wav", "-o", "./a.wav"), "another place"),
    (("--rule", "bays"), "bayes"),
    (("--transform", "wpt"), "--transform"),
    (("--strength", "-1"), "--strength"),
    (("--transform", "ddwt", "-f", "db4"), "three or more"),
])
def test_wrong_usage(options, words):
    assert words in run("denoise", SPEECH, *options, code=2).err
