"""MATLAB files and NumPy archives, as SciPy, NumPy, h5py and Octave write and read them."""
import gzip
import json
import shutil
import struct
import zlib
from pathlib import Path

import h5py
import numpy as np
import pytest
import pywt
from scipy.io import loadmat, savemat

from conftest import run
from data_files import assert_reads_as, refusal, write, write_mat_73
from support import assert_same_audio, noise, peak_mib, samples, save, shell, write_pcm

X, Y = noise(50), noise(50, seed=1)
T = np.arange(50) / 250


def mat(name="x.mat", version="5", **variables):
    if version == "7.3":
        return write_mat_73(name, **variables)
    if version == "npz":
        np.savez_compressed("x.npz", **variables)
        return "x.npz"
    savemat(name, variables, format=version[0], do_compression=version == "5z")
    return name


@pytest.mark.parametrize("version", ["4", "5", "5z", "7.3", "npz"])
def test_every_version_keeps_values_and_rate(version):
    counts = (noise(3, 40000) * 30000).astype(np.int16)
    path = mat(version=version, Fs=360.0, val=counts)
    assert_reads_as(counts.T, path, rate=360, channels=["ch1", "ch2", "ch3"])
    assert_reads_as(counts.T, "-", stdin=gzip.compress(Path(path).read_bytes(), 1), rate=360)


@pytest.mark.parametrize("kind", ["f4", "i1", "u1", "u2", "i4", "u4", "i8", "u8"])
def test_every_type(kind):
    values = np.array([0, 3, 100, -100 if kind[0] != "u" else 200], kind)
    assert_reads_as(values, mat(x=values))


@pytest.mark.parametrize("variables, options, expected, metadata", [
    ({"b": X, "a": Y, "gain": 2, "note": "text"}, [], np.c_[X, Y], {"channels": ["b", "a"]}),
    ({"t": T, "x": X[:, None]}, [], X, {"rate": 250, "channels": ["x"]}),
    ({"t": T.astype("f4"), "x": X}, [], X, {"rate": 250, "format": 1}),
    ({"time_ms": T * 1000, "x": X}, [], X, {"rate": 250}),
    ({"t": T * 1000, "x": X, "fs": 250}, [], X, {"rate": 250}),
    ({"t": Y, "x": X}, [], np.c_[Y, X], {"rate": None}),  # a temperature
    ({"t": T}, [], T, {"rate": None}),
    ({"t": T, "x": X}, ["--time-column", "none"], np.c_[T, X], {"rate": None}),
    ({"clock": T, "x": X}, ["--time-column", "clock"], X, {"rate": 250}),
    ({"t": T[:3], "x": noise(3, 5)}, [], noise(3, 5), {"rate": 250}),
    ({"x": noise(3, 5)}, ["--channels", 5], noise(3, 5), {}),
    ({"x": noise(5, 3)}, ["--transpose"], noise(5, 3).T, {}),
    ({"x": X.reshape(1, 1, -1), "rate": 8, "sample_rate": 9}, [], X, {"rate": 9}),
    ({"x": X, "rate": 8}, [], X, {"rate": 8}),
    ({"x": X, "heart_rate": 60, "dt": 2}, [], X, {"rate": None}),
    ({"x": X, "y": Y, "z": X[:9]}, ["--variable", "y,x"], np.c_[Y, X], {"channels": ["y", "x"]}),
    ({"x": X, "y": Y}, ["--columns", "y"], Y, {}),
])
def test_the_signal_is_found(variables, options, expected, metadata):
    assert_reads_as(expected, mat(**variables), *options, **metadata)


@pytest.mark.parametrize("version", ["5z", "7.3"])
def test_the_fields_of_a_struct_are_variables(version):
    path = mat(version=version, a={"x": X, "fs": 100.0}, b={"inner": {"y": Y[:20]}, "fs": 200.0})
    assert "a.x (50), b.inner.y (20); choose with --variable" in refusal(path)
    assert_reads_as(X, path, "--variable", "a", rate=100, channels=["a.x"])
    assert_reads_as(Y[:20], path, "--variable", "b.inner.y", rate=200)


def test_a_cell_is_named_as_matlab_names_it():
    assert_reads_as(Y[:9], mat(c=np.array([X, Y[:9]], object)), "--variable", "c{2}")


def test_rates_that_disagree_bring_a_warning():
    assert_reads_as(X, mat(x=X, fs=1, Fs=2), rate=None, warning="fs and Fs state different rates")
    assert_reads_as(X, mat(x=X, t=T, fs=100), rate=100, warning="t gives 250 Hz")


