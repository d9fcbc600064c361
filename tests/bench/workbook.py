"""A long Excel sheet, read by wavebank and by pandas.read_excel."""
import os
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

import numpy as np
import pandas

from timing import heading, in_turn, ratio, row, seconds

PROGRAM = str(Path(sys.argv[1]).resolve())
ROWS = 500_000
SCHEMAS = "http://schemas.openxmlformats.org"
MAIN = f'xmlns="{SCHEMAS}/spreadsheetml/2006/main"'
LINKS = f"{SCHEMAS}/officeDocument/2006/relationships"


def links(**targets: str) -> str:
    return f'<Relationships xmlns="{SCHEMAS}/package/2006/relationships">' + "".join(
        f'<Relationship Id="{kind}" Type="{LINKS}/{kind}" Target="{target}"/>'
        for kind, target in targets.items()) + "</Relationships>"


def write_workbook(name: str, rows: int) -> None:
    """A time and two channels, in the XML that Excel writes. openpyxl would take a minute."""
    values = np.random.default_rng(1).uniform(-1, 1, (rows, 2)).round(6).tolist()
    names = "".join(f'<c r="{c}1" t="s"><v>{i}</v></c>' for i, c in enumerate("ABC"))
    cells = "".join(
        f'<row r="{r}" spans="1:3"><c r="A{r}"><v>{(r - 2) / 1000}</v></c>'
        f'<c r="B{r}"><v>{x}</v></c><c r="C{r}"><v>{y}</v></c></row>'
        for r, (x, y) in enumerate(values, 2))
    kind = "application/vnd.openxmlformats-officedocument.spreadsheetml"
    parts = {
        "[Content_Types].xml": f'<Types xmlns="{SCHEMAS}/package/2006/content-types">'
        f'<Override PartName="/xl/workbook.xml" ContentType="{kind}.sheet.main+xml"/>'
        f'<Override PartName="/xl/texts.xml" ContentType="{kind}.sharedStrings+xml"/></Types>',
        "_rels/.rels": links(officeDocument="xl/workbook.xml"),
        "xl/_rels/workbook.xml.rels": links(worksheet="sheet.xml", sharedStrings="texts.xml"),
        "xl/workbook.xml": f'<workbook {MAIN} xmlns:r="{LINKS}"><sheets>'
        '<sheet name="Log" sheetId="1" r:id="worksheet"/></sheets></workbook>',
        "xl/texts.xml": f"<sst {MAIN}><si><t>time</t></si><si><t>left</t></si>"
        "<si><t>right</t></si></sst>",
        "xl/sheet.xml": f'<worksheet {MAIN}><dimension ref="A1:C{rows + 1}"/><sheetData>'
        f'<row r="1">{names}</row>{cells}</sheetData></worksheet>'}
    with zipfile.ZipFile(name, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book:
        for part, text in parts.items():
            book.writestr(part, text)


def transform(name: str) -> float:
    """The whole process, which also transforms the signal and writes its bands."""
    return seconds(lambda: subprocess.run(
        [PROGRAM, "dwt", f"{name}.xlsx", "-o", f"{name}.npz", "--force"], check=True))


def main() -> None:
    write_workbook("long.xlsx", ROWS)
    write_workbook("short.xlsx", ROWS // 10)
    tables = []
    theirs = seconds(lambda: tables.append(pandas.read_excel("long.xlsx")))
    long, short = in_turn([lambda: transform("long"), lambda: transform("short")], 3)
    subprocess.run([PROGRAM, "idwt", "long.npz", "-o", "back.npy"], check=True)
    if abs(np.load("back.npy") - tables[0][["left", "right"]].to_numpy()).max() > 1e-12:
        sys.exit("the results disagree: the workbook")
    heading("Work", "Against", "Ours (ms)", "Theirs", "Ratio")
    row(f"A sheet of {ROWS:,} rows to `.npz`", "`pandas.read_excel` alone", f"{long * 1e3:.0f}",
        f"{theirs * 1e3:.0f}", ratio(long, theirs))
    row("The same", "our time for a tenth of the rows", f"{long * 1e3:.0f}", f"{short * 1e3:.0f}",
        ratio(long, short))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(dir="/dev/shm") as folder:
        os.chdir(folder)
        os.environ["TMPDIR"] = folder
        main()
