"""denoise: the kinds of noise that it finds, noise that it is told of, and what it says."""
import json
import os
import pty
import re
import select
import subprocess
from pathlib import Path

import numpy as np
import pytest
import soundfile

from conftest import PROGRAM, run
from denoise_support import denoised, run_denoise, snr_db
from support import SPEECH, samples, start

RATE = soundfile.info(SPEECH).samplerate
VOICE = samples(SPEECH)[:, 0]
TIME = np.arange(len(VOICE)) / RATE


def white(length=len(VOICE), seed=1):
    return np.random.default_rng(seed).normal(size=length)


def shaped(gain, seed=1):
    hertz = np.maximum(np.fft.rfftfreq(len(VOICE), 1 / RATE), 10)
    return np.fft.irfft(np.fft.rfft(white(seed=seed)) * gain(hertz), len(VOICE))


def at_5_db(noise):
    return noise * np.std(VOICE) / np.std(noise) * 10 ** -0.25


def gain_db(clean, noisy, *options):
    return snr_db(clean, denoised(noisy, *options)) - snr_db(clean, noisy)


def findings(signal, *options):
    np.save("in.npy", signal)
    run("denoise", "in.npy", *options, "--out-dir", "out", "--report", "report.json")
    return json.loads(Path("report.json").read_text())["channels"]


NOISES = {
    "white": white(),
    "pink": shaped(lambda hertz: hertz ** -0.5),
    "brown": shaped(lambda hertz: 1 / hertz),
    "band-limited": shaped(lambda hertz: hertz < RATE / 6),
    "hum": 0.5 * white() + sum(np.sin(2 * np.pi * 60.05 * k * TIME) / k for k in (1, 2, 3)),
    "drifting": white() * 2 ** np.sin(3 * TIME),
    "stepping": white() * np.where(TIME > 0.7 * TIME[-1], 3, 1),
}


@pytest.mark.parametrize("kind", NOISES)
def test_finds_noise_under_speech(kind):
    assert gain_db(VOICE, VOICE + at_5_db(NOISES[kind]), "--rate", RATE) > 5


@pytest.mark.parametrize("padding", [0, 1e-5])
def test_padding_and_a_fade_do_not_hide_the_noise(padding):
    fade = np.minimum(1, 3 * TIME / TIME[-1])
    clean, noisy = (np.concatenate([padding * white(RATE), fade * x])
                    for x in (VOICE, VOICE + at_5_db(white())))
    assert gain_db(clean, noisy, "--rate", RATE) > 5


@pytest.mark.parametrize("options", [(), ("--transform", "swt")])
def test_a_filled_gap_does_not_hide_the_noise(options):
    clean = np.sin(2 * np.pi * np.arange(4000) / 500)
    noisy = clean + 0.2 * white(4000)
    noisy[500:900] = np.nan
    outside = np.isfinite(noisy)
    result = denoised(noisy, "--missing", "interpolate", *options)
    assert snr_db(clean[outside], result[outside]) > 25


@pytest.mark.parametrize("hertz", [50, 1000, 3000])
@pytest.mark.parametrize("rate", [(), ("--rate", 8000)])
def test_a_steady_tone_is_signal(hertz, rate):
    tone = np.sin(2 * np.pi * hertz / 8000 * np.arange(24_000))
    assert gain_db(tone, tone + 0.3 * white(24_000), *rate) > 17


def test_a_sensor_loses_hum_and_drifting_noise():
    time = np.arange(10_000) / 500
    pulses = np.exp(-(time % 0.83 - 0.4) ** 2 / 1e-3)
    noisy = pulses + 0.2 * np.sin(2 * np.pi * 50 * time) + 0.05 * white(10_000) * 2 ** np.sin(time)
    assert gain_db(pulses, noisy, "--rate", 500) > 15
    found, = findings(noisy, "--rate", 500)
    assert (found["hum_hz"], found["drifting"], found["coloured"]) == (50, True, False)


def test_a_measurement_that_never_pauses_is_not_coloured_noise():
    tremor = shaped(lambda hertz: 1 / (1 + (hertz / 500) ** 4))
    assert snr_db(tremor, denoised(tremor, "--rate", 100)) > 50


def test_clean_speech_is_left_alone_with_a_warning():
    assert "--noise" in run("denoise", SPEECH, "-o", "out.wav").err
    assert snr_db(VOICE, samples("out.wav")[:, 0]) > 50
    assert run_denoise(VOICE + at_5_db(white())).err == ""


