"""Whole numbers come back as they were, and changed bands are not rounded."""
from pathlib import Path

import numpy as np
import pytest
import soundfile

from conftest import run
from support import assert_same_audio, noise, save, shell


@pytest.mark.parametrize("transform", ["dwt -f db10", "swt", "dtcwt -m smooth", "mra", "wpt"])
@pytest.mark.parametrize("kind, size", [("int16", 32767), ("int32", 2**31 - 1), ("int64", 9)])
def test_an_integer_array_comes_back(transform, kind, size):
    x = (noise(3001, 2) * size).astype(kind)
    x[1000:2500] = 0
    shell(f"wavebank {transform} {save('x.npy', x)} | wavebank idwt -o y.npy")
    np.testing.assert_array_equal(np.load("y.npy"), x)


def test_a_column_of_counts_comes_back_as_typed():
    text = "count\n" + "".join(f"{int(x)}\n" for x in noise(200) * 2000)
    assert run("idwt", stdin=run("dwt", stdin=text.encode()).bytes).out == text


def test_changed_bands_and_tiny_values_are_not_rounded():
    x = (noise(1000) * 1000).astype("int16")
    run("dwt", save("x.npy", x), "-o", "b.npz")
    with np.load("b.npz") as bands:
        np.savez("c.npz", **{**bands, "a6": bands["a6"] + 8e-6})
    run("idwt", "c.npz", "-o", "y.npy")
    np.testing.assert_allclose(np.load("y.npy") - x, 1e-6, rtol=1e-4)
    Path("y.npy").unlink()
    shell(f"wavebank dwt {save('x.npy', x * 1e-20)} | wavebank idwt -o y.npy")
    np.testing.assert_allclose(np.load("y.npy"), x * 1e-20, atol=1e-30)


@pytest.mark.parametrize("bank", ["db10", "db20", "sym20"])
def test_the_silence_between_bursts_of_float_audio_comes_back(bank):
    x = noise(20, 900) * 10 ** (3 * noise(20, 1, seed=1) - 3)
    x[:, 150:] = 0
    soundfile.write("x.wav", x.ravel(), 8000, "FLOAT")
    shell(f"wavebank wpt -J 3 -f {bank} x.wav | wavebank idwt -o y.wav")
    assert_same_audio("x.wav", "y.wav")
