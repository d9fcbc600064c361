"""Signals to test with, written and read by other software than ours."""
import json
import os
import subprocess
from pathlib import Path

import numpy as np
import soundfile

from conftest import PROGRAM, ROOT

SPEECH = ROOT / "data" / "speech.wav"
MODES = ["periodization", "zero", "constant", "symmetric", "reflect", "periodic", "smooth",
         "antisymmetric", "antireflect"]


def chirp(length):
    return np.sin(np.arange(length, dtype=float) ** 2)


def noise(*shape, seed=0):
    return np.random.default_rng(seed).uniform(-1, 1, shape)


def save(name, array):
    np.save(name, array)
    return name


def write_pcm(name, frames=1000, channels=2, subtype="PCM_16", rate=44100, **options):
    """Writes random samples, both ends of the scale among them."""
    samples = np.random.default_rng(1).integers(-2**31, 2**31, (frames, channels), dtype=np.int32)
    samples[:2] = np.array([[-2**31], [2**31 - 1]])[:frames]
    soundfile.write(name, samples, rate, subtype, **options)
    return name


def samples(name):
    return soundfile.read(name, always_2d=True)[0]


def assert_same_audio(one, other):
    a, b = soundfile.info(one), soundfile.info(other)
    assert (a.samplerate, a.subtype, a.channels) == (b.samplerate, b.subtype, b.channels)
    np.testing.assert_array_equal(samples(one), samples(other))


def load_bands(name):
    """The bands of an .npz by name, coarse to fine."""
    with np.load(name) as archive:
        return {band["name"]: archive[band["name"]] for band in load_meta(name)["bands"]}


def load_meta(name):
    with np.load(name) as archive:
        return json.loads(archive["meta"].item())


def shell(command, code=0):
    process = subprocess.run(["bash", "-o", "pipefail", "-c", command], capture_output=True,
                             stdin=subprocess.DEVNULL, timeout=300)
    assert process.returncode == code, process.stderr.decode()
    return process


def start(*arguments, **options):
    return subprocess.Popen([PROGRAM, *map(str, arguments)], **options)


def peak_mib(command):
    """The most memory that any process of a shell command holds."""
    shell(f"/usr/bin/time -o peak.txt -f %M bash -o pipefail -c '{command}'")
    return int(Path("peak.txt").read_text()) / 1024


def tree(folder="."):
    """Every file below a folder, hidden ones too, with its bytes."""
    return {os.path.relpath(path, folder): path.read_bytes()
            for path in Path(folder).rglob("*") if path.is_file()}
