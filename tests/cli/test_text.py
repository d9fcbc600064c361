"""Delimited text through the command line. The rules of detection have unit tests."""
import json
import resource
import subprocess
from pathlib import Path

import pytest

from conftest import PROGRAM, run


def round_trip(text, *flags):
    """The rows that come back, and the warnings."""
    forward = run("dwt", "-f", "haar", "-J", 1, *flags, stdin=text.encode())
    return [line.split(",") for line in run("idwt", stdin=forward.bytes).out.split()], forward.err


def last_column(rows):
    return [float(row[-1]) for row in rows[1:]]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_an_instrument_export_gives_the_bands_of_the_clean_file(encoding):
    clean = "t,Température\n0,1.5\n0.5,-2\n1,0.25\n1.5,4\n"
    export = ("Essai n° 3\r\n\r\nt;Température;état;\r\n(s);(°C);;\r\n0,0;+1,5;ok;\r\n"
              "0,5;-2,0E0;ok;\r\n1,0;2,5D-1;arrêt;\r\n1,5;4;ok;\r\n")
    result = run("dwt", "-f", "haar", stdin=export.encode(encoding))
    assert (result.out, result.err) == (run("dwt", "-f", "haar", stdin=clean.encode()).out, "")


@pytest.mark.parametrize("times", [
    ["0", "0.1", "0.2", "0.3"],
    ["2024-02-28", "2024-02-29", "2024-03-01", "2024-03-02"],
    ["23:59:58", "23:59:59", "00:00:00", "00:00:01"],
])
def test_the_time_column_comes_back_first_and_as_it_was(times):
    rows, warnings = round_trip("time,u\n" + "".join(f"{time},5\n" for time in times))
    assert ([row[0] for row in rows], warnings) == (["time", *times], "")


@pytest.mark.parametrize("cell, message", [
    ("NaN", "holds 'NaN', not a finite number; fill it in, or use --missing"),
    ("", "is empty; fill it in, or use --missing"),
    ("1.2.3", "holds '1.2.3', not a number"),
])
def test_one_bad_cell_is_reported_by_line_and_nothing_is_written(cell, message):
    rows = [f"{i},{cell if i == 3000 else i % 7}\n" for i in range(5000)]
    Path("in.csv").write_text("time,u\n" + "".join(rows))
    Path("out.npz").write_text("earlier")
    error = run("dwt", "in.csv", "-o", "out.npz", "--force", code=3).err
    assert error.startswith(f"wavebank: in.csv:3002: column 2 (u) {message}")
    assert Path("out.npz").read_text() == "earlier"


@pytest.mark.parametrize("how, value", [("interpolate", 3), ("zero", 0)])
@pytest.mark.parametrize("gap", ["NA", ""])
def test_a_gap_is_mended_on_request(gap, how, value):
    rows, _ = round_trip(f"u\n2\n{gap}\n4\n1\n", "--missing", how)
    assert last_column(rows) == pytest.approx([2, value, 4, 1])


def test_a_guess_is_said_and_its_flag_overrides_it():
    ramp = "1,5.5\n2,3\n3,4\n4,1\n"
    rows, warnings = round_trip(ramp)
    assert rows[0] == ["index", "value"] and "--time-column none" in warnings
    rows, warnings = round_trip(ramp, "--time-column", "none")
    assert (rows[0], warnings) == (["ch1", "ch2"], "")


def test_overrides_reach_the_reader():
    text = "9:9:9\na:b:c\n7:1,5:0\n2:2,5:1\n"
    rows, warnings = round_trip(text, "--skip-rows", 1, "--delimiter", ":", "--decimal", "comma",
                                "--columns", "b", "--time-column", 3)
    assert (rows[0], warnings) == (["c", "b"], "")
    assert last_column(rows) == pytest.approx([1.5, 2.5])


def test_junk_is_refused():
    assert "--from raw" in run("dwt", stdin=bytes(range(256)) * 4, code=3).err


def test_memory_does_not_grow_with_the_text():
    """The samples alone would take all the memory that is allowed."""
    def limit():
        resource.setrlimit(resource.RLIMIT_DATA, (32 << 20, 32 << 20))

    if subprocess.run([PROGRAM, "--version"], preexec_fn=limit, capture_output=True).returncode:
        pytest.skip("a sanitizer reserves more than the limit")
    for delimiter in "\n", ",":
        Path("long.csv").write_text(f"1{delimiter}7{delimiter}" * (2 << 20))
        info = json.loads(run("info", "--json", "long.csv", preexec_fn=limit).out)
        assert info["length"] == 4 << 20
