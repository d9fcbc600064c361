"""The CSV table of bands: what it holds, and what it survives."""
import csv
import io
import json
import math
import random
import re
from pathlib import Path

import pytest

from conftest import run

NAMES = ["=A1", "Δ, \"b\"; c"]


@pytest.fixture
def table():
    noise = random.Random(1)
    rows = [[i / 8, noise.gauss(0, 1), noise.gauss(0, 2000)] for i in range(37)]
    Path("in.csv").write_text(as_text([["time", *NAMES], *rows]))
    return run("dwt", "in.csv", "-f", "db2", "-J", 2).out


def as_rows(text):
    return list(csv.reader(io.StringIO(text)))


def as_text(rows, **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue()


def split(table):
    """The # lines, the header and the coefficients."""
    rows = as_rows(table)
    header = next(i for i, row in enumerate(rows) if row[0] == "band")
    return rows[:header], rows[header], rows[header + 1:]


def saved_by_spreadsheet(table, decimal=".", **dialect):
    def shown(cell, digits):
        is_number = re.fullmatch(r"\s*-?[\d.]+(e[-+]\d+)?", cell)
        return f"{float(cell):.{digits}G}".replace(".", decimal) if is_number else cell

    rows = [[shown(cell, 6 if row[0].startswith("#") else 17) for cell in row]
            for row in as_rows(table)]
    width = max(map(len, rows))
    return as_text([row + [""] * (width - len(row)) for row in rows] + [[""] * width], **dialect)


def inverse(text, *flags, code=0, encoding="utf-8"):
    Path("bands.csv").write_bytes(text.encode(encoding))
    return run("idwt", "bands.csv", *flags, code=code)


def test_rows_hold_band_index_time_and_value():
    out = run("analyze", "-f", "haar", "--rate", 10, stdin=b"1\n3\n8\n2\n").out
    _, header, rows = split(out)
    assert header == ["band", "index", "time", "value"]
    assert [row[:3] for row in rows] == [
        ["a1", "0", "0.05"], ["a1", "1", "0.25"], ["d1", "0", "0.05"], ["d1", "1", "0.25"]]
    assert [float(row[3]) * math.sqrt(2) for row in rows] == pytest.approx([4, 10, -2, 6])


def test_the_comment_lines_are_the_metadata_as_json(table):
    metadata = json.loads("".join(line[1:] for line in table.splitlines() if line.startswith("#")))
    assert metadata["channels"] == NAMES
    assert (metadata["length"], metadata["rate"]) == (37, 8)
    assert [band["name"] for band in metadata["bands"]] == ["a2", "d2", "d1"]
    assert split(table)[1][3] == "'=A1"


@pytest.mark.parametrize("precision", ["f64", "f32"])
def test_a_table_inverts_to_the_same_bits_as_an_archive(table, precision):
    for name in "b.csv", "b.npz":
        run("dwt", "in.csv", "--precision", precision, "-o", name, "--verify")
    assert run("idwt", "b.csv").out == run("idwt", "b.npz").out


@pytest.mark.parametrize("encoding, options", [
    ("utf-8", {}),
    ("utf-8-sig", {"quoting": csv.QUOTE_ALL}),
    ("utf-8", {"delimiter": ";", "decimal": ","}),
    ("utf-8", {"decimal": ",", "lineterminator": "\r"}),
    ("utf-16", {"delimiter": "\t"}),
])
def test_a_spreadsheet_may_save_it_again(table, encoding, options):
    result = inverse(saved_by_spreadsheet(table, **options), encoding=encoding)
    assert (result.out, result.err) == (inverse(table).out, "")


def test_rows_and_columns_may_be_reordered(table):
    comments, header, rows = split(table)
    rows.sort(key=lambda row: float(row[3]))
    reordered = as_text(comments + [row[::-1] for row in [header, *rows]])
    assert inverse(reordered).out == inverse(table).out


def test_a_table_without_its_comment_lines_needs_a_description(table):
    _, header, rows = split(table)
    bare = as_text([header, *rows])
    assert "--length" in inverse(bare, code=3).err
    described = inverse(bare, "-f", "db2", "-m", "periodization", "--length", 37)
    assert as_rows(described.out) == [row[1:] for row in as_rows(inverse(table).out)]


@pytest.mark.parametrize("pattern, replacement, message", [
    (r"(d2,.*\n)+", "", "band d2 is missing"),
    (r"d2,3,.*\n", "", "band d2 has 9 of its 10 coefficients, and none of index 3"),
    (r"(d1,4,.*\n)", r"\1\1", "coefficient 4 of band d1 stands twice"),
    (r"d1,18,", "d1,19,", "band d1 has indices from 0 to 18, not '19'"),
    (r"d1,18,", "d7,18,", "'d7' is no band of this transform"),
    (r"(a2,0,[^,]*),[^,]*", r"\1,#REF!", "column 4 of band a2 holds '#REF!'"),
    (r"(a2,0,[^,]*),.*", r"\1,1", "column 5 of band a2 holds ''"),
    (r"time,'=A1,", "time,", "no column for channel '=A1'"),
    (r"band,index,time.*\n", "", "has no header row"),
    (r'"mode": ', "", "the metadata in its # lines is damaged"),
    (r'"length": 37,(\n(#.*\n)*?)#  "bands"', r'"length": 1000000000000000,\1"#  ""bands""',
     "band a2 has 10 coefficients"),
])
def test_damage_is_named_and_nothing_is_written(table, pattern, replacement, message):
    damaged = re.sub(pattern, replacement, table, count=1)
    assert message in inverse(damaged, "-o", "out.csv", code=3).err
    assert not Path("out.csv").exists()
