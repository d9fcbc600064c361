"""The continuous transform, against its definition summed directly and closed forms."""
import json
import os
from pathlib import Path

import numpy as np
import pytest
from scipy.special import erfc

from conftest import run
from support import (SPEECH, assert_same_audio, load_bands, load_meta, noise, peak_mib, save, shell,
                     write_pcm)

WAVELETS = {
    "morlet": lambda u: np.exp(-18 * (u - 1) ** 2),
    "morse": lambda u: np.maximum(u, 0) ** 20 * np.exp(20 * (1 - np.maximum(u, 0) ** 3) / 3)}


def power_of_two(value):
    return 2 ** int(np.log2(value))


def mirrored(values, places):
    """Continued by reflection at both ends, which conjugates."""
    period = max(2 * len(values) - 2, 1)
    places = places % period
    return np.where(places < len(values), values[np.minimum(places, len(values) - 1)],
                    values[np.minimum(period - places, len(values) - 1)].conj())


class Definition:
    """The formulas of docs/conventions.md: the taps, step and margin of low and of each voice."""

    def __init__(self, wavelet, voices, fmin, fmax, full_rate):
        psi = WAVELETS[wavelet]
        centres = fmin * 2 ** (np.arange(int(voices * np.log2(fmax / fmin) + 1e-9) + 1) / voices)
        margins = [max(256, 32 * power_of_two(1 / centre)) for centre in centres]
        f = np.fft.fftfreq(4 * margins[0])
        self.lags = np.fft.fftfreq(len(f), 1 / len(f)).astype(int)

        def voice(centre, f):
            return sum(psi(g / centre) * erfc(128 * g - 64) for g in (f, f + 1))

        c = 0.5 / np.sum(psi(2 ** (np.arange(-3 * voices, 3 * voices + 1) / voices)) ** 2)
        share = c / 2 * sum(voice(k, f) ** 2 + voice(k, -f) ** 2 for k in centres)
        cutoff = min(4 * fmin, np.sqrt(fmin * centres[-1]), 0.25)
        lowpass = erfc(6 * abs(f) / cutoff - 6) / 2
        self.analysis = np.fft.ifft([(1 - share) * lowpass] + [voice(k, f) for k in centres])
        self.synthesis = [np.fft.ifft(lowpass), *(c * self.analysis[1:])]
        self.steps = [1 if full_rate else power_of_two(1 / k) for k in [4 * cutoff, *centres]]
        self.margins = [margins[0], *margins]

    def count(self, k, length):
        return length if self.steps[k] == 1 else (length - 1 + self.margins[k]) // self.steps[k] + 1

    def coefficient(self, k, signal, i):
        return self.analysis[k] @ mirrored(signal, i * self.steps[k] - self.lags)

    def sample(self, bands, n):
        total = 0
        for taps, step, band in zip(self.synthesis, self.steps, bands):
            on_grid = (n - self.lags) % step == 0
            places = (n - self.lags[on_grid]) // step
            padded = band if step == 1 else np.append(band, np.zeros(n + len(taps)))
            total += step * (taps[on_grid] @ mirrored(padded, places)).real
        return total


def voices_of(bands):
    return [bands[name] + 1j * bands[name[:-2] + "im"] for name in bands if name.endswith("_re")]


def cwt(signal, *options, **arguments):
    run("cwt", save("x.npy", signal), *options, "--force", "-o", "x.npz", **arguments)
    return load_bands("x.npz")


def inverse(bands):
    np.savez("edited.npz", meta=np.load("x.npz")["meta"], **bands)
    run("idwt", "edited.npz", "--force", "-o", "y.npy")
    return np.load("y.npy")


def some_places(count):
    return np.unique(np.r_[0:3, count - 3:count, np.linspace(0, count, 7, dtype=int)] % count)


@pytest.mark.parametrize("length, wavelet, voices, fmin, fmax, full_rate, simd", [
    (1, "morlet", 2, 0.02, 0.4, False, ""), (2, "morse", 2, 0.03, 0.5, True, ""),
    (3, "morse", 3, 0.03, 0.4, False, "scalar"), (77, "morlet", 1, 0.007, 0.45, True, "sse4"),
    (500, "morlet", 12, 0.2, 0.5, False, "avx2"), (999, "morse", 2, 0.0156, 0.0156, False, ""),
    (30_000, "morlet", 2, 2 ** -9, 0.5, False, ""), (30_001, "morse", 2, 2 ** -8, 0.3, True, ""),
    (7000, "morlet", 1, 2 ** -9, 0.5, True, "avx2")])