@pytest.mark.parametrize("variables, options, words", [
    ({"x": X + 1j}, [], "x: is a complex array"), ({"x": noise(2, 3, 4)}, [], "x (2x3x4) has more"),
    ({"fs": 1}, [], "no array of more than one number"),
    ({"signal": X}, ["--variable", "signl"], "did you mean 'signal'"),
    ({"x": X, "y": Y[:9]}, ["--variable", "x,y"], "differ in length"),
    ({"x": X}, ["--from", "wav"], "is a MATLAB file, not audio")])
def test_what_is_no_signal_is_refused(variables, options, words):
    assert words in refusal(mat(**variables), *options)


def test_an_archive_may_hold_other_things_beside_its_signal():
    np.savez("x.npz", x=X, meta={"by": "me"}, when=np.array(["2020"], "M8[s]"), sr=50)
    assert_reads_as(X, "x.npz", rate=50)


@pytest.mark.parametrize("version", ["4", "5", "5z", "7.3"])
def test_a_file_that_is_cut_short_is_refused(version):
    data = Path(mat(version=version, x=X)).read_bytes()
    for size in 10, 100, 130, len(data) // 2, len(data) - 1:
        assert "truncated" in refusal(write("cut.mat", data[:size]))


@pytest.mark.parametrize("version", ["4", "5", "5z"])
@pytest.mark.parametrize("columns", [49, 51, 2**31 - 1])
def test_a_shape_that_lies_is_refused(version, columns):
    data = Path(mat(version=version[0], x=X)).read_bytes()
    data = data.replace(struct.pack("<2i", 1, 50), struct.pack("<2i", 1, columns))
    if version == "5z":
        packed = zlib.compress(data[128:])
        data = data[:128] + struct.pack("<2i", 15, len(packed)) + packed
    following = Path(mat(version=version[0], y=Y)).read_bytes()[0 if version == "4" else 128:]
    assert "damaged" in refusal(write("lie.mat", data + following), "--variable", "x")


def test_a_failed_checksum_is_refused():
    data = bytearray(Path(mat(version="5z", x=X)).read_bytes())
    data[-1] ^= 1
    assert "damaged" in refusal(write("bad.mat", data))


@pytest.mark.parametrize("shape, chunks", [((3, 70001), (2, 999)), ((70001, 1, 3), (99, 1, 2)),
                                           ((3, 150000), None)])
def test_version_7_3_is_read_in_tiles(shape, chunks):
    values = noise(*shape)
    with h5py.File(mat(version="7.3"), "r+") as file:
        file.create_dataset("x", data=values.astype(">f8"), chunks=chunks)
    assert_reads_as(values.T if shape[0] == 3 else values, "x.mat")


def test_version_7_3_has_cells_and_struct_arrays_by_reference():
    with h5py.File(mat(version="7.3", s={}, **{"#refs#": {"a": X, "b": Y}}), "r+") as file:
        both = np.array([[file["#refs#/a"].ref, file["#refs#/b"].ref]], h5py.ref_dtype)
        file["s/field"] = file["c"] = both
        file["c"].attrs["MATLAB_class"] = "cell"
        file["elsewhere"] = h5py.ExternalLink("other.mat", "x")
    assert_reads_as(np.c_[Y, X], "x.mat", "--variable", "c{2},s(1).field")
    with h5py.File("x.mat", "r+") as file:
        file["s/itself"] = file["s"]
    assert "nesting" in refusal("x.mat")


def test_a_variable_that_was_never_written_is_refused_at_once():
    with h5py.File(mat(version="7.3"), "r+") as file:
        vast = file.create_dataset("x", (1, 2**40), "f8", chunks=(1, 1024))
        vast.attrs["MATLAB_class"] = np.bytes_("double")
    assert "claims a size that the file cannot hold" in refusal("x.mat")


@pytest.mark.footprint
def test_a_compressed_variable_is_read_in_constant_memory():
    savemat("long.mat", {"x": np.zeros(5_000_000)}, do_compression=True)
    assert peak_mib("wavebank info long.mat") < 36


def test_a_signal_is_written_as_x_with_fs():
    run("dwt", write_pcm("in.wav", 999, channels=3), "-o", "bands.wbs")
    written = loadmat(write("out.mat", run("idwt", "bands.wbs", "--to", "mat").bytes))
    assert written["fs"] == 44100
    np.testing.assert_allclose(written["x"], samples("in.wav"), 0, 1e-13)

    run("dwt", mat(y=X.astype("f4")), "-o", "bands.npz")
    run("idwt", "bands.npz", "-o", "back")  # as the original was
    written = loadmat("back", appendmat=False)
    assert "fs" not in written and written["x"].dtype == "f4"


