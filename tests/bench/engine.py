"""The engine in memory, on one thread, beside PyWavelets, GSL and memcpy."""
import ctypes
import io
import json
import os
import statistics
import subprocess
import sys
from pathlib import Path
from typing import Any, Callable, Iterator, NamedTuple

import numpy as np
import pywt

from timing import Timer, heading, in_turn, ratio, row, seconds

PROGRAM = Path(sys.argv[1])
MODE = "periodization"


def compiled(name: str, length: int) -> Timer:
    def timer() -> float:
        output = subprocess.check_output([
            PROGRAM.parent / "tests/bench/engine_benchmark",
            f"--benchmark_filter=^{name}/{length}$", "--benchmark_min_time=0.05",
            "--benchmark_format=json"])
        return float(json.loads(output)["benchmarks"][0]["real_time"]) * 1e-9
    return timer


def interpreted(work: Callable[[], object]) -> Timer:
    return lambda: statistics.median(seconds(work) for _ in range(7))


def through(arguments: list[str], data: bytes) -> bytes:
    return subprocess.check_output([str(PROGRAM), *arguments], input=data)


def check_agreement(command: str, name: str, signal: Any, theirs: list[Any]) -> None:
    """Forward and back, with the program that is built on the same engine."""
    precision, tolerance = ("f32", 1e-5) if signal.dtype == np.float32 else ("f64", 1e-10)
    archive = through([
        command, "--from", "raw", "--sample-format", precision, "--precision", precision, "-f",
        name, "-J", "5", "--to", "npz"], signal.tobytes())
    ours = np.load(io.BytesIO(archive))
    back = np.frombuffer(through(["idwt"], archive), signal.dtype)
    found = [ours[band] for band in ["a5", "d5", "d4", "d3", "d2", "d1"]]
    if not all(abs(a - b).max() < tolerance for a, b in zip([*found, back], [*theirs, signal])):
        sys.exit(f"wavebank and PyWavelets disagree on {command} with {name}")


class Comparison(NamedTuple):
    work: str
    benchmark: str
    against: str
    theirs: Timer


def forward(work: str, benchmark: str, name: str, signal: Any) -> Comparison:
    check_agreement("dwt", name, signal, pywt.wavedec(signal, name, MODE, 5))
    return Comparison(work, benchmark, "`pywt.wavedec`",
                      interpreted(lambda: pywt.wavedec(signal, name, MODE, 5)))


def inverse(name: str, bands: list[Any]) -> Comparison:
    return Comparison(f"Inverse, {name}", f"inverse_{name}", "`pywt.waverec`",
                      interpreted(lambda: pywt.waverec(bands, name, MODE)))


def comparisons(length: int) -> Iterator[Comparison]:
    signal = np.random.default_rng(1).uniform(-1, 1, length)
    for name in ["db4", "db10", "sym8", "haar"]:
        yield forward(f"Forward, {name}", f"forward_{name}", name, signal)
    yield forward("Forward, f32", "forward_f32", "db4", signal.astype(np.float32))
    yield forward("Forward into new vectors", "fresh", "db4", signal)
    for name in ["db4", "db10", "sym8"]:
        yield inverse(name, pywt.wavedec(signal, name, MODE, 5))
    if length < 1 << 20:
        return
    check_agreement("swt", "db4", signal, pywt.swt(signal, "db4", 5, trim_approx=True))
    yield Comparison("swt", "swt", "`pywt.swt`",
                     interpreted(lambda: pywt.swt(signal, "db4", 5, trim_approx=True)))
    yield Comparison("Forward, 20 levels", "full_depth", "GSL", compiled("gsl", length))
    yield Comparison("Forward, db4", "forward_db4", "`memcpy`", compiled("memcpy", length))
    yield Comparison("ddwt, filters2", "forward_filters2", "our db6",
                     compiled("forward_db6", length))
    yield Comparison("Forward, subnormal input", "subnormal", "our db4",
                     compiled("forward_db4", length))


def pace_of(core: int) -> float:
    """Cores differ with what else runs on them, so both sides get the same one: the quietest."""
    os.sched_setaffinity(0, [core])
    return interpreted(lambda: pywt.wavedec(np.ones(1 << 18), "db4", MODE, 5))()


def main() -> None:
    # Let PyWavelets reuse freed memory, as our side reuses its output. Otherwise it would be timed
    # on page faults, which on some machines cost several times the transform.
    trim_threshold, mmap_max = -1, -4
    ctypes.CDLL(None).mallopt(trim_threshold, 2**31 - 1)
    ctypes.CDLL(None).mallopt(mmap_max, 0)
    os.sched_setaffinity(0, [min(os.sched_getaffinity(0), key=pace_of)])
    heading("Work", "Samples", "Against", "Ours (ns per sample)", "Theirs", "Ratio")
    rows = [(length, item) for length in [1 << 16, 1 << 20] for item in comparisons(length)]
    # A round visits every row, so that a busy spell of the machine spoils no row's median.
    times = in_turn([timer for length, item in rows
                     for timer in (compiled(item.benchmark, length), item.theirs)], 21)
    for (length, item), mine, other in zip(rows, times[::2], times[1::2]):
        row(item.work, f"2^{length.bit_length() - 1}", item.against, f"{mine / length * 1e9:.2f}",
            f"{other / length * 1e9:.2f}", ratio(mine, other))


if __name__ == "__main__":
    main()
