"""Real recordings that Debian ships, and the noises that the denoising benchmark adds to them.

The recordings are in two halves. The constants of the method were tuned on one, and the figures in
the documentation come from the other.
"""
import subprocess
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import Callable, Iterator, Optional

import numpy as np
import pywt
import scipy
import soundfile
from numpy.typing import NDArray
from scipy.signal import butter, resample_poly, sosfilt

Signal = NDArray[np.float64]

CODEC2 = Path("/usr/share/codec2")
SONIC_PI = Path("/usr/share/sonic-pi/samples")
MATPLOTLIB = Path("/usr/share/matplotlib/mpl-data/sample_data")

HALVES = ("tuning", "published")
SPEECH = (("wav/hts1a.wav", "wav/big_dog.wav", "wav/morig.wav", "wav/vk5qi.wav",
           "raw/kristoff.raw"),
          ("wav/hts2a.wav", "wav/cross.wav", "wav/forig.wav", "wav/ve9qrp.wav", "raw/cq_ref.raw"))
MUSIC = (("guit_e_fifths", "loop_amen_full", "loop_tabla", "ambi_piano", "loop_garzul",
          "loop_safari", "bass_voxy_c", "loop_electric"),
         ("guit_em9", "loop_breakbeat", "loop_compus", "guit_harmonics", "loop_mika",
          "ambi_choir", "perc_bell", "loop_mehackit1"))
RECORDED_NOISES = ("vinyl_hiss", "loop_3d_printer", "ambi_sauna")
CLASSICS = ("Blocks", "Bumps", "HeaviSine", "Doppler")
CLIP_SECONDS = 4
AUDIO_RMS = 0.05
INPUT_SNRS_DB = (5, 15)


@dataclass
class Recording:
    name: str
    samples: Signal
    rate: Optional[int]


@dataclass
class Case:
    kind: str
    name: str
    rate: Optional[int]
    clean: Signal
    noisy: Signal
    noise_sample: Optional[Signal] = None  # other samples of the same noise
    scored: Optional[NDArray[np.bool_]] = None  # the samples that count, if not all

    def snr_db(self, estimate: Signal) -> float:
        """At most 100, so that a signal that comes back untouched does not swamp a mean."""
        error = (estimate - self.clean)[slice(None) if self.scored is None else self.scored]
        return float(-10 * np.log10(max(np.mean(error ** 2) / np.var(self.clean), 1e-10)))

    def score_db(self, estimate: Signal) -> float:
        """What was gained; for a clean input, the SNR of the output against it."""
        return self.snr_db(estimate) - (0 if self.noisy is self.clean else self.snr_db(self.noisy))


def read_audio(path: Path) -> tuple[Signal, int]:
    if path.suffix == ".raw":
        return np.fromfile(path, "<i2") / 32768, 8000
    samples, rate = soundfile.read(path, always_2d=True)
    return samples[:, 0], rate


def clip(name: str, samples: Signal, rate: int) -> Recording:
    samples = samples[:CLIP_SECONDS * rate]
    return Recording(name, samples * AUDIO_RMS / np.std(samples), rate)


def audio(half: int) -> list[Recording]:
    paths = [CODEC2 / name for name in SPEECH[half]]
    paths += [SONIC_PI / f"{name}.flac" for name in MUSIC[half]]
    wideband, rate = read_audio(CODEC2 / "raw/speech_orig_16k.wav")
    return [clip("speech_orig_16k", np.array_split(wideband, 2)[half], rate),
            *(clip(path.stem, *read_audio(path)) for path in paths)]


