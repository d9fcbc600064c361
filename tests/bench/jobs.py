"""Whole processes, on memory-backed storage, beside the scripts and tools that they replace."""
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any, Callable, NamedTuple

import numpy as np
import soundfile

from peer import NAMES
from timing import heading, in_turn, ratio, row, seconds

PROGRAM = str(Path(sys.argv[1]).resolve())
PEER = [sys.executable, str(Path(__file__).resolve().with_name("peer.py"))]
DWT = [PROGRAM, "dwt", "-f", "db4", "-J", "5"]


class Job(NamedTuple):
    command: list[str]
    output: str

    def run(self, *prefix: str) -> float:
        """Removing the last output is not part of the time."""
        shutil.rmtree(self.output, ignore_errors=True)
        Path(self.output).unlink(missing_ok=True)
        return seconds(lambda: subprocess.run([*prefix, *self.command], check=True))

    def peak_mib(self) -> int:
        self.run("/usr/bin/time", "-o", "peak", "-f", "%M")
        return round(int(Path("peak").read_text()) / 1024)


def ours(*arguments: str) -> Job:
    return Job(list(arguments), arguments[-1])


def script(*arguments: str) -> Job:
    return Job([*PEER, *arguments], arguments[-1])


def compare(work: str, against: str, mine: Job, theirs: Job,
            agree: Callable[[], Any] = lambda: True, rounds: int = 15) -> None:
    memory = f"{mine.peak_mib()} / {theirs.peak_mib()}"
    if not agree():
        sys.exit(f"the results disagree: {work}")
    a, b = in_turn([mine.run, theirs.run], rounds)
    row(work, against, f"{a * 1e3:.1f}", f"{b * 1e3:.1f}", ratio(a, b), memory)


def record(name: str, duration: int) -> None:
    noise = np.random.default_rng(1).integers(-20000, 20000, (48000 * duration, 2), dtype=np.int16)
    soundfile.write(name, noise, 48000, "PCM_16")


def same_bands(one: str, other: str) -> bool:
    return all(abs(np.load(one)[name] - np.load(other)[name]).max() < 1e-13 for name in NAMES)


def same_audio(one: str, other: str) -> bool:
    """To one step, which the script loses when it writes."""
    a, b = (soundfile.read(name, dtype="int16")[0] for name in (one, other))
    return bool(abs(a - b).max() <= 1)


def same_table(mine: str, theirs: str) -> bool:
    rows = [line for line in Path(mine).read_text().splitlines() if line[0] in "ad"]
    found = np.loadtxt(rows, delimiter=",", usecols=3)
    return bool(abs(found - np.loadtxt(theirs, delimiter=",", usecols=2)).max() < 1e-13)


def long_recording() -> None:
    record("long.wav", 600)
    record("minute.wav", 60)
    work = "Ten minutes of stereo WAV to `.npz`"
    forward = ours(*DWT, "long.wav", "-o", "ours.npz")
    compare(work, "soundfile, PyWavelets, `savez`", forward,
            script("forward", "long.wav", "theirs.npz"),
            lambda: same_bands("ours.npz", "theirs.npz"), 3)
    size = os.path.getsize("ours.npz")
    compare(
        "The same", "`dd` writing as many bytes", forward,
        Job(["dd", "if=/dev/zero", "of=zeros", "bs=1M", f"count={size >> 20}", "status=none"],
            "zeros"))
    compare("The same", "our time for one minute", forward,
            ours(*DWT, "minute.wav", "-o", "minute.npz"))
    compare("That `.npz` back to WAV", "the matching script",
            ours(PROGRAM, "idwt", "ours.npz", "-o", "ours.wav"),
            script("inverse", "theirs.npz", "theirs.wav"),
            lambda: same_audio("ours.wav", "theirs.wav"), 3)


def table() -> None:
    rows = np.column_stack([
        np.arange(10**6) / 1000,
        np.random.default_rng(1).uniform(-1, 1, 10**6)])
    np.savetxt("table.csv", rows, ["%.3f", "%.6f"], ",", header="time,value", comments="")
    compare("A million-row CSV to a CSV of bands", "`loadtxt`, PyWavelets, `savetxt`",
            ours(*DWT, "table.csv", "-o", "ours.csv"), script("text", "table.csv", "theirs.csv"),
            lambda: same_table("ours.csv", "theirs.csv"), 3)


def short_recordings() -> None:
    os.mkdir("short")
    names = [f"short/{n}.wav" for n in range(1000)]
    record("second.wav", 1)
    for name in names:
        shutil.copy("second.wav", name)
    compare("1,000 one-second WAVs", "one Python process", ours(*DWT, *names, "--out-dir", "ours"),
            script("folder", "short", "theirs"),
            lambda: same_bands("ours/999.npz", "theirs/999.npz"), 3)
    compare("One one-second WAV", "`sox in.wav out.wav`",
            ours(*DWT, "second.wav", "-o", "second.npz"),
            Job(["sox", "second.wav", "copy.wav"], "copy.wav"), rounds=101)


def main() -> None:
    heading("Work", "Against", "Ours (ms)", "Theirs", "Ratio", "Peak MiB, ours / theirs")
    for part in [long_recording, table, short_recordings]:
        with tempfile.TemporaryDirectory(dir="/dev/shm") as folder:
            os.chdir(folder)
            os.environ["TMPDIR"] = folder
            part()


if __name__ == "__main__":
    main()