def test_both_ways_agree_with_the_direct_sum(length, wavelet, voices, fmin, fmax, full_rate, simd):
    definition = Definition(wavelet, voices, fmin, fmax, full_rate)
    signal = noise(length)
    bands = cwt(signal, "--wavelet", wavelet, "--voices", voices, "--fmin", fmin, "--fmax", fmax,
                *["--full-rate"] * full_rate, env=os.environ | {"WAVEBANK_SIMD": simd})
    found = [bands["low"], *voices_of(bands)]
    assert [len(band) for band in found] == [
        definition.count(k, length) for k in range(len(definition.steps))]
    for k, band in enumerate(found):
        for i in some_places(len(band)):
            assert abs(band[i] - definition.coefficient(k, signal, i)) < 1e-12
    assert abs(inverse(bands) - signal).max() < 1e-15

    edited = {name: noise(len(band), seed=b) for b, (name, band) in enumerate(bands.items())}
    rebuilt = inverse(edited) - edited["high"]
    for n in some_places(length):
        assert abs(rebuilt[n] - definition.sample([edited["low"], *voices_of(edited)], n)) < 1e-12


@pytest.mark.parametrize("wavelet", WAVELETS)
@pytest.mark.parametrize("frequency", [0.003, 0.07, 0.45])
def test_a_tone_gives_its_amplitude_and_phase(wavelet, frequency):
    phase = 2 * np.pi * frequency * np.arange(20_000) + 0.4
    bands = cwt(3 * np.cos(phase), "--wavelet", wavelet, "--fmin", frequency, "--fmax", frequency)
    step, margin = power_of_two(1 / frequency), max(256, 32 * power_of_two(1 / frequency))
    inside = np.arange(margin // step, (20_000 - margin) // step)
    assert abs(voices_of(bands)[0][inside] - 3 * np.exp(1j * phase[inside * step])).max() < 1e-10


def test_an_impulse_gives_the_wavelet():
    m = np.arange(-3000, 3001)
    options = ["--fmin", 0.01, "--fmax", 0.01, "--full-rate"]
    [morlet] = voices_of(cwt(1.0 * (m == 0), *options))
    expected = np.sqrt(2 * np.pi) / 300 * np.exp(0.02j * np.pi * m - (0.01 * np.pi * m) ** 2 / 18)
    assert abs(morlet - expected).max() < 1e-14
    [morse] = voices_of(cwt(1.0 * (m == 0), *options, "--wavelet", "morse"))
    assert abs(morse).max() == pytest.approx(0.00644431256766, abs=1e-14)


def test_zeroing_voices_parts_two_tones():
    low, high = (np.cos(2 * np.pi * hertz / 8000 * np.arange(48_001)) for hertz in (200, 1500))
    bands = cwt(low + high / 2, "--rate", 8000, "--fmin", 20, "--fmax", 3200)
    for band in load_meta("x.npz")["bands"]:
        bands[band["name"]] *= band.get("centre_hz", 0) <= 600
    assert abs(inverse(bands) - low).max() < 2e-5


@pytest.mark.parametrize("wavelet", WAVELETS)
def test_tones_among_the_voices_leave_high_empty(wavelet):
    frequencies = np.geomspace(0.02, 0.2, 9)
    tones = np.cos(2 * np.pi * np.outer(np.arange(20_000), frequencies) + 1)
    bands = cwt(tones, "--wavelet", wavelet, "--fmin", 0.01)
    assert abs(bands["high"][4096:-4096]).max() < 1e-4


def test_energy_shares_are_those_of_the_signal():
    n = np.arange(40_001)
    cwt(2 + 2 * np.cos(0.04 * np.pi * n) + np.cos(0.4 * np.pi * n), "--fmin", 0.005)
    bands = json.loads(run("info", "--json", "x.npz", "--rate", 1).out)["bands"]
    shares = [sum(band["energy"] for band in bands if low <= band["low_hz"] < high)
              for low, high in [(0, 0.004), (0.004, 0.06), (0.06, 1)]]
    np.testing.assert_allclose(shares, np.array([4, 2, 0.5]) / 6.5, rtol=2e-3)


@pytest.mark.parametrize("options", ["", "--precision f32", "--full-rate --fmin 500 --voices 4"])
def test_speech_comes_back_bit_for_bit_through_a_pipe(options):
    shell(f"wavebank cwt {SPEECH} {options} | wavebank idwt -o back.wav")
    assert_same_audio(SPEECH, "back.wav")


@pytest.mark.parametrize("form", ["x.npz", "x.csv", "x.wbs", "x.mat", "x/"])
def test_every_format_of_bands_holds_it(form):
    run("cwt", write_pcm("in.wav", 300), "--voices", 2, "--verify", "-o", form)
    run("idwt", form, "-o", "back.wav")
    assert_same_audio("in.wav", "back.wav")


@pytest.mark.parametrize("options", [["--fmin", 0.004], ["--fmin", 0.01, "--full-rate"]])
def test_pipes_and_threads_change_no_bit(options):
    signal = noise(90_001)
    options = ["--voices", 2, *options]
    expected = cwt(signal, *options, "--threads", 1)
    back = inverse(expected)
    stream = run("cwt", "--from", "raw", "--sample-format", "f64", *options, "--threads", 3,
                 stdin=signal.tobytes()).bytes
    run("threshold", "--value", 0, "-o", "piped.npz", stdin=stream)
    for name, band in load_bands("piped.npz").items():
        np.testing.assert_array_equal(band, expected[name])
    assert run("idwt", stdin=stream).bytes == back.tobytes()


def test_an_mra_has_a_part_for_each_voice():
    signal = np.cos(0.2 * np.pi * np.arange(3001))
    run("mra", save("x.npy", signal), "--transform", "cwt", "--fmin", 0.025, "-o", "x.npz")
    parts = load_bands("x.npz")
    assert list(parts) == ["low", *(f"v{k}" for k in range(1, 50)), "high"]
    assert abs(sum(parts.values()) - signal).max() < 1e-14
    assert np.corrcoef(parts["v25"], signal)[0, 1] > 1 - 1e-6


@pytest.mark.parametrize("step", [1, 7, 7000, 10 ** 6])
def test_magnitudes_are_root_mean_squares_of_the_voices(step):
    options = ["--rate", 100, "--fmin", 1, "--fmax", 32, "--voices", 1]
    voices = np.array(voices_of(cwt(noise(15_000, 2), *options, "--full-rate")))
    power = abs(voices.transpose(1, 2, 0).reshape(15_000, 12)) ** 2
    expected = [np.sqrt(power[first:first + step].mean(0)) for first in range(0, 15_000, step)]
    run("cwt", "x.npy", *options, "--magnitude", "--step", step, "-o", "m.npy")
    np.testing.assert_allclose(np.load("m.npy"), expected, rtol=1e-12)


def test_a_table_of_magnitudes_keeps_the_axis_and_names_the_frequencies():
    text = "t,x\n" + "".join(f"{5 + n / 10},{n * n % 7}\n" for n in range(25))
    rows = run("cwt", "--magnitude", "--step", 10, "--fmin", 1, "--voices", 1,
               stdin=text.encode()).out.splitlines()
    assert rows[0] == 't,"1","2","4"'
    assert [row.split(",")[0] for row in rows[1:]] == ["5", "6", "7"]


def test_magnitudes_keep_an_uneven_axis():
    days = np.datetime64("2024-01-01") + np.arange(28)
    text = "date,x\n" + "".join(f"{day},{n * n % 7}\n"
                                for n, day in enumerate(days[np.is_busday(days)]))
    rows = run("cwt", "--magnitude", "--step", 5, stdin=text.encode()).out.splitlines()
    assert [row.split(",")[0] for row in rows[1:]] == [str(monday) for monday in days[::7]]


def test_what_cannot_be_done_is_refused_at_once():
    message = run("cwt", SPEECH, "--fmin", 1e-6, "-o", "x.npz", code=2).err
    lowest = message.split()[-1]
    assert "memory" in message
    assert "memory" in run("cwt", SPEECH, "--fmin", float(lowest) * 0.98, code=2).err
    assert "half its sample rate" in run("cwt", SPEECH, "--fmax", 1e5, code=2).err
    assert "above --fmax" in run("cwt", SPEECH, "--fmin", 2, "--fmax", 1, code=2).err
    assert "table or array" in run("cwt", SPEECH, "--magnitude", "-o", "x.wav", code=2).err
    assert "no effect" in run("mra", save("x.npy", noise(9)), "--voices", 3).err
    run("impulse-wavelet", "--transform", "cwt", code=2)


@pytest.mark.parametrize("change", [{"fmin": 1e-300}, {"fmin": -1}, {"fmax": 9}, {"voices": 0},
                                    {"wavelet": "haar"}, {"full_rate": 1}, {"fmin": 0.11}])
def test_damaged_metadata_is_refused(change):
    run("cwt", save("x.npy", noise(50)), "--fmin", 0.1, "-o", "x/")
    meta = Path("x/meta.json")
    meta.write_text(json.dumps(json.loads(meta.read_text()) | change))
    assert "metadata" in run("idwt", "x", code=3).err


@pytest.mark.footprint
def test_memory_does_not_grow_with_the_length():
    def peak(samples):
        return peak_mib(f"head -c {samples} /dev/zero | wavebank cwt --from raw --sample-format u8 "
                        "--voices 3 --fmin 0.002 | wavebank idwt >/dev/null")
    assert peak(4_000_000) < peak(500_000) + 4
