"""features, against PyWavelets and SciPy."""
import csv
import io
import json
from pathlib import Path

import numpy as np
import pytest
import pywt
import scipy.stats

from conftest import run
from support import SPEECH, load_bands, noise, samples, save, write_pcm

MEASURES = ["energy", "share", "mean", "rms", "peak", "kurtosis", "entropy"]
ALL = "--measures", ",".join(MEASURES)


def table(*arguments, **options):
    return list(csv.DictReader(io.StringIO(run("features", *arguments, **options).out)))


def expected_row(bands, weights=None):
    weights = weights or dict.fromkeys(bands, 1)
    energies = {name: weights[name] * np.sum(c**2) for name, c in bands.items()}
    return {
        f"{name}_{measure}": value for name, c in bands.items()
        for measure, value in zip(MEASURES, [
            energies[name], energies[name] / sum(energies.values()), c.mean(),
            np.sqrt(np.mean(c**2)), abs(c).max(), scipy.stats.kurtosis(c, fisher=False),
            scipy.stats.entropy(c**2)])}


def assert_row(row, expected):
    assert list(row) == ["file", "channel", "start", *expected]
    np.testing.assert_allclose([float(row[name]) for name in expected], list(expected.values()),
                               1e-12, 1e-15)


def dwt(signal):
    return dict(zip(["a3", "d3", "d2", "d1"], pywt.wavedec(signal, "db4", "periodization", 3)))


def test_whole_channels_of_a_long_recording():
    rows = table(write_pcm("in.wav", 100_001), "-f", "db4", "-J", 3, *ALL)
    assert [list(row.values())[:3] for row in rows] == [["in.wav", f"ch{c}", "0"] for c in (1, 2)]
    for row, channel in zip(rows, samples("in.wav").T):
        assert_row(row, expected_row(dwt(channel)))


@pytest.mark.parametrize("window, hop", [(800, 240), (200, 1000), (400, 400)])
def test_each_window_is_transformed_by_itself(window, hop):
    signal = samples(write_pcm("in.wav", 3000, rate=8000))
    rows = table("-f", "db4", "-J", 3, *ALL, "--window", window / 8000, "--hop", hop / 8000,
                 stdin=Path("in.wav").read_bytes())
    places = [(c, start) for c in (0, 1) for start in range(0, 3001 - window, hop)]
    assert len(rows) == len(places)
    for row, (c, start) in zip(rows, places):
        assert (row["channel"], float(row["start"])) == (f"ch{c + 1}", start / 8000)
        assert_row(row, expected_row(dwt(signal[start:start + window, c])))


@pytest.mark.threads
def test_more_rows_than_wait_in_memory():
    signal = noise(2100, 2)
    lines = run("features", save("x.npy", signal), "--transform", "wpt", "-f", "haar", "-J", 6,
                "--window", 64, "--hop", 1, "--measures", "energy,mean,rms,peak,share",
                "--threads", 3).out.splitlines()[1:]
    found = np.array([line.split(",", 5)[2:5:2] for line in lines], float)
    sums = [np.convolve(channel, np.ones(64), "valid") / 8 for channel in signal.T]
    np.testing.assert_array_equal(found[:, 0], np.tile(np.arange(2037), 2))
    np.testing.assert_allclose(found[:, 1], np.concatenate(sums), 0, 1e-14)


def test_packets_rise_in_frequency():
    nodes = pywt.WaveletPacket(noise(512), "db4", "periodization").get_level(3, "freq")
    row, = table(save("x.npy", noise(512)), "-f", "db4", "--transform", "wpt", "-J", 3, *ALL)
    assert_row(row, expected_row({node.path: node.data for node in nodes}))


def test_undecimated_energies_are_weighted():
    bands = dict(zip(["a2", "d2", "d1"], pywt.swt(noise(512), "db4", 2, trim_approx=True)))
    row, = table(save("x.npy", noise(512)), "-f", "db4", "--transform", "swt", "-J", 2, *ALL)
    assert_row(row, expected_row(bands, {"a2": 1 / 4, "d2": 1 / 4, "d1": 1 / 2}))


def test_a_complex_pair_is_measured_by_its_magnitude():
    run("dtcwt", save("x.npy", noise(40_000)), "-J", 2, "-o", "x.npz")
    parts = load_bands("x.npz")
    bands = {b: np.hypot(parts[b + "_re"], parts[b + "_im"]) for b in ("a2", "d2", "d1")}
    assert_row(*table("x.npy", "--transform", "dtcwt", "-J", 2, *ALL), expected_row(bands))


