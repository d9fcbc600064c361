"""threshold, against pywt.threshold."""
import os
import select
import subprocess
from pathlib import Path

import numpy as np
import pytest
import pywt

from conftest import PROGRAM, ROOT, run

SPEECH = ROOT / "data" / "speech.wav"
SHRINKS = ["soft", "hard", "garrote"]


def bands_in(path):
    with np.load(path) as archive:
        return {name: archive[name] for name in archive if name != "meta"}


def before_and_after(transform, *options):
    np.save("in.npy", np.random.default_rng(1).normal(size=(40_001, 2)))
    run(transform, "in.npy", "-J", 3, "-o", "before.npz")
    run("threshold", "before.npz", *options, "-o", "after.npz")
    return bands_in("before.npz"), bands_in("after.npz")


def changed(before, after):
    return {name for name in before if not np.array_equal(before[name], after[name])}


@pytest.mark.parametrize("transform", ["dwt", "ddwt", "swt", "wpt"])
@pytest.mark.parametrize("shrink", SHRINKS)
def test_details_shrink_as_in_pywavelets(transform, shrink):
    before, after = before_and_after(transform, "--value", 0.7, "--shrink", shrink)
    for name, band in before.items():
        expected = band if name in ("a3", "aaa") else pywt.threshold(band, 0.7, shrink)
        np.testing.assert_allclose(after[name], expected, rtol=0, atol=2e-15)


@pytest.mark.parametrize("shrink", SHRINKS)
def test_pairs_shrink_by_magnitude_in_a_pipe(shrink):
    run("dtcwt", SPEECH, "-J", 3, "-o", "before.npz")
    run("threshold", "--value", 0.01, "--shrink", shrink, "-o", "after.npz",
        stdin=run("dtcwt", SPEECH, "-J", 3).bytes)
    for name in ("d1", "d2", "d3"):
        before, after = (bands[name + "_re"] + 1j * bands[name + "_im"]
                         for bands in map(bands_in, ("before.npz", "after.npz")))
        np.testing.assert_allclose(after, pywt.threshold(before, 0.01, shrink), rtol=0, atol=1e-15)


@pytest.mark.parametrize("transform", ["dwt", "dtcwt"])
@pytest.mark.parametrize("shrink", SHRINKS)
def test_a_threshold_of_zero_changes_nothing_even_in_silence(transform, shrink):
    np.save("in.npy", np.concatenate([np.zeros(500), np.arange(500.0) % 7]))
    run(transform, "in.npy", "-o", "before.npz")
    run("threshold", "before.npz", "--value", 0, "--shrink", shrink, "-o", "after.npz")
    assert Path("after.npz").read_bytes() == Path("before.npz").read_bytes()


@pytest.mark.parametrize("transform, names, expected", [
    ("dwt", "a3,d1", {"a3", "d1"}),
    ("ddwt", "d1,d2_2", {"d1_1", "d1_2", "d2_2"}),
    ("dtcwt", "d2", {"d2_re", "d2_im"}),
])
@pytest.mark.parametrize("options", [("--value", 1e9, "--bands"), ("--zero",)])
def test_only_the_named_bands_change(transform, names, expected, options):
    before, after = before_and_after(transform, *options, names)
    assert changed(before, after) == expected
    assert not any(after[name].any() for name in expected)


@pytest.mark.parametrize("output", ["out.npz", "out.csv", "out.wbs", "out/"])
def test_a_stream_of_unknown_length_goes_to_any_format(output):
    samples = np.random.default_rng(1).normal(size=5000).tobytes()
    stream = run("dwt", "--from", "raw", "--sample-format", "f64", stdin=samples).bytes
    run("threshold", "--value", 1, "-o", output, stdin=stream)
    piped = run("threshold", "--value", 1, stdin=stream).bytes
    assert run("idwt", output).bytes == run("idwt", stdin=piped).bytes != samples


def test_text_stays_text():
    table = run("dwt", "-f", "haar", "-J", 1, stdin=b"1\n3\n5\n9\n").bytes
    smoothed = run("threshold", "--zero", "d1", stdin=table)
    assert "band,index,time" in smoothed.out
    values = run("idwt", stdin=smoothed.bytes).out.split()[1:]
    np.testing.assert_allclose(list(map(float, values)), [2, 2, 7, 7])


