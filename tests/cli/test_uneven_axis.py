"""An axis that even steps do not describe comes back as typed, through every form of bands."""
import json
from pathlib import Path

import numpy as np
import pytest

from conftest import ROOT, run
from support import load_meta, noise, peak_mib, shell

WEEKDAYS = [str(day) for day in np.busday_offset("2024-01-01", np.arange(40))]
AXES = {
    "weekdays": ("date", WEEKDAYS),
    "newest first": ("date", WEEKDAYS[::-1]),
    "jitter": ("timestamp", [str(1700000000000 + 100 * i + i * i % 5) for i in range(40)]),
    "nanoseconds": ("timestamp", [str(1700000000000000001 + 10**7 * i) for i in range(40)]),
    "a gap": ("time", [f"{i / 10 + (i > 20):.2f}" for i in range(40)]),
    "a counter that wraps": ("index", [str(i % 16) for i in range(40)]),
    "last working days": ("date", [str(np.busday_offset(month.astype("M8[D]"), -1, "forward"))
                                   for month in np.datetime64("2020-02") + np.arange(40)]),
    "two cells": ("date,time", [f"{day},09:30" for day in WEEKDAYS]),
    "commas": ("date", [f'"Jan {day}, 2024"' for day in range(1, 32) if day % 7]),
}


def table(name):
    heading, cells = AXES[name]
    values = (noise(len(cells)) * 1000).astype(int)
    text = f"{heading},price\n" + "".join(f"{cell},{x}\n" for cell, x in zip(cells, values))
    Path("in.csv").write_text(text)
    return text


@pytest.mark.parametrize("name", AXES)
def test_it_comes_back_as_typed(name):
    text = table(name)
    for form in ["b.npz", "b.wbs", "b.csv", "b/"]:
        run("dwt", "in.csv", "-f", "db2", "-o", form)
        assert json.loads(run("info", "--json", form).out)["format"] == 2
        assert run("idwt", form).out == text
    pipeline = "wavebank mra in.csv --rate 1 | wavebank threshold --value 0 | wavebank idwt"
    assert shell(pipeline).stdout.decode() == text


@pytest.mark.parametrize("cells", [
    [f"{i / 360:.3f}" for i in range(999)], [repr(i * 0.1) for i in range(999)],
    [repr(t) for t in np.cumsum(np.full(999, 0.01))], [str(4000 - 2 * i) for i in range(999)],
    [f"{2000 + i // 12}-{i % 12 + 1:02}-01" for i in range(99)]])
def test_even_steps_stay_format_1(cells):
    Path("in.csv").write_text("time,x\n" + "".join(f"{t},{x}\n" for t, x in zip(cells, noise(999))))
    run("dwt", "in.csv", "-o", "b.npz")
    assert load_meta("b.npz")["format"] == 1 and "axis" not in np.load("b.npz")


def test_a_decimal_comma_becomes_a_point():
    Path("in.csv").write_text("time;x\n0,5;1\n1,25;7\n1,5;2\n4,75;9\n")
    back = shell("wavebank dwt in.csv | wavebank idwt").stdout
    assert back == b"time,x\n0.5,1\n1.25,7\n1.5,2\n4.75,9\n"


def test_numpy_may_save_it_again_or_leave_it_out():
    text = table("weekdays")
    run("dwt", "in.csv", "-o", "b.npz")
    arrays = dict(np.load("b.npz"))
    assert list(arrays["axis"].astype(str)) == WEEKDAYS
    np.savez_compressed("again.npz", **arrays)
    assert run("idwt", "again.npz").out == text
    np.savez("short.npz", **{**arrays, "axis": arrays["axis"][1:]})
    assert "39 rows for 40 samples" in run("idwt", "short.npz", code=3).err
    np.savez("formula.npz", **{**arrays, "axis": np.full(40, b"=1+1")})
    assert run("idwt", "formula.npz").out.splitlines()[1].startswith("'=1+1,")
    del arrays["axis"]
    np.savez("without.npz", **arrays)
    without = run("idwt", "without.npz")
    assert "axis is missing" in without.err and without.out.startswith("price\n")


def test_a_spreadsheet_may_sort_the_table_of_bands():
    text = table("two cells")
    head, rows = run("dwt", "in.csv").out.split("band,index,time,price\n")
    rows = [row + ",,," if row[0] == "#" else row for row in sorted(rows.splitlines())]
    sorted_table = head + "band,index,time,price\n" + "\r\n".join(rows)
    assert run("idwt", stdin=sorted_table.encode()).out == text
    cut = sorted_table.replace("#axis 7 ", "#")
    assert "39 rows" in run("idwt", stdin=cut.encode(), code=3).err


@pytest.mark.parametrize("form", ["weekdays.npz", "weekdays.wbs", "weekdays.csv", "weekdays"])
def test_the_frozen_samples_open(form):
    assert run("idwt", ROOT / "data/format-2" / form).out == table("weekdays")


@pytest.mark.footprint
def test_memory_stays_flat():
    shell("""awk 'BEGIN {print "timestamp,x"; for (i = 0; i < 1500000; i++)
          printf "17%011d,%d\\n", 100 * i + i * i % 5, i % 7}' > long.csv""")
    assert peak_mib("wavebank dwt long.csv --to stream | wavebank idwt -o back.csv") < 32
    assert Path("back.csv").read_bytes() == Path("long.csv").read_bytes()