def sensors(half: int) -> list[Recording]:
    ecg = np.load(Path(scipy.__file__).parent / "misc/ecg.dat")["ecg"].astype(float)
    membrane = np.fromfile(MATPLOTLIB / "membrane.dat", np.float32).astype(float)
    eeg = np.fromfile(MATPLOTLIB / "eeg.dat").reshape(-1, 4)
    terrain = np.load(MATPLOTLIB / "jacksboro_fault_dem.npz")["elevation"].astype(float)
    short = (Recording("sea temperature", pywt.data.nino()[1], None),
             Recording("short ECG", pywt.data.ecg().astype(float), None))
    return [Recording("ECG", ecg[half * 54_000:][:10_800], 360),
            Recording("later ECG", ecg[half * 54_000 + 27_000:][:3600], 360),
            Recording("membrane potential", np.array_split(membrane, 2)[half], None),
            Recording("EEG", eeg[:, half], None),
            Recording("terrain", terrain[100 + 150 * half], None),
            short[half]]


# Each noise takes a random generator, a length and a rate, and may have any level.
Noise = Callable[[np.random.Generator, int, int], Signal]


def white(random: np.random.Generator, length: int, rate: int) -> Signal:
    return random.normal(size=length)


def sloped(power: float) -> Noise:
    """Power falls as 1 / f^power from 10 Hz up."""
    def noise(random: np.random.Generator, length: int, rate: int) -> Signal:
        size = 1 << length.bit_length()
        hertz = np.maximum(np.fft.rfftfreq(size, 1 / rate), 10)
        return np.fft.irfft(np.fft.rfft(random.normal(size=size)) / hertz ** (power / 2))[:length]
    return noise


def hum(random: np.random.Generator, length: int, rate: int) -> Signal:
    """Mains that is slightly off its frequency, with harmonics, over hiss of a fifth the power."""
    phase = 2 * np.pi * (random.choice([50, 60]) + random.uniform(-0.1, 0.1)) / rate
    lines = np.sum([np.sin(k * phase * np.arange(length) + random.uniform(0, 7)) / k
                    for k in (1, 2, 3, 5, 7) if k * phase < np.pi], axis=0)
    return np.asarray(lines / np.std(lines) + 0.5 * random.normal(size=length))


def drifting(random: np.random.Generator, length: int, rate: int) -> Signal:
    """White, with a level that swings 6 dB either way one to three times."""
    swing = np.sin(np.linspace(0, 2 * np.pi * random.uniform(1, 3), length) + random.uniform(0, 7))
    return np.asarray(random.normal(size=length) * 2 ** swing)


def low_passed(random: np.random.Generator, length: int, rate: int) -> Signal:
    return np.asarray(sosfilt(butter(6, 0.3, output="sos"), random.normal(size=length)))


def recorded(name: str, half: int) -> Noise:
    """A half of the recording, continued backwards where that is too short."""
    samples, own_rate = read_audio(SONIC_PI / f"{name}.flac")
    part = np.array_split(samples, 2)[half]

    def noise(random: np.random.Generator, length: int, rate: int) -> Signal:
        resampled = resample_poly(part, rate, own_rate)
        return np.asarray(np.pad(resampled, (0, length), "symmetric")[:length])
    return noise


def noisy(kind: str, recording: Recording, noise: Noise, snr_db: int) -> Case:
    name = f"{recording.name} at {snr_db} dB"
    random = np.random.default_rng(zlib.crc32(f"{kind} {name}".encode()))
    clean, rate = recording.samples, recording.rate
    sample_length = 3 * rate // 2 if rate and rate >= 8000 else 1024
    added = noise(random, len(clean) + sample_length, rate or 1)
    added *= np.std(clean) / np.std(added[:len(clean)]) * 10 ** (-snr_db / 20)
    return Case(kind, name, rate, clean, clean + added[:len(clean)], added[len(clean):])


def changed(case: Case, change: Callable[[Signal], Signal], rate: Optional[int] = None) -> Case:
    return Case(case.kind, case.name, rate or case.rate, change(case.clean), change(case.noisy),
                case.noise_sample)


