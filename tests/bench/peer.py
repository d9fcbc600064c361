"""The scripts that people write today: peer.py JOB INPUT OUTPUT."""
import sys
from pathlib import Path

import numpy as np
import pywt

NAMES = ["a5", "d5", "d4", "d3", "d2", "d1"]


def forward(source: str, target: str) -> None:
    import soundfile
    signal, rate = soundfile.read(source)
    np.savez(target, rate=rate,
             **dict(zip(NAMES, pywt.wavedec(signal, "db4", "periodization", 5, axis=0))))


def inverse(source: str, target: str) -> None:
    import soundfile
    bands = np.load(source)
    signal = pywt.waverec([bands[name] for name in NAMES], "db4", "periodization", axis=0)
    soundfile.write(target, signal, int(bands["rate"]), "PCM_16")


def text(source: str, target: str) -> None:
    signal = np.loadtxt(source, delimiter=",", skiprows=1, usecols=1)
    bands = pywt.wavedec(signal, "db4", "periodization", 5)
    rows = [
        np.column_stack([np.full(len(band), b), np.arange(len(band)), band])
        for b, band in enumerate(bands)]
    np.savetxt(target, np.concatenate(rows), ["%d", "%d", "%.17g"], ",")


def folder(source: str, target: str) -> None:
    Path(target).mkdir()
    for path in Path(source).iterdir():
        forward(str(path), f"{target}/{path.stem}.npz")


if __name__ == "__main__":
    {"forward": forward, "inverse": inverse, "text": text,
     "folder": folder}[sys.argv[1]](*sys.argv[2:])
