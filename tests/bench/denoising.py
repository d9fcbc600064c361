"""Compares wavebank denoise with scikit-image. Usage: denoising.py PROGRAM"""
import io
import subprocess
import sys
from pathlib import Path
from typing import Sequence

import numpy as np
import pywt
from numpy.typing import NDArray
from scipy.io import wavfile
from skimage.restoration import denoise_wavelet

Signal = NDArray[np.float64]

SPEECH = Path(__file__).resolve().parents[2] / "data" / "speech.wav"
CLASSICS = ("Blocks", "Bumps", "HeaviSine", "Doppler")
INPUT_SNRS_DB = (5, 15)
DRAWS = 5
ROWS: dict[str, list[str]] = {
    "default (`swt`)": [],
    "`--transform dwt`": ["--transform", "dwt"],
    "`--transform ddwt`": ["--transform", "ddwt"],
    "`--transform dtcwt`": ["--transform", "dtcwt"],
    "`--rule universal`": ["--rule", "universal"],
    "`--rule sure`": ["--rule", "sure"],
    "`--rule bayes`": ["--rule", "bayes"],
}


def snr_db(clean: Signal, estimate: Signal) -> float:
    return float(10 * np.log10(np.var(clean) / np.mean((estimate - clean) ** 2)))


def with_noise(clean: Signal, input_snr_db: float, seed: int = 0) -> Signal:
    sigma = float(np.std(clean)) * 10 ** (-input_snr_db / 20)
    return clean + np.random.default_rng(seed).normal(0, sigma, len(clean))


def speech() -> Signal:
    return np.asarray(wavfile.read(SPEECH)[1] / 32768)


def by_wavebank(program: Path, noisy: Signal, options: Sequence[str] = ()) -> Signal:
    array = io.BytesIO()
    np.save(array, noisy)
    process = subprocess.run([str(program), "denoise", *options], input=array.getvalue(),
                             stdout=subprocess.PIPE, check=True)
    return np.asarray(np.load(io.BytesIO(process.stdout)))


def by_scikit_image(noisy: Signal) -> Signal:
    return np.asarray(denoise_wavelet(noisy, method="BayesShrink", wavelet="sym8",
                                      wavelet_levels=6, rescale_sigma=True))


def mean_snr_db(clean: Signal, estimates: Sequence[Signal]) -> float:
    return float(np.mean([snr_db(clean, estimate) for estimate in estimates]))


def print_row(title: str, scores: Sequence[float], peer: Sequence[float], kept: float) -> None:
    classics = len(CLASSICS) * len(INPUT_SNRS_DB)
    lead = np.mean(np.subtract(scores, peer)[:classics])
    pairs = [" / ".join(f"{score:.1f}" for score in pair)
             for pair in np.reshape(scores, (-1, len(INPUT_SNRS_DB)))]
    print("|", " | ".join([title, *pairs[:-1], f"{lead:+.2f}", pairs[-1], f"{kept:.1f}"]), "|")


def main() -> None:
    program = Path(sys.argv[1]).resolve()
    voice = speech()
    signals = [pywt.data.demo_signal(name, 4096) for name in CLASSICS] + [voice]
    cases = [(clean, [with_noise(clean, level, seed) for seed in range(DRAWS)])
             for clean in signals for level in INPUT_SNRS_DB]

    levels = " / ".join(map(str, INPUT_SNRS_DB))
    print(f"SNR in dB after denoising, from {levels} dB of white noise; mean of {DRAWS} draws.\n")
    titles = ["Method", *CLASSICS, "Mean lead", "Speech", "Clean speech"]
    print("|", " | ".join(titles), "|")
    print("|---" + "|---:" * (len(titles) - 1) + "|")
    peer = [mean_snr_db(clean, [by_scikit_image(x) for x in draws]) for clean, draws in cases]
    print_row("scikit-image (BayesShrink, sym8, 6 levels)", peer, peer,
              snr_db(voice, by_scikit_image(voice)))
    for title, options in ROWS.items():
        scores = [mean_snr_db(clean, [by_wavebank(program, x, options) for x in draws])
                  for clean, draws in cases]
        print_row(title, scores, peer, snr_db(voice, by_wavebank(program, voice, options)))


if __name__ == "__main__":
    main()