@pytest.mark.parametrize("transform", ["dwt", "ddwt", "swt", "swpt", "wpt", "dtcwt"])
def test_energies_add_up_to_that_of_the_signal(transform):
    row, = table(save("x.npy", noise(1024)), "--transform", transform, "--measures", "energy")
    assert sum(map(float, list(row.values())[3:])) == pytest.approx(np.sum(noise(1024)**2), 1e-12)


@pytest.mark.parametrize("transform, options", [
    ("dwt", ("-m", "symmetric")), ("swt", ("-m", "reflect")), ("cwt", ("--voices", 4))])
def test_shares_are_those_of_info(transform, options):
    run(transform, save("x.npy", noise(5000)), *options, "-o", "x.npz")
    expected = {}
    for band in json.loads(run("info", "x.npz", "--json").out)["bands"]:
        name = band["name"].split("_")[0] + "_share"
        expected[name] = expected.get(name, 0) + band["energy"]
    assert_row(*table("x.npy", "--transform", transform, *options, "--measures", "share"), expected)


@pytest.mark.parametrize("scale, offset", [(1e-150, 0), (1e150, 0), (1, 1000)])
def test_neither_scale_nor_offset_spoils_the_shape(scale, offset):
    signal = noise(80_000) + offset
    row, = table(save("x.npy", signal * scale), "-f", "haar", "-J", 1, "--bands", "a1",
                 "--measures", "kurtosis,entropy")
    expected = expected_row({"a1": signal[::2] + signal[1::2]})
    assert_row(row, {name: expected[name] for name in ("a1_kurtosis", "a1_entropy")})


def test_silence_has_no_kurtosis():
    options = save("x.npy", np.zeros(64)), "-J", 1, "--bands", "d1", *ALL
    assert list(table(*options)[0].values())[3:] == ["0", "0", "0", "0", "0", "", "0"]
    assert json.loads(run("features", *options, "--json").out) == {
        "file": "x.npy", "channel": "value", "start": 0,
        **{f"d1_{name}": None if name == "kurtosis" else 0 for name in MEASURES}}


@pytest.mark.threads
def test_rows_keep_the_order_of_the_inputs_and_a_bad_one_stops_nothing():
    good = [write_pcm(f"{n}.wav", 60_000 if n % 4 == 0 else 900, 1) for n in range(12)]
    Path("bad.wav").write_bytes(b"RIFF")
    names = ["missing.wav", *good[:5], "bad.wav", *good[5:]]
    Path("list").write_text("\n".join(names))
    result = run("features", "--files-from", "list", "-j", 4, "-o", "many.csv", "--report", "r",
                 code=3)
    assert "missing.wav" in result.err and "bad.wav" in result.err and "2 of 14" in result.err
    assert [json.loads(line)["status"] == "ok" for line in open("r")] == [n in good for n in names]
    assert Path("many.csv").read_text() == run("features", *good, "-j", 1).out
    assert [row["file"] for row in csv.DictReader(open("many.csv"))] == good
    assert [row["file"] for row in table(*good, "--shard", "2/6")] == ["1.wav", "7.wav"]
    run("features", "bad.wav", "missing.wav", "-o", "none.csv", code=3)
    assert not Path("none.csv").exists()


def test_inputs_that_differ_bring_warnings():
    write_pcm("long.wav", 4000, 1), write_pcm("short.wav", 100, 1, rate=8000)
    result = run("features", "long.wav", "short.wav")
    assert "8000 Hz" in result.err and "gets 6 levels like long.wav" in result.err
    assert len({line.count(",") for line in result.out.splitlines()}) == 1
    assert "gives no row" in run("features", "short.wav", "--window", 1).err


def test_names_stay_text():
    Path("=1+1.csv").write_text("@sum,\"a,b\"\n" + "1,2\n3,5\n" * 8)
    assert [(row["file"], row["channel"]) for row in table("=1+1.csv")] == [
        ("'=1+1.csv", "'@sum"), ("'=1+1.csv", "a,b")]
    run("features", "=1+1.csv", "--json", "--out-dir", "out")
    assert [json.loads(line)["channel"] for line in open("out/=1+1.jsonl")] == ["@sum", "a,b"]


@pytest.mark.parametrize("options, words", [
    (("--measures", "kurtosys"), "did you mean 'kurtosis'"), (("--hop", 1), "--window"),
    (("--window", 1e-6), "seconds"), (("-o", "x.npz"), ".csv"),
    ((SPEECH, "--bands", "d9"), "has no band")])
def test_wrong_usage(options, words):
    assert words in run("features", SPEECH, *options, code=2).err
