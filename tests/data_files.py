"""Writers of MATLAB 7.3, EDF, WFDB and XLSX files that follow the formats' specifications, so that
a test can also make them wrong."""
import json
import os
import zipfile
from pathlib import Path

import h5py
import numpy as np

from conftest import run


def read_back(path, *options, stdin=b""):
    """The samples (a column for each channel), the metadata and the warnings of a signal."""
    result = run("dwt", path, *options, "-f", "haar", "-J", 1, "-m", "zero", "-o", "read.npz",
                 "--force", stdin=stdin)
    with np.load("read.npz") as bands:
        meta = json.loads(bands["meta"].item())
        a, d = (bands[name].reshape(-1, len(meta["channels"])) for name in ("a1", "d1"))
    samples = np.stack([a + d, a - d], 1).reshape(-1, a.shape[1]) / np.sqrt(2)
    return samples[:meta["length"]], meta, result.err


def assert_reads_as(expected, path, *options, stdin=b"", warning="", **metadata):
    samples, meta, warnings = read_back(path, *options, stdin=stdin)
    expected = np.asarray(expected, float).reshape(len(expected), -1)
    assert samples.shape == expected.shape
    np.testing.assert_allclose(samples, expected, 0, 1e-14 * abs(expected).max())
    assert {key: meta[key] for key in metadata} == metadata
    assert warning in warnings if warning else warnings == ""


def refusal(path, *options, stdin=b""):
    """The message with which a file is refused. Nothing may be left behind."""
    before = set(os.listdir())
    message = run("dwt", path, *options, "-J", 1, "-o", "never.npz", code=3, stdin=stdin).err
    assert set(os.listdir()) == before
    return message


def write_mat_73(name, **variables):
    """MATLAB stores an array transposed, and a struct as a group."""
    def store(group, key, value):
        if isinstance(value, dict):
            item, kind = group.create_group(key), "struct"
            for field in value:
                store(item, field, value[field])
        elif isinstance(value, str):
            item = group.create_dataset(key, data=np.uint16([[ord(c)] for c in value]))
            kind = "char"
            item.attrs["MATLAB_int_decode"] = np.int32(2)
        else:
            array = np.atleast_2d(value).T
            item = group.create_dataset(key, data=array, compression="gzip")
            kind = array.dtype.name.replace("float64", "double").replace("float32", "single")
        item.attrs["MATLAB_class"] = np.bytes_(kind)

    with h5py.File(name, "w", userblock_size=512) as file:
        for key in variables:
            store(file, key, variables[key])
    with open(name, "r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")
    return name


def edf_bytes(signals, records, duration=1, variant="", width=2, ranges=(-500, 1500, -1000, 1000),
              stated_records=None):
    """`signals` is a list of labels with their integers. By default, physical = digital + 500."""
    def fields(size, *values):
        return b"".join(str(value).ljust(size).encode("latin-1") for value in values)

    count = len(signals)
    runs = [np.reshape(values, (records, -1)) for _, values in signals]
    header = ((b"0       " if width == 2 else b"\xffBIOSEMI") + fields(80, "", "")
              + fields(8, "01.02.03", "04.05.06", 256 * (count + 1)) + fields(44, variant)
              + fields(8, stated_records or records, duration) + fields(4, count)
              + fields(16, *(label for label, _ in signals)) + fields(88, *[""] * count)
              + b"".join(fields(8, *[end] * count) for end in ranges) + fields(80, *[""] * count)
              + fields(8, *(run.shape[1] for run in runs)) + fields(32, *[""] * count))
    return header + np.hstack(runs).astype("<i4").reshape(-1, 1).view("u1")[:, :width].tobytes()


def write_xlsx(name, rows, strings="", sheet=None):
    """One sheet, from the XML of its rows or from pieces of the whole of it."""
    def links(*pairs):
        return "<Relationships>" + "".join(
            f'<Relationship Id="{kind}" Type="x/{kind}" Target="{to}"/>'
            for kind, to in pairs) + "</Relationships>"

    with zipfile.ZipFile(name, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book:
        book.writestr("_rels/.rels", links(("officeDocument", "xl/workbook.xml")))
        book.writestr("xl/_rels/workbook.xml.rels",
                      links(("worksheet", "/xl/Data.xml"), ("sharedStrings", "../texts.xml")))
        book.writestr("xl/workbook.xml",
                      '<workbook><sheet name="Log" r:id="worksheet"/></workbook>')
        if strings:  # as R's openxlsx, which refers to them all the same
            book.writestr("texts.xml", f"<sst>{strings}</sst>")
        with book.open("xl/data.xml", "w") as part:
            for piece in sheet or [f"<worksheet><sheetData>{rows}</sheetData></worksheet>"]:
                part.write(piece.encode())
    return name


def write(name, content):
    Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
    return name
