"""The continuous transform: 100,000 samples and 300 voices on one thread, and a long picture."""
import ctypes
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import pywt
import soundfile

from timing import Timer, heading, in_turn, ratio, row, seconds

PROGRAM = Path(sys.argv[1]).resolve()
FREQUENCIES = 0.4 * 2 ** (np.arange(-299, 1) / 30)
# Morlet's wavelet with omega0 = 6, at a scale of one cycle.
WAVELET = f"cmor{2 * (3 / np.pi) ** 2:.6f}-1"


def compare(work: str, against: str, ours: float, theirs: float) -> None:
    row(work, against, f"{ours * 1e3:.1f}", f"{theirs * 1e3:.1f}", ratio(ours, theirs))


def command(*arguments: object) -> Timer:
    def timer() -> float:
        Path(str(arguments[-1])).unlink(missing_ok=True)
        return seconds(lambda: subprocess.run([PROGRAM, *map(str, arguments)], check=True))
    return timer


def in_memory() -> None:
    output = subprocess.check_output([PROGRAM.parent / "tests/bench/cwt_benchmark"], text=True)
    times = {(name, precision): float(time)
             for name, precision, time in map(str.split, output.splitlines())}
    for name, work in [("full_rate", "Voices at full rate"), ("voices", "Voices, decimated"),
                       ("forward", "Forward, decimated and invertible"), ("inverse", "Inverse")]:
        for precision in ["f32", "f64"]:
            compare(f"{work}, {precision}", "The loop over FFTW", times[name, precision],
                    times["fftw", precision])


def check_agreement(theirs: Any) -> None:
    """At 0.1 cycles per sample. PyWavelets samples its wavelet coarsely, and is off by half a
    sample, so only the magnitudes compare, and roughly."""
    with np.load("x.npz") as ours:
        step = json.loads(ours["meta"].item())["bands"][479]["step"]
        magnitudes = np.hypot(ours["v240_re"], ours["v240_im"])[:len(theirs[239]) // step]
    if np.corrcoef(magnitudes, abs(theirs[239, :len(magnitudes) * step:step]))[0, 1] < 0.98:
        sys.exit("wavebank and PyWavelets disagree on the continuous transform")


def whole_command(precision: str, dtype: type) -> None:
    signal: Any = np.random.default_rng(1).uniform(-1, 1, 100_000).astype(dtype)
    np.save("x.npy", signal)

    def theirs() -> Any:
        return pywt.cwt(signal, 1 / FREQUENCIES, WAVELET, method="fft")[0]

    ours = command("cwt", "x.npy", "--voices", 30, "--fmin", FREQUENCIES[0], "--precision",
                   precision, "--threads", 1, "-o", "x.npz")
    ours()
    check_agreement(theirs())
    compare(f"The `cwt` command, .npy to .npz, {precision}", "`pywt.cwt` by FFT, in memory",
            *in_turn([ours, lambda: seconds(theirs)], 3))


def long_picture() -> None:
    for minutes in [1, 10]:
        noise = np.random.default_rng(1).integers(-20000, 20000, 48000 * 60 * minutes, np.int16)
        soundfile.write(f"{minutes}.wav", noise, 48000, "PCM_16")
    peak = subprocess.run(["/usr/bin/time", "-f", "%M", PROGRAM, "plot", "10.wav", "-o", "x.svg"],
                          check=True, capture_output=True).stderr
    ten, one = in_turn([command("plot", f"{minutes}.wav", "-o", "x.svg") for minutes in [10, 1]], 3)
    compare(f"`plot` of ten minutes at 48 kHz, in {int(peak) / 1024:.0f} MiB", "One minute", ten,
            one)


def main() -> None:
    # Let PyWavelets reuse freed memory, so that it is not timed on page faults.
    trim_threshold, mmap_max = -1, -4
    ctypes.CDLL(None).mallopt(trim_threshold, 2**31 - 1)
    ctypes.CDLL(None).mallopt(mmap_max, 0)
    heading("Work", "Against", "Ours (ms)", "Theirs", "Ratio")
    in_memory()
    with tempfile.TemporaryDirectory(dir="/dev/shm") as folder:
        os.chdir(folder)
        whole_command("f32", np.float32)
        whole_command("f64", np.float64)
        long_picture()


if __name__ == "__main__":
    main()
