"""EDF, BDF and WFDB recordings."""
import os
from pathlib import Path

import numpy as np
import pytest

from conftest import run
from data_files import assert_reads_as, edf_bytes, refusal, write
from support import noise

A, B = (noise(2, 60) * 1000).astype(int)


@pytest.mark.parametrize("width", [2, 3])
def test_edf_is_read_in_physical_units(width):
    notes = ("EDF Annotations", np.zeros(15))
    data = edf_bytes([notes, ("Fp1 µ", A), notes, ("Fp1 µ", B)], 3, "0.1", "EDF+C", width,
                     (10, "-10,0", -2000, 2000))
    assert_reads_as(np.c_[A, B] / -200, "-", stdin=data, rate=200, channels=["Fp1 µ"] * 2)


def test_bdf_has_24_bits():
    ends = [-2**23, 2**23 - 1]
    values = [*ends, -1, 0]
    assert_reads_as(values, write("x.bdf", edf_bytes([("", values)], 1, width=3, ranges=ends * 2)))


def test_a_record_may_be_larger_than_any_buffer():
    long = np.arange(2_200_000) % 1000
    write("x.edf", edf_bytes([("long", long), ("short", A)], 1))
    assert_reads_as(A + 500, "x.edf", "--columns", "short", rate=60)


def test_signals_of_different_rates_are_listed():
    write("x.edf", edf_bytes([("fast", A), ("slow", B[:6])], 3, 2))
    assert "'fast' at 10 Hz; 'slow' at 1 Hz; choose some of one rate" in refusal("x.edf")
    assert_reads_as(B[:6] + 500, "x.edf", "--columns", 2, rate=1, channels=["slow"])


def test_a_recording_goes_back_out_as_text_with_its_rate():
    run("dwt", write("x.edf", edf_bytes([("O1", A)], 3, 5)), "-o", "bands.npz")
    lines = run("idwt", "bands.npz").out.splitlines()
    assert lines[0] == "time,O1"
    np.testing.assert_allclose(np.loadtxt(lines[1:], delimiter=","),
                               np.c_[np.arange(60) / 4, A + 500], 0, 1e-9)


def test_a_discontinuous_recording_is_refused():
    assert "discontinuous recording (EDF+D)" in refusal(
        "-", stdin=edf_bytes([("a", A)], 3, variant="EDF+D"))


def test_edf_sizes_are_checked():
    data = edf_bytes([("a", A)], 3)
    for size in 100, 300, 512, len(data) - 1:
        assert "truncated" in refusal(write("cut.edf", data[:size]))
    assert_reads_as(A[:40] + 500, "cut.edf", "--allow-truncated", warning="states 3 records")
    assert "truncated" in refusal("-", stdin=edf_bytes([("a", A)], 3, stated_records=99999999))
    assert "longer than it says" in refusal("-", stdin=edf_bytes([("a", A)], 3, stated_records=2))
    assert_reads_as(A + 500, "-", stdin=edf_bytes([("a", A)], 3, stated_records=-1))
    for offset, lie in [(184, b"256 "), (244, b"0"), (252, b"9999"), (472, b"-5"),
                        (472, b"99999999")]:
        refusal("-", stdin=data[:offset] + lie + data[offset + len(lie):])


def test_text_that_starts_like_edf_stays_text():
    assert_reads_as(A, "-", "--time-column", 1, "--rate", 1,
                    stdin="".join(f"{i:<8}{a}\n" for i, a in enumerate(A)).encode())


def record(signals, data, frames, name="r"):
    write(f"{name}.dat", data)
    lines = "".join(f"{name}.dat {line}\r\n" for line in signals)
    return write(f"{name}.hea", f"# a comment\n{name} {len(signals)} 360/10(5) {frames}\n{lines}")


# The bytes of the samples 1, -2 and 100, worked out from the specification.
@pytest.mark.parametrize("form, data", [
    ("8", "01 fd 66"), ("16", "0100 feff 6400"), ("16+2", "abcd 0100 feff 6400"),
    ("24", "010000 feffff 640000"), ("32", "01000000 feffffff 64000000"), ("61", "0001 fffe 0064"),
    ("80", "81 7e e4"), ("160", "0180 fe7f 6480"), ("212", "01f0fe 6400"),
    ("310", "0220 fc1f"), ("311", "01f84f06")])
