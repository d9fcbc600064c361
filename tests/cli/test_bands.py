"""Bands in each of their forms, also after other software has had them."""
import json
import zipfile
from pathlib import Path

import numpy as np
import pytest
import pywt
import soundfile

from conftest import ROOT, run
from support import assert_same_audio, load_bands, load_meta, noise, samples, save, write_pcm

FORMS = [["-o", "bands.npz"], ["-o", "bands.csv"], ["-o", "bands.wbs"], ["-o", "bands/"],
         ["-o", "bands/", "--to", "csv"], ["-o", "bands/", "--to", "npy"]]


@pytest.fixture
def arrays():
    """The arrays of a stereo transform, as numpy.load gives them."""
    run("dwt", write_pcm("in.wav", 999), "-f", "db2", "-J", 2, "-o", "first.npz")
    return dict(np.load("first.npz"))


def with_meta(arrays, **changes):
    return {**arrays, "meta": json.dumps({**json.loads(arrays["meta"].item()), **changes})}


def refusal(arrays, *options):
    np.savez("edited.npz", **arrays)
    message = run("idwt", "edited.npz", "-o", "back.wav", *options, code=3).err
    assert not Path("back.wav").exists()
    return message


@pytest.mark.parametrize("form", FORMS, ids=" ".join)
@pytest.mark.parametrize("command", ["dwt", "ddwt", "swt", "wpt", "dtcwt", "mra"])
def test_every_form_inverts_with_no_flags(command, form):
    run(command, write_pcm("in.wav", 777), "-J", 3, *form, "--verify")
    run("idwt", form[1], "-o", "back.wav")
    assert_same_audio("in.wav", "back.wav")


@pytest.mark.parametrize("form", FORMS, ids=" ".join)
def test_bands_shorter_than_their_channels_are_many(form):
    run("dwt", write_pcm("in.wav", 8, channels=5), "-f", "haar", *form)
    run("idwt", form[1], "-o", "back.wav")
    assert_same_audio("in.wav", "back.wav")


def test_every_form_has_the_same_metadata(arrays):
    meta = load_meta("first.npz")
    assert [
        meta[key]
        for key in ["format", "transform", "mode", "levels", "length", "rate", "channels"]
    ] == [1, "dwt", "periodization", 2, 999, 44100, ["ch1", "ch2"]]
    assert meta["bands"][1] == {
        "name": "d2", "length": 250, "rate": 11025, "low_hz": 5512.5, "high_hz": 11025}
    for form in ["b.csv", "b.wbs", "b/"]:
        run("dwt", "in.wav", "-f", "db2", "-J", 2, "-o", form)
        found = json.loads(run("info", "--json", form).out)
        energies = [band.pop("energy") for band in found["bands"]]
        assert found == meta
        squares = np.array([np.sum(band ** 2) for band in load_bands("first.npz").values()])
        np.testing.assert_allclose(energies, squares / squares.sum())
    assert json.loads(Path("b/meta.json").read_text()) == meta
    np.testing.assert_array_equal(samples("b/d1.wav"), arrays["d1"])


@pytest.mark.parametrize("saver", [np.savez, np.savez_compressed])
@pytest.mark.parametrize("change", [
    np.asfortranarray, np.ascontiguousarray, np.float32, lambda band: band.astype(">f8"),
    lambda band: (9 * band).astype(int)])
def test_an_archive_edited_by_numpy(arrays, saver, change):
    arrays["d1"] = change(arrays["d1"] / 2)
    saver("edited.npz", **arrays)
    assert run("idwt", "edited.npz", "-o", "back.npy").err == ""
    expected = pywt.waverec([arrays[name].astype(float) for name in ["a2", "d2", "d1"]], "db2",
                            "periodization", axis=0)
    np.testing.assert_allclose(np.load("back.npy"), expected[:999], 0, 1e-13)