def test_a_live_stream_is_passed_on_before_it_ends():
    pipeline = (f"'{PROGRAM}' dwt -m zero --from raw --sample-format f64"
                f" | '{PROGRAM}' threshold --value 1 | '{PROGRAM}' idwt")
    with subprocess.Popen(pipeline, shell=True, stdin=subprocess.PIPE,
                          stdout=subprocess.PIPE) as process:
        process.stdin.write(np.ones(4000).tobytes())
        process.stdin.flush()
        assert select.select([process.stdout], [], [], 60)[0]
        assert os.read(process.stdout.fileno(), 8)
        process.communicate()
    assert process.returncode == 0


def test_a_batch():
    _, after = before_and_after("dwt", "--value", 1)
    run("threshold", "before.npz", "--value", 1, "--out-dir", "out")
    assert not changed(after, bands_in("out/before.npz"))


@pytest.mark.parametrize("options, words", [
    ((), "--value"),
    (("--bands", "d1"), "--value"),
    (("--value", "-1"), "--value"),
    (("--zero", "d1_ree"), "did you mean 'd1_re'"),
    (("--zero", "d9"), "has no band 'd9'"),
    (("--value", 1, "--bands", "d1_im"), "name d1"),
    (("--value", "d1_im=1"), "name d1"),
    (("--value", "d1=-1"), "BANDS=VALUE"),
    (("--value", "d1=1", "--bands", "d2"), "leave it out"),
    (("--value", 1, "--largest", 5), "give one"),
    (("--largest", "101%"), "100%"),
    (("--largest", "0.5"), "5%"),
])
def test_wrong_usage(options, words):
    run("dtcwt", SPEECH, "-o", "in.npz")
    assert words in run("threshold", "in.npz", *options, "-o", "out.npz", code=2).err
    assert not Path("out.npz").exists()


def test_values_and_gains_for_each_band():
    before, after = before_and_after("dwt", "--value", "d1-d2=0.5,d1=1", "--gain", "d2,a3=+20dB",
                                     "--keep", "a3-d2,d1")
    np.testing.assert_allclose(after["d1"], pywt.threshold(before["d1"], 1), 0, 1e-15)
    np.testing.assert_allclose(after["d2"], 10 * pywt.threshold(before["d2"], 0.5), 0, 1e-14)
    np.testing.assert_allclose(after["a3"], 10 * before["a3"], 1e-15)
    assert changed(before, after) == {"a3", "d2", "d1"}


def largest_of(bands, count):
    """For each channel, with the earlier of equals first."""
    joined = np.concatenate(bands)
    ranks = np.argsort(np.argsort(-abs(joined), axis=0, kind="stable"), axis=0)
    return np.where(ranks < count, joined, 0)


@pytest.mark.parametrize("options, names, count", [
    (("--largest", 100), "d3 d2 d1", 100), (("--largest", 0), "d3 d2 d1", 0),
    (("--largest", "10%", "--bands", "a3,d1"), "a3 d1", 2500),
    (("--largest", 10**9), "d3 d2 d1", 10**9)])
def test_the_largest_of_each_channel(options, names, count):
    before, after = before_and_after("dwt", *options)
    names = names.split()
    assert changed(before, after) <= set(names)
    np.testing.assert_array_equal(np.concatenate([after[name] for name in names]),
                                  largest_of([before[name] for name in names], count))


@pytest.mark.parametrize("signal", [np.random.default_rng(1).normal(size=140_000),
                                    np.arange(140_000.0) % 2], ids=["noise", "ties"])
def test_the_largest_of_more_than_are_ranked_in_memory(signal):
    np.save("in.npy", signal)
    options = "swt", "in.npy", "-f", "haar", "-J", 1
    run(*options, "-o", "before.npz")
    run("threshold", "--largest", 150_000, "--bands", "a1,d1", "-o", "after.npz",
        stdin=run(*options).bytes)
    before, after = (list(bands_in(name).values()) for name in ("before.npz", "after.npz"))
    np.testing.assert_array_equal(np.concatenate(after), largest_of(before, 150_000))


def test_the_largest_pairs_go_by_magnitude():
    before, after = ([bands[f"d{j}_re"] + 1j * bands[f"d{j}_im"] for j in (3, 2, 1)]
                     for bands in before_and_after("dtcwt", "--largest", 999))
    np.testing.assert_array_equal(np.concatenate(after), largest_of(before, 999))


def test_a_gain_may_not_overflow():
    run("dwt", SPEECH, "--precision", "f32", "-o", "in.npz")
    assert "overflows f32" in run("threshold", "in.npz", "--gain", "d1=1e60", code=3).err