def test_every_wfdb_format(form, data):
    path = record([f"{form} 4(-70000)/mV 12 0 0 99 0 lead I "], bytes.fromhex(data), 3)
    assert_reads_as((np.array([1, -2, 100]) + 70000) / 4, path, rate=360, channels=["lead I"])


def test_wfdb_defaults():
    write("r.dat", A.astype("<i2").tobytes())
    assert_reads_as(A / 200, write("r.hea", "r 1\nr.dat 16\n"), rate=250)
    assert_reads_as((A - 7) / 200, write("r.hea", "r 1\nr.dat 16 0 12 7\n"))


def test_wfdb_signals_of_several_rates_files_and_skews():
    os.mkdir("db")
    write("db/a.dat", np.c_[A.reshape(-1, 2), B[:30]].astype("<i2").tobytes())
    write("db/b.dat", B[29:].astype("<i4").tobytes())
    write("db/r.hea", "r 3 100 30\na.dat 16x2 1\na.dat 16 1\nb.dat 32:1 1\n")
    assert "'ch1' at 200 Hz; 'ch2', 'ch3' at 100 Hz" in refusal("db/r.hea")
    assert_reads_as(A, "db/r.hea", "--columns", 1, rate=200)
    assert_reads_as(np.c_[B[30:], B[:30]], "db/r.hea", "--columns", "3,2", rate=100)


def test_the_lowest_value_marks_a_missing_sample():
    path = record(["16 1"], np.int16([2, -32768, 4]).tobytes(), 3)
    assert "sample 1 (from 0)" in refusal(path)
    assert_reads_as([2, 3, 4], path, "--missing", "interpolate", warning="1 missing value")


def test_segments_are_joined():
    record(["16 1 16 0 0 0 0 I", "16 1 16 0 0 0 0 II"],
           np.c_[A, B].astype("<i2").tobytes(), 60, "s1")
    record(["16 2 16 0 0 0 0 II"], (2 * A).astype("<i2").tobytes(), 60, "s2")
    assert_reads_as(np.r_[B, B], write("m.hea", "m/2 2 360 120\ns1 60\ns1 60\n"), "--columns", "II")
    write("layout.hea", "layout 2 360 0\n~ 0 1 16 0 0 0 0 II\n~ 0 1 16 0 0 0 0 I\n")
    write("m.hea", "m/4 2 360 125\nlayout 0\ns1 60\n~ 5\ns2 60\n")
    assert_reads_as(np.c_[np.r_[B, [0] * 5, A], np.r_[A, [0] * 65]], "m.hea", "--missing", "zero",
                    channels=["II", "I"], warning="70 missing values")


def test_wfdb_sizes_are_checked():
    line, data = f"16 1 16 0 0 {A.sum() % 65536} 0 I", A.astype("<i2").tobytes()
    assert "r.dat: is truncated" in refusal(record([line], data[:-1], 60))
    assert_reads_as(A[:59], "r.hea", "--allow-truncated", warning="it has 59")
    assert "r.dat: is truncated" in refusal(record([line], data, 10**12))
    assert "has 60 frames" in refusal(record([line], data, 30))
    assert_reads_as(A, record([line], data + b"more", 60))
    assert_reads_as(B, record([line], B.astype("<i2").tobytes(), 60), warning="checksum")
    header = Path(record([line], data, 60)).read_text()
    for size in 5, 20, len(header) - 20, len(header) - 9:
        refusal(write("r.hea", header[:size]))


@pytest.mark.parametrize("header, words", [
    ("r 1\nother.dat 16\n", "needs the file other.dat"), ("r 1\n../r.dat 16\n", "outside"),
    ("r 1\nr.dat 516\n", "format 516 (FLAC)"), ("r 2\nr.dat 16\n", "truncated"),
    ("r 1\nr.dat 16\nr.dat 16\n", "describes more"), ("r 1 0\nr.dat 16\n", "r.hea:1: '0'"),
    ("r 1\nr.dat 16x99999999\n", "r.hea:2"), ("r/1 1\nr 5\n", "r.hea")])
def test_a_bad_wfdb_header_is_refused(header, words):
    write("r.dat", bytes(100))
    assert words in refusal(write("r.hea", header))


def test_the_samples_of_a_record_are_no_signal_and_no_output():
    path = record(["16 1"], A.astype("<i2").tobytes(), 60)
    assert "name its header, r.hea" in refusal("r.dat")
    assert "input" in run("dwt", path, "--to", "npz", "-o", "r.dat", "--force", code=3).err
    assert_reads_as(A, path)