def padded(case: Case) -> Case:
    return changed(case, lambda x: np.pad(x, (len(x) // 3, len(x) // 5)))


def faded(case: Case) -> Case:
    return changed(case, lambda x: x * np.interp(np.linspace(0, 4, len(x)), range(5),
                                                 [0, 1, 1, 1, 0]))


def with_gaps(case: Case) -> Case:
    """Two tenths are filled by straight lines, as --missing interpolate does, and not scored."""
    index = np.arange(len(case.noisy))
    case.scored = ~np.isin(10 * index // len(index), (1, 6))
    case.noisy = np.interp(index, index[case.scored], case.noisy[case.scored])
    return case


def resampled(recording: Recording, snr_db: int) -> Case:
    """Made at 16 kHz, and resampled to 48."""
    narrow = Recording(recording.name, resample_poly(recording.samples, 16_000, recording.rate),
                       16_000)
    case = noisy("Audio: resampled from 16 to 48 kHz", narrow, white, snr_db)
    case.noise_sample = resample_poly(case.noise_sample, 3, 1)
    return changed(case, lambda x: np.asarray(resample_poly(x, 3, 1)), 48_000)


def through_mp3(case: Case) -> Case:
    def coded(samples: Signal) -> Signal:
        quality = ["-ar", str(case.rate), "-ac", "1"]
        mp3 = subprocess.run(["ffmpeg", "-v", "error", "-f", "f64le", *quality, "-i", "-", "-q:a",
                              "4", "-f", "mp3", "-"], input=samples.tobytes(),
                             stdout=subprocess.PIPE, check=True).stdout
        back = subprocess.run(["ffmpeg", "-v", "error", "-f", "mp3", "-i", "-", "-f", "f64le", "-"],
                              input=mp3, stdout=subprocess.PIPE, check=True).stdout
        codec_delay = 1105
        return np.frombuffer(back)[codec_delay:][:len(samples)]
    case.noisy = coded(case.noisy)
    return case


def audio_cases(half: int) -> Iterator[Case]:
    noises = {"white": white, "pink": sloped(1), "brown": sloped(2), "hum and hiss": hum,
              "drifting": drifting, "low-passed": low_passed}
    real_noises = [recorded(name, half) for name in RECORDED_NOISES]
    edits = {"padded": padded, "faded": faded, "with gaps": with_gaps, "through MP3": through_mp3}
    for r, recording in enumerate(audio(half)):
        for snr_db in INPUT_SNRS_DB:
            for kind, noise in noises.items():
                yield noisy(f"Audio: {kind}", recording, noise, snr_db)
            yield resampled(recording, snr_db)
            for noise in real_noises:
                yield noisy("Audio: recorded noise", recording, noise, snr_db)
        for kind, edit in edits.items():
            yield edit(noisy(f"Audio: white, {kind}", recording, white, INPUT_SNRS_DB[r % 2]))
        yield Case("Clean audio", recording.name, recording.rate, recording.samples,
                   recording.samples)
    for hertz, rate in (((440, 44_100), (3000, 8000)), ((1000, 48_000), (697, 16_000)))[half]:
        tone = clip(f"{hertz} Hz", np.sin(2 * np.pi * hertz / rate * np.arange(3 * rate)), rate)
        for snr_db in INPUT_SNRS_DB:
            yield noisy("A steady tone: white", tone, white, snr_db)


def sensor_cases(half: int) -> Iterator[Case]:
    noises = {"white": white, "drifting": drifting, "low-passed": low_passed}
    edits = {"padded": padded, "faded": faded, "with gaps": with_gaps}
    for recording in sensors(half):
        for snr_db in INPUT_SNRS_DB:
            for kind, noise in noises.items():
                yield noisy(f"Sensors: {kind}", recording, noise, snr_db)
            if recording.rate:
                yield noisy("Sensors: hum and hiss", recording, hum, snr_db)
            for kind, edit in edits.items():
                yield edit(noisy(f"Sensors: white, {kind}", recording, white, snr_db))
        yield Case("Clean sensors", recording.name, recording.rate, recording.samples,
                   recording.samples)
    for name in CLASSICS:
        classic = Recording(name, pywt.data.demo_signal(name, (2048, 4096)[half]), None)
        for snr_db in INPUT_SNRS_DB:
            yield noisy("Textbook signals: white", classic, white, snr_db)


def cases(half: str) -> list[Case]:
    return [*audio_cases(HALVES.index(half)), *sensor_cases(HALVES.index(half))]
