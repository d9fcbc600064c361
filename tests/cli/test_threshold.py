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
])
def test_wrong_usage(options, words):
    run("dtcwt", SPEECH, "-o", "in.npz")
    assert words in run("threshold", "in.npz", *options, "-o", "out.npz", code=2).err
    assert not Path("out.npz").exists()