@pytest.mark.parametrize("channels", [1, 2])
@pytest.mark.parametrize("version", ["4", "5z", "7.3"])
def test_bands_come_back_after_they_are_edited(channels, version):
    signal = noise(101, channels)
    run("dwt", save("in.npy", signal), "-f", "db2", "-J", 2, "-o", "bands.mat")
    bands = {name: value for name, value in loadmat("bands.mat", squeeze_me=True).items()
             if not name.startswith("__")}
    expected = pywt.wavedec(signal, "db2", "periodization", 2, axis=0)
    for name, band in zip(["a2", "d2", "d1"], expected):
        np.testing.assert_allclose(bands[name], band.squeeze(), 0, 1e-14)
    assert json.loads(bands["meta"])["levels"] == 2

    mat("edited.mat", version, **{**bands, "d1": 0 * bands["d1"]})
    assert run("idwt", "edited.mat", "-o", "back.npy").err == ""
    expected = pywt.waverec([*expected[:2], None], "db2", "periodization", axis=0)[:101]
    np.testing.assert_allclose(np.load("back.npy"), expected.squeeze(), 0, 1e-14)


@pytest.mark.parametrize("form", ["bands.mat", "bands.npz"])
def test_an_uneven_axis_comes_back(form):
    times = np.cumsum(abs(Y))
    assert "uneven" in run("dwt", mat(x=X, t=times), "-o", form).err
    if form == "bands.mat":
        mat(form, "4", **{name: value for name, value in loadmat(form).items() if name[0] != "_"})
    assert run("idwt", form, "-o", "back.mat").err == ""
    np.testing.assert_array_equal(loadmat("back.mat")["t"].ravel(), times)


def test_bands_are_no_signal_unless_one_is_named():
    run("dwt", save("in.npy", X), "-f", "haar", "-J", 1, "-o", "bands.mat")
    assert "holds bands" in refusal("bands.mat")
    assert_reads_as(pywt.dwt(X, "haar")[1], "bands.mat", "--variable", "d1")
    assert "left out" not in run("info", "bands.mat").err


def test_bands_without_metadata_are_described():
    a, d = pywt.dwt(X, "db2", "zero")
    run("idwt", mat(a1=a, d1=d), "-f", "db2", "-m", "zero", "--length", 50, "-o", "back.npy")
    np.testing.assert_allclose(np.load("back.npy"), X, 0, 1e-14)


def test_many_bands_of_single_precision():
    run("wpt", write_pcm("in.wav", 1024), "-f", "haar", "-J", 9, "--precision", "f32",
        "-o", "b.mat")
    assert loadmat("b.mat", variable_names=["d" * 9])["d" * 9].dtype == "f4"
    shell("ulimit -n 50; wavebank idwt b.mat -o back.wav")
    assert_same_audio("in.wav", "back.wav")


def test_a_band_too_large_for_the_format_is_refused_at_once():
    with open("long.raw", "wb") as file:
        file.truncate(2**30)
    message = run("dwt", "long.raw", "--from", "raw", "--sample-format", "u8", "-o", "b.mat",
                  code=3)
    assert "limit of 2 GiB" in message.err and not Path("b.mat").exists()


@pytest.mark.skipif(not shutil.which("octave-cli"), reason="Octave is not installed")
def test_bands_come_back_from_octave():
    run("dwt", write_pcm("in.wav", 100), "-J", 2, "-o", "b.mat")
    saves = "; ".join(f"save -{form} {form}.mat -struct b" for form in ["v4", "v6", "v7", "text"])
    shell(f"octave-cli --norc --eval 'b = load(\"b.mat\"); {saves}'")
    for form in "v4", "v6", "v7":
        run("idwt", f"{form}.mat", "-o", f"{form}.wav")
        assert_same_audio("in.wav", f"{form}.wav")
    assert "save -v7" in run("idwt", "text.mat", code=3).err


def test_only_a_matlab_file_loads_matio():
    def loaded(path):
        return shell(f"LD_DEBUG=libs wavebank dwt {path} -o bands.npz --force").stderr
    assert b"libmatio" in loaded(mat(x=X)) and b"matio" not in loaded(save("x.npy", X))


def test_an_object_whose_name_lies_about_its_size_is_refused():
    header = b"MATLAB 5.0 MAT-file".ljust(124) + b"\0\1IM"
    words = [14, 48, 6, 8, 17, 0, 5, 8, 1, 1, 1, 0x7D000000, 0, 0]
    with open("object.mat", "wb") as file:
        file.write(header + np.array(words, "<u4").tobytes())
    assert "damaged" in run("info", "object.mat", code=3).err
