"""Compares wavebank denoise with ffmpeg's afftdn, SoX's noisered and scikit-image.

Usage: denoising.py PROGRAM [published|tuning|speed]. With no part, the published half and speed.
"""
import os
import subprocess
import sys
import tempfile
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import product
from pathlib import Path
from typing import Sequence

import numpy as np
import soundfile
from scipy.signal import resample_poly
from skimage.restoration import denoise_wavelet

import noisy_cases
from noisy_cases import Case, Signal
from timing import heading, in_turn, ratio, row, seconds

OURS = ("Default", "`--noise`", "`--transform swt`")
PEERS = ("ffmpeg `afftdn`", "SoX `noisered`", "scikit-image")
# A peer's score in a row is that of its best setting there.
AFFTDN_FLOORS_DB = (0, 6, 12)  # above the true level of the noise
AFFTDN_REDUCTIONS_DB = (12, 30)
NOISERED_AMOUNTS = (0.01, 0.1)
SPEED_MINUTES = 10


def run(*words: object) -> None:
    subprocess.run(list(map(str, words)), check=True, stdin=subprocess.DEVNULL)


def aligned(path: Path, delay: int, noisy: Signal) -> Signal:
    """A peer's output without its delay. What it left off at the end counts as unchanged."""
    kept = np.fromfile(path, "f4").astype(float)[delay:][:len(noisy)]
    return np.concatenate([kept, noisy[len(kept):]])


def by_afftdn(case: Case, folder: Path) -> list[Signal]:
    noise_db = 10 * np.log10(max(np.mean((case.noisy - case.clean) ** 2), 1e-8))
    filters = [f"afftdn=nf={np.clip(noise_db + floor, -80, -20):.1f}:nr={reduction}"
               for floor, reduction in product(AFFTDN_FLOORS_DB, AFFTDN_REDUCTIONS_DB)]
    filters.append(filters[-1] + ":tn=1")
    outputs = [word for i, text in enumerate(filters)
               for word in ("-af", text, "-f", "f32le", folder / f"{i}.f32")]
    run("ffmpeg", "-v", "error", "-i", folder / "noisy.wav", *outputs)
    delay = 2 * ((case.rate or 0) // 80)  # two of its hops
    return [aligned(folder / f"{i}.f32", delay, case.noisy) for i in range(len(filters))]


def by_noisered(case: Case, folder: Path) -> list[Signal]:
    run("sox", "-V1", folder / "noise.wav", "-n", "noiseprof", folder / "profile")
    results = []
    for amount in NOISERED_AMOUNTS:
        run("sox", "-V1", folder / "noisy.wav", folder / "sox.f32", "noisered", folder / "profile",
            amount)
        results.append(aligned(folder / "sox.f32", 0, case.noisy))
    return results


def by_scikit_image(noisy: Signal) -> Signal:
    levels = min(6, int(np.log2(len(noisy) / 15)))
    return np.asarray(denoise_wavelet(noisy, method="BayesShrink", wavelet="sym8",
                                      wavelet_levels=levels, rescale_sigma=True))


def scores_of(program: Path, case: Case) -> dict[str, list[float]]:
    """For each method, the score of each of its settings."""
    is_audio = (case.rate or 0) >= 8000
    kind = "wav" if is_audio else "npy"
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for stem, samples in (("noisy", case.noisy), ("noise", case.noise_sample)):
            if samples is not None and is_audio:
                soundfile.write(folder / f"{stem}.wav", samples, case.rate, "FLOAT")
            elif samples is not None:
                np.save(folder / stem, samples)

        def by_wavebank(*options: object) -> list[Signal]:
            rate = ["--rate", case.rate] if case.rate and not is_audio else []
            run(program, "denoise", folder / f"noisy.{kind}", *rate, *options, "--quiet", "--force",
                "--threads", 1, "-o", folder / "out.npy")
            return [np.load(folder / "out.npy").astype(float)]

        results = {OURS[0]: by_wavebank(), OURS[2]: by_wavebank("--transform", "swt"),
                   PEERS[2]: [by_scikit_image(case.noisy)]}
        if case.noise_sample is not None:
            results[OURS[1]] = by_wavebank("--noise", folder / f"noise.{kind}")
        if is_audio:
            results[PEERS[0]] = by_afftdn(case, folder)
        if is_audio and case.noise_sample is not None:
            results[PEERS[1]] = by_noisered(case, folder)
    return {method: list(map(case.score_db, found)) for method, found in results.items()}


def best_mean(scores: Sequence[dict[str, list[float]]], method: str) -> str:
    if method not in scores[0]:
        return ""
    return f"{np.max(np.mean([case[method] for case in scores], axis=0)):z.1f}"


def compare_quality(program: Path, half: str) -> None:
    cases = noisy_cases.cases(half)
    by_kind = defaultdict(list)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for case, scores in zip(cases, pool.map(partial(scores_of, program), cases)):
            by_kind[case.kind].append(scores)
    print(f"Mean dB gained on the {half} half. For a clean input, the output's SNR against it.\n")
    heading("Case", "Clips", *OURS, *PEERS, "Default's worst")
    for kind, group in by_kind.items():
        row(kind, len(group), *(best_mean(group, method) for method in OURS + PEERS),
            f"{min(scores[OURS[0]][0] for scores in group):z.1f}")


def compare_speed(program: Path) -> None:
    speech, rate = noisy_cases.read_audio(noisy_cases.CODEC2 / "raw/speech_orig_16k.wav")
    speech = resample_poly(speech, 48_000, rate)
    random = np.random.default_rng(0)
    with tempfile.TemporaryDirectory() as name:
        noisy, out, memory = (Path(name) / file for file in ("noisy.wav", "out.wav", "memory"))
        with soundfile.SoundFile(noisy, "w", 48_000, 2, "PCM_16") as file:
            while (left := SPEED_MINUTES * 60 * 48_000 - file.frames) > 0:
                part = speech[:left, None]
                file.write(0.5 * part + 0.005 * random.standard_normal((len(part), 2), np.float32))
        commands = {"`ffmpeg -af afftdn`": ["ffmpeg", "-v", "error", "-i", noisy, "-af", "afftdn"],
                    "`wavebank denoise`": [program, "denoise", noisy, "-o"]}
        peaks: dict[str, int] = {}

        def timed(title: str) -> float:
            out.unlink(missing_ok=True)
            taken = seconds(lambda: run("/usr/bin/time", "-f", "%M", "-o", memory,
                                        *commands[title], out))
            peaks[title] = int(memory.read_text()) // 1024
            return taken

        times = in_turn([partial(timed, title) for title in commands], 3)
    heading(f"{SPEED_MINUTES} minutes of 48 kHz stereo", "Seconds", "MiB", "Against `afftdn`")
    for title, taken in zip(commands, times):
        row(title, f"{taken:.2f}", peaks[title],
            "" if taken is times[0] else ratio(taken, times[0]))


def main() -> None:
    program = Path(sys.argv[1]).resolve()
    for part in sys.argv[2:] or ["published", "speed"]:
        if part == "speed":
            compare_speed(program)
        else:
            compare_quality(program, part)
        print()


if __name__ == "__main__":
    main()