def test_a_bad_band_is_named(arrays):
    assert "band d2 is missing" in refusal({name: a for name, a in arrays.items() if name != "d2"})
    assert "band d2 has 249 coefficients" in refusal({**arrays, "d2": arrays["d2"][1:]})
    assert "band d1 has 2 coefficients in 500 channels" in refusal({**arrays, "d1": arrays["d1"].T})
    assert "band d1: is a complex" in refusal({**arrays, "d1": arrays["d1"] + 0j})
    arrays["d1"][7, 1] = np.nan
    assert "coefficient 7 of band d1 is NaN" in refusal(arrays)


@pytest.mark.parametrize("saver", [np.savez, np.savez_compressed])
def test_a_corrupt_band_is_named(arrays, saver):
    saver("bad.npz", **arrays)
    data = bytearray(Path("bad.npz").read_bytes())
    data[zipfile.ZipFile("bad.npz").getinfo("d2.npy").header_offset + 1000] ^= 1
    Path("bad.npz").write_bytes(data)
    for command in [["idwt", "-o", "back.wav"], ["info"]]:
        assert "d2.npy is corrupt" in run(*command, "bad.npz", code=3).err
    assert not Path("back.wav").exists()
    assert "truncated" in run("idwt", stdin=bytes(data[:-30]), code=3).err


@pytest.mark.parametrize("changes, words", [
    ({"format": 3}, "band format 3"), ({"levels": 33}, "limit of 32"), ({"levels": 1.5}, "levels"),
    ({"length": 2**59, "bands": None}, "band a2 has 250"), ({"length": -1}, "length"),
    ({"length": 1001}, "band a2 a length"), ({"mode": "x"}, "mode"), ({"rate": "fast"}, "rate"),
    ({"channels": ["c"] * 16385}, "limit of 16384"), ({"transform": "dtcwt"}, "dual-tree"),
    ({"bands": [{"name": "../secret"}] * 3}, "'../secret'"), ({"x": " " * 2**24}, "16 MiB"),
    ({"x": json.loads("[" * 40 + "]" * 40)}, "32")])
def test_wrong_metadata_is_refused(arrays, changes, words):
    assert words in refusal(with_meta(arrays, **changes))


def test_unknown_keys_are_ignored(arrays):
    np.savez("edited.npz", **with_meta(arrays, remark="ünï"))
    run("idwt", "edited.npz", "-o", "back.wav")
    assert_same_audio("in.wav", "back.wav")


@pytest.mark.parametrize("command, described", [
    ("dwt", ["-f", "farras"]), ("ddwt", ["-f", "filters1"]), ("wpt", ["-f", "farras"]),
    ("dtcwt", ["-f", "dualtree"]), ("swt", ["-f", "farras", "--transform", "swt"])])
def test_bands_with_no_metadata_must_be_described(command, described):
    run(command, save("x.npy", noise(201, 2)), "-J", 2, "-o", "x.npz")
    assert "-f FILTER, -m MODE and --length N" in refusal(load_bands("x.npz"), *described)
    run("idwt", "edited.npz", *described, "-m", "per", "--length", 201, "-o", "y.npy")
    np.testing.assert_allclose(np.load("y.npy"), noise(201, 2), 0, 1e-14)


def test_a_description_may_not_contradict_the_metadata(arrays):
    assert "records the filter db2" in run("idwt", "first.npz", "-f", "db4", code=2).err
    run("idwt", "first.npz", "-f", "DB2", "-m", "per", "--length", 999)


def test_an_edited_folder(arrays):
    run("dwt", "in.wav", "-f", "db2", "-J", 2, "-o", "bands/")
    Path("bands/d1.wav").unlink()
    assert "band d1 is missing" in run("idwt", "bands", code=3).err
    soundfile.write("bands/d1.flac", np.zeros((499, 2)), 22050)
    assert "band d1 has 499 coefficients" in run("idwt", "bands", code=3).err
    soundfile.write("bands/d1.flac", np.zeros((500, 2)), 22050)
    run("idwt", "bands", "-o", "back.npy")
    expected = pywt.waverec([arrays["a2"], arrays["d2"], 0 * arrays["d1"]], "db2", "periodization",
                            axis=0)
    np.testing.assert_allclose(np.load("back.npy"), expected[:999], 0, 1e-14)


