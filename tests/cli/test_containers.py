"""gzip, and the formats that are refused by name."""
import gzip
import zipfile
from pathlib import Path

import numpy as np
import pytest

from conftest import run
from data_files import assert_reads_as, edf_bytes, refusal, write, write_xlsx
from support import assert_same_audio, noise, peak_mib, save, tree, write_pcm

X = noise(100)
TEXT = "".join(f"{x!r}\n" for x in X.tolist()).encode()


def packed(path):
    return write(f"{path}.gz", gzip.compress(Path(path).read_bytes()))


@pytest.mark.parametrize("make, options", [
    (lambda: write("x.csv", TEXT), []), (lambda: save("x.npy", X), ["--verify"]),
    (lambda: write_pcm("x.wav"), []), (lambda: write_pcm("x.flac"), []),
    (lambda: write("x.edf", edf_bytes([("a", range(99))], 3)), []),
    (lambda: write_xlsx("x.xlsx", "<row><c><v>1</v></c></row>" * 99), []),
    (lambda: write("x.raw", X.tobytes()), ["--from", "raw", "--sample-format", "f64"])])
def test_a_gzipped_signal_gives_the_same_bands(make, options):
    path = make()
    expected = run("dwt", path, *options, "-J", 2).bytes
    assert run("dwt", packed(path), *options, "-J", 2).bytes == expected
    assert run("dwt", *options, "-J", 2, stdin=Path(packed(path)).read_bytes()).bytes == expected


@pytest.mark.parametrize("name", ["b.npz", "b.csv", "b.wbs", "b.mat"])
def test_gzipped_bands(name):
    run("dwt", write_pcm("in.wav"), "-o", name)
    run("idwt", packed(name), "--out-dir", "out")
    assert_same_audio("in.wav", "out/b.wav")
    assert run("info", f"{name}.gz").out == run("info", name).out


def test_files_that_were_joined_are_one():
    assert_reads_as(X, "-", stdin=gzip.compress(TEXT[:99]) + gzip.compress(TEXT[99:]) + bytes(9))


def test_a_batch_names_its_outputs_without_gz():
    inputs = packed(write("a.1.csv", TEXT)), packed(write_pcm("b.flac"))
    run("dwt", *inputs, "--out-dir", "bands")
    run("denoise", *inputs, "--out-dir", "clean")
    assert [*sorted(tree("bands")), *sorted(tree("clean"))] == [
        "a.1.npz", "b.npz", "a.1.csv", "b.flac"]


def test_damaged_gzip_is_refused():
    data = gzip.compress(TEXT)
    for damaged in (data[:5], data[:len(data) // 2], data[:-1], data + b"more",
                    data[:-8] + bytes(4) + data[-4:], data[:-4] + b"\xff" * 4):
        assert "truncated or damaged gzip" in refusal("-", stdin=damaged)
    assert "is empty" in refusal("-", stdin=gzip.compress(b""))


@pytest.mark.footprint
def test_gzip_is_unpacked_in_constant_memory():
    write("zeros.gz", gzip.compress(bytes(2**20)) * 64)
    assert peak_mib("wavebank info zeros.gz --from raw --sample-format f64 > info.txt") < 30
    assert f"{2**23} samples" in Path("info.txt").read_text()


@pytest.mark.parametrize("start, words", [
    (bytes.fromhex("d0cf11e0a1b11ae1"), ".xls"), (b"TDSm\x0e\0\0\0\x69\x12", "TDMS"),
    (b"PAR1\x15\x04", "Parquet"), (b"\x89HDF\r\n\x1a\n", "plain HDF5"),
    (b"000001D ANMO 00BHZIU", "miniSEED"), (b"MS\3", "miniSEED"), (b"\xfd7zXZ\0", "xzcat")])
def test_other_formats_are_refused_by_name(start, words):
    assert words in refusal("-", stdin=start + bytes(600))


@pytest.mark.parametrize("member, words", [
    ("content.xml", ".ods"), ("xl/workbook.bin", ".xlsb"), ("x.csv", "unzip -p")])
def test_other_archives_are_refused_by_name(member, words):
    with zipfile.ZipFile("x.zip", "w") as archive:
        archive.writestr(member, TEXT)
    assert words in refusal("x.zip")


def test_a_table_may_start_as_those_formats_do():
    assert_reads_as(X, "-", stdin=b"PAR1\n" + TEXT, channels=["PAR1"])
    one = b"# Created by Octave 7.3.0\n# name: x\n# type: matrix\n# rows: 100\n# columns: 1\n"
    one += TEXT
    assert_reads_as(np.c_[X], "-", stdin=one)
    assert "save -v7" in refusal("-", stdin=one + b"\n\n# name: fs\n# type: scalar\n360\n")