def test_a_sample_of_the_noise_may_be_a_stretch_or_a_file():
    whine = [at_5_db(shaped(lambda hertz: hertz < 4000, seed) + np.sin(9000 * TIME))
             for seed in (1, 2)]
    clean = np.concatenate([np.zeros(RATE), VOICE])
    noisy = clean + np.concatenate([whine[0][:RATE], whine[1]])
    np.save("noise.npy", noisy[:RATE])
    by_stretch = denoised(noisy, "--rate", RATE, "--noise", ":1")
    assert snr_db(clean, by_stretch) > snr_db(clean, denoised(noisy, "--rate", RATE)) + 3
    assert np.array_equal(denoised(noisy, "--rate", RATE, "--noise", "noise.npy"), by_stretch)
    assert gain_db(clean[::-1], noisy[::-1], "--noise", f"{len(VOICE)}:") > 5


@pytest.mark.parametrize("noise, code, words", [
    ("0:99", 3, "past its end"), ("99:", 3, "past its end"), ("0:0.001", 3, "at least 64"),
    ("slow.wav", 3, "resample"), ("stereo.wav", 3, "as many"), ("absent.wav", 3, "absent.wav"),
    ("silent.wav", 0, "is silent")])
def test_a_sample_that_does_not_serve(noise, code, words):
    soundfile.write("slow.wav", white(999) / 9, RATE // 2)
    soundfile.write("stereo.wav", white(998).reshape(-1, 2) / 9, RATE)
    soundfile.write("silent.wav", np.zeros(999), RATE)
    assert words in run("denoise", SPEECH, "--noise", noise, "-o", "out.wav", code=code).err


def test_the_file_of_noise_is_never_replaced():
    soundfile.write("room.wav", white(999) / 9, RATE)
    before = Path("room.wav").read_bytes()
    assert subprocess.run([PROGRAM, "denoise", SPEECH, "--noise", "room.wav", "-o", "room.wav",
                           "--force"], capture_output=True).returncode >= 2
    assert Path("room.wav").read_bytes() == before


@pytest.mark.parametrize("options", [(), ("--sigma", 1), ("--rule", "sure")])
def test_the_output_and_the_residual_add_up_to_the_input(options):
    signal = white(6000).reshape(-1, 2)
    result = denoised(signal, "--residual", "rest.npy", *options)
    assert np.std(result) < 0.5
    np.testing.assert_allclose(result + np.load("rest.npy"), signal, rtol=0, atol=1e-14)


def test_the_report_and_the_residuals_of_a_batch():
    signal = np.sin(np.arange(20_000) / 99)[:, None] + white(40_000).reshape(-1, 2) * [0.1, 0.4]
    channels = findings(signal, "--residual", "rest")
    removed = np.sqrt(np.mean(np.load("rest/in.npy") ** 2, axis=0))
    assert [c["noise_deviation"] for c in channels] == pytest.approx([0.1, 0.4], rel=0.1)
    assert [c["removed_rms"] for c in channels] == pytest.approx(removed)
    assert [c["removed_db"] for c in channels] == pytest.approx(
        20 * np.log10(removed / signal.std(axis=0)))


def test_says_on_a_terminal_what_it_did():
    soundfile.write("in.wav", VOICE / 2 + at_5_db(NOISES["hum"]) / 2, RATE)
    ours, theirs = pty.openpty()
    assert start("denoise", "in.wav", "-o", "out.wav", stderr=theirs).wait() == 0
    assert re.search(r"in.wav: .* 60 Hz hum .* dBFS\); removed \d", os.read(ours, 9999).decode())


@pytest.mark.parametrize("tones", [(2.5,), (2.1, 2.5, 2.9)])
def test_a_rule_warns_of_a_tone_that_it_takes_for_noise(tones):
    signal = sum(np.sin(step * np.arange(4000)) for step in tones) + 0.05 * white(4000)
    assert "d1 holds a steady tone" in run_denoise(signal, "--rule", "universal").err
    assert run_denoise(signal, "--rule", "universal", "--sigma", 0.05).err == ""
    assert run_denoise(white(4000), "--rule", "universal").err == ""


@pytest.mark.parametrize("options", [("--rate", 48_000, "--sigma", 0.1),
                                     ("--rate", 100, "--noise", "0:5")])
def test_runs_live_within_its_delay_and_gives_the_bits_of_a_file(options):
    data = (np.sin(np.arange(20_011) ** 2 / 1e4) + 0.1 * white(20_011)).astype("<f4").tobytes()
    Path("in.raw").write_bytes(data)
    words = ["denoise", "--from", "raw", "--sample-format", "f32", "--channels", 1, "-J", 4,
             *options]
    process = start(*words, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE,
                    bufsize=0, env={**os.environ, "TMPDIR": "absent"})
    sent = 10_000
    process.stdin.write(data[:4 * sent])
    delay = int(re.search(rb"up to (\d+) samples", process.stderr.readline())[1])
    assert delay < 3000
    early = b""
    while len(early) < 4 * (sent - delay):
        assert select.select([process.stdout], [], [], 60)[0]
        early += os.read(process.stdout.fileno(), 1 << 16)
    assert early + process.communicate(data[4 * sent:])[0] == run(*words, "in.raw").bytes