def test_loud_band_files_point_to_mra():
    assert "wavebank mra" in run("dwt", write_pcm("in.wav"), "-o", "bands/").err


def test_signals_and_bands_are_not_mistaken_for_each_other(arrays):
    assert "does not hold bands" in run("idwt", "in.wav", code=3).err
    for form in ["npz", "stream", "csv"]:
        assert "wavebank idwt" in run("dwt", stdin=run("dwt", "in.wav", "--to", form).bytes,
                                      code=3).err


@pytest.mark.parametrize("path", sorted((ROOT / "data/format-1").glob("*-*")),
                         ids=lambda path: path.name)
def test_files_of_format_1_still_open(path):
    """Each holds the transform of the same 40 frames of stereo: 500 n and 1000 (n mod 7 - 3)."""
    run("idwt", path, "-o", "back.wav")
    n = np.arange(40)
    back, rate = soundfile.read("back.wav", dtype="int16")
    assert rate == 8000
    np.testing.assert_array_equal(back, np.column_stack([500 * n, 1000 * (n % 7 - 3)]))


def test_a_filter_file_of_format_1_still_opens():
    report = json.loads(run("verify-pr", "--json", ROOT / "data/format-1/filter.json").out)
    assert (report["pass"], report["kind"]) == (True, "tight-frame")


def test_the_columns_of_a_band_file_go_by_name():
    run("dwt", write_pcm("in.wav"), "-J", 1, "--to", "csv", "-o", "bands/")
    rows = [row.split(",")[::-1] for row in Path("bands/d1.csv").read_text().splitlines()]
    Path("bands/d1.csv").write_text("".join(",".join(row) + "\n" for row in rows))
    run("idwt", "bands", "-o", "back.wav")
    assert_same_audio("in.wav", "back.wav")


@pytest.mark.parametrize("form, table", [("b.csv", "b.csv"), ("b/", "b/d1.csv")])
def test_a_renamed_column_takes_the_channel_that_is_left(form, table):
    run("dwt", write_pcm("in.wav"), "-J", 1, "--to", "csv", "-o", form)
    lines = Path(table).read_text().replace("ch1,ch2", "edited,ch2").splitlines()
    rows = [line.split(",") for line in lines if not line.startswith("#")]
    swapped = [",".join(row[:-2] + row[:-3:-1]) for row in rows]
    Path(table).write_text("\n".join([line for line in lines if line.startswith("#")] + swapped))
    assert "took column 'edited' for channel 'ch1'" in run("idwt", form, "-o", "back.wav").err
    assert_same_audio("in.wav", "back.wav")


def test_a_signal_with_a_subband_column_is_a_signal():
    assert "signal" in run("info", stdin=b"subband,index,v\n4,0,3\n2,1,5\n7,2,1\n").out


@pytest.mark.parametrize("saver", [np.savez, np.savez_compressed])
def test_the_records_of_an_archive_past_4_gib(arrays, saver, monkeypatch):
    """Python writes them for any size above this limit."""
    monkeypatch.setattr(zipfile, "ZIP64_LIMIT", 100)
    saver("large.npz", **arrays)
    assert b"PK\6\6" in Path("large.npz").read_bytes()
    run("idwt", "large.npz", "-o", "back.wav")
    assert_same_audio("in.wav", "back.wav")


def test_a_long_band_that_compresses_well():
    np.savez_compressed("flat.npz", a1=np.full(400000, 2**0.5), d1=np.zeros(400000))
    run("idwt", "flat.npz", "-f", "haar", "-m", "zero", "--length", 800000, "-o", "back.npy")
    np.testing.assert_allclose(np.load("back.npy"), np.ones(800000), 0, 1e-15)
