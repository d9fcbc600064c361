"""A table of features as people script it: peer_features.py MEASURES OUTPUT WAV..."""
import csv
import sys
from typing import Any

import numpy as np
import pywt
import soundfile

NAMES = ["a5", "d5", "d4", "d3", "d2", "d1"]


def shape_of(c: Any) -> list[float]:
    import scipy.stats
    return [c.mean(), np.sqrt(np.mean(c * c)), abs(c).max(), scipy.stats.kurtosis(c, fisher=False),
            scipy.stats.entropy(c * c)]


def main(measures: list[str], target: str, sources: list[str]) -> None:
    """The measures are energy and share, or all seven."""
    with open(target, "w", newline="") as output:
        table = csv.writer(output)
        table.writerow(["file", "channel", "start",
                        *(f"{name}_{measure}" for name in NAMES for measure in measures)])
        for source in sources:
            for number, signal in enumerate(soundfile.read(source, always_2d=True)[0].T, 1):
                bands = pywt.wavedec(signal, "db4", "periodization", 5)
                energies = [np.sum(c * c) for c in bands]
                cells = [source, f"ch{number}", 0]
                for c, energy in zip(bands, energies):
                    cells += [energy, energy / sum(energies)]
                    cells += shape_of(c) if len(measures) > 2 else []
                table.writerow(cells)


if __name__ == "__main__":
    main(sys.argv[1].split(","), sys.argv[2], sys.argv[3:])
