"""Tables that need an option: each is told so, and the advice works when it is followed."""
import json
import re
import wave
from pathlib import Path

import numpy as np
import pytest

from conftest import run

MONTHS = "Year,Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec\n"
WAVE = [round(5 + np.sin(i), 3) for i in range(36)]


def lines(rows, delimiter=","):
    return "".join(delimiter.join(map(str, row)) + "\n" for row in rows)


def samples(name, *flags):
    """A row for each channel."""
    run("dwt", name, "-f", "haar", "-J", 1, *flags, "-o", "b.npz", "--force")
    run("idwt", "b.npz", "-o", "x.npy", "--force")
    return np.atleast_2d(np.load("x.npy").T)


def with_gaps(mark):
    return "u\n" + lines([value] for value in WAVE + 3 * [mark] + WAVE[-1:])


@pytest.mark.parametrize("text, code, advice, expected", [
    (MONTHS + lines([2000 + y, *WAVE[12 * y:12 * y + 12]] for y in range(3)), 0, "--flatten",
     [WAVE]),
    (lines((WAVE[i:i + 5] for i in range(0, 36, 5)), " "), 3, "--flatten", [WAVE]),
    (lines([WAVE, WAVE[::-1]]), 0, "--transpose", [WAVE, WAVE[::-1]]),
    (lines([[f"V{i}" for i in range(36)], WAVE, WAVE]), 0, "--transpose", [WAVE, WAVE]),
    *[(with_gaps(mark), 0, r"--missing-value \S+ --missing interpolate", [WAVE + 4 * WAVE[-1:]])
      for mark in (-999, -99.99, 9999, -200)],
    ("1495437325.000000\n4.000000\n" + lines([v] for v in WAVE), 0, "--skip-rows 2 --rate 4",
     [WAVE]),
    ("2013-02-20 17:55:19\n4.0\n" + lines([v] for v in WAVE), 0, "--skip-rows 2 --rate 4", [WAVE]),
    ("3 36\n7\nsite 4\n9\nu v\n" + lines(zip(WAVE, WAVE), " "), 3, r"--skip-rows \d+",
     [WAVE, WAVE]),
    ("1000\n250\n" + lines([v] for v in WAVE), 0, r"--skip-rows \d+", [WAVE]),
    *[("t,u,v\n" + lines(zip(range(36), WAVE, WAVE)) + last, 3, "--allow-truncated", [WAVE, WAVE])
      for last in ("3", "36,4.5", "36,4.5,", "36,4.5,-", "36,4.5,1e")],
    ("u\n" + "".join(f"{v:.3f}\n" for v in WAVE) + "4.", 0, "--allow-truncated", [WAVE]),
])
def test_the_advice_gives_the_signal(text, code, advice, expected):
    Path("in.txt").write_text(text)
    message = run("info", "in.txt", code=code).err
    assert ("half written" in message) == (advice == "--allow-truncated")
    flags = re.search(advice, message).group().split()
    np.testing.assert_allclose(samples("in.txt", *flags), expected)


@pytest.mark.parametrize("values", [
    [0, 0, 999, 0, 999, 0], [0, 1, 2, 255, 0, 1, 255, 0, 2, 255], [97, 98, 99, 99, 96, 95],
    WAVE + [40],
])
def test_ordinary_extremes_are_not_taken_for_missing_values(values):
    assert run("info", stdin=lines([value] for value in values).encode()).err == ""


@pytest.mark.parametrize("dtype, mark", [("f8", -99.99), ("f4", -99.99), ("i2", -999)])
def test_a_missing_value_serves_arrays_too(dtype, mark):
    np.save("in.npy", np.array([2, mark, 4, 6], dtype))
    assert "sample 1" in run("dwt", "in.npy", "--missing-value", mark, code=3).err
    assert samples("in.npy", "--missing-value", mark, "--missing", "interpolate")[0] == \
        pytest.approx([2, 3, 4, 6])


def test_an_array_is_transposed_on_request():
    rows = np.arange(20.0).reshape(2, 10)
    np.save("in.npy", rows)
    assert "--transpose" in run("info", "in.npy", code=3).err
    np.testing.assert_allclose(samples("in.npy", "--transpose"), rows, atol=1e-12)


def test_as_many_rows_as_the_limit_are_transposed():
    rows = np.arange(16385 * 4).reshape(-1, 4) * 7 % 11
    Path("in.csv").write_text(lines(rows.tolist()))
    assert "limit of 16384" in run("info", "in.csv", "--transpose", code=3).err
    np.testing.assert_allclose(samples("in.csv", "--transpose", "--columns", 16385), rows[-1:])
    Path("in.csv").write_text(lines(rows[1:].tolist()))
    assert len(json.loads(run("info", "--json", "in.csv", "--transpose").out)["channels"]) == 16384


def test_the_rewritten_table_follows_its_name_and_keeps_columns_on_request():
    Path("in.txt").write_text("t\t=1+1\tb\tnote\n" + lines(
        ((i, v, f"{v:.4f}", "x, y") for i, v in enumerate(WAVE)), "\t"))
    run("denoise", "in.txt", "--columns", 2, "--strength", 0, "-o", "some.tsv")
    assert Path("some.tsv").read_text().startswith("t\t'=1+1\tnote\n0\t")
    run("denoise", "in.txt", "--columns", 2, "--keep-columns", "-o", "all.csv")
    head, *rows = Path("all.csv").read_text().splitlines()
    assert head == "t,'=1+1,b,note"
    assert [row.split(",", 2)[2] for row in rows] == [f'{v:.4f},"x, y"' for v in WAVE]
    assert "no effect" in run("denoise", "in.txt", "--keep-columns").err


def test_kept_channels_of_audio_are_untouched():
    noise = np.random.default_rng(1).integers(-999, 999, (512, 2), dtype="<i2")
    with wave.open("in.wav", "wb") as out:
        out.setparams((2, 2, 8000, 0, "NONE", ""))
        out.writeframes(noise.tobytes())
    run("denoise", "in.wav", "--columns", 2, "--keep-columns", "-o", "out.wav")
    with wave.open("out.wav") as result:
        frames = np.frombuffer(result.readframes(512), "<i2").reshape(-1, 2)
    assert (frames[:, 0] == noise[:, 0]).all() and frames[:, 1].std() < noise[:, 1].std() / 2
