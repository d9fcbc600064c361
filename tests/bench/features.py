"""features on 1,000 one-second recordings, beside a script on PyWavelets and SciPy."""
import os
import sys
import tempfile
from pathlib import Path

import numpy as np
import soundfile

from jobs import PROGRAM, Job, compare
from timing import heading

SCRIPT = [sys.executable, str(Path(__file__).resolve().with_name("peer_features.py"))]
MEASURES = {"Energy and share": "energy,share",
            "All seven measures": "energy,share,mean,rms,peak,kurtosis,entropy"}


def same_features() -> bool:
    """To 1e-12 of each value, or of the signal's scale where a mean is near 0."""
    ours, theirs = (np.genfromtxt(name, delimiter=",", skip_header=1)[:, 3:]
                    for name in ("ours.csv", "theirs.csv"))
    return bool(ours.shape == theirs.shape and np.allclose(ours, theirs, 1e-12, 1e-15))


def main() -> None:
    heading("Work", "Against", "Ours (ms)", "Theirs", "Ratio", "Peak MiB, ours / theirs")
    with tempfile.TemporaryDirectory(dir="/dev/shm") as folder:
        os.chdir(folder)
        random = np.random.default_rng(1)
        names = [f"{n}.wav" for n in range(1000)]
        for name in names:
            soundfile.write(name, random.integers(-20000, 20000, 44100, dtype=np.int16), 44100)
        for work, measures in MEASURES.items():
            compare(f"{work} of 1,000 one-second WAVs", "soundfile, PyWavelets, SciPy",
                    Job([PROGRAM, "features", *names, "-f", "db4", "-J", "5", "--measures",
                         measures, "-o", "ours.csv"], "ours.csv"),
                    Job([*SCRIPT, measures, "theirs.csv", *names], "theirs.csv"), same_features, 3)


if __name__ == "__main__":
    main()
