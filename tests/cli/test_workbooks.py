"""Excel workbooks, as openpyxl writes them and as the specification allows."""
import datetime
import struct
from pathlib import Path

import openpyxl
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from conftest import run
from data_files import assert_reads_as, refusal, write_xlsx
from support import noise, peak_mib

X = noise(40).round(6)
START = datetime.datetime(2024, 2, 27)


def workbook(number_format=None, from_1904=False, hidden="", **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    if from_1904:
        book.epoch = CALENDAR_MAC_1904
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name == hidden else "visible"
        for row in rows:
            sheet.append(row)
        for cell in sheet["A"] if number_format else []:
            cell.number_format = number_format
    book.save("x.xlsx")
    return "x.xlsx"


def column(values):
    return [[value] for value in values]


def test_a_sheet_is_read_by_the_rules_for_text():
    rows = [["A title, with a comma"], [], [None, "Time (ms)", 'Force "F",\nleft', "label"],
            *([None, 4 * i, x, "a"] for i, x in enumerate(X)), [], [None, "Total", 1.5]]
    assert_reads_as(X, workbook(Data=rows), rate=250, channels=['Force "F", left'],
                    warning="x.xlsx[Data]:45")


@pytest.mark.parametrize("times, number_format, from_1904, rate, second", [
    ([START + datetime.timedelta(i) for i in range(40)], "mm-dd-yy", False, 1 / 86400,
     "2024-02-28"),
    ([START + datetime.timedelta(i) for i in range(40)], r"d\-mmm", True, 1 / 86400, "2024-02-28"),
    ([START + datetime.timedelta(hours=i) for i in range(40)], "yyyy-mm-dd", False, 1 / 3600,
     "2024-02-27 01:00:00"),
    ([START + datetime.timedelta(0, i / 8) for i in range(40)], "[$-409]h:mm AM/PM", False, 8,
     "2024-02-27 00:00:00.125"),
    ([i / 24 for i in range(40)], "[h]:mm:ss", False, 1 / 3600, "01:00:00"),
    ([i / 864000 for i in range(40)], "mm:ss.0", False, 10, "00:00:00.1"),
    ([i / 2 for i in range(40)], '[Red]0.0 "days"', False, 2, "0.5")])
def test_a_date_is_a_number_whose_style_says_so(times, number_format, from_1904, rate, second):
    workbook(number_format, from_1904, Data=[["time", "x"], *zip(times, X)])
    assert_reads_as(X, "x.xlsx", rate=pytest.approx(rate, 1e-12))
    assert run("idwt", "read.npz").out.splitlines()[2].split(",")[0] == second


def test_the_first_visible_sheet_with_data_is_read():
    path = workbook(hidden="Old", Old=column(-X), Empty=[], Cover=[["Year", 2024]], Data=column(X))
    assert_reads_as(X, path)
    assert_reads_as(-X, path, "--sheet", "old")
    assert_reads_as(X, "-", "--sheet", 4, stdin=Path(path).read_bytes())
    assert "'Old', 'Empty', 'Cover' or 'Data'" in refusal(path, "--sheet", 5)
    assert_reads_as(X, workbook(One=column(X), Two=column(-X)), warning="or 'Two'")
    assert "no sheet with numbers" in refusal(workbook(Empty=[]))


def test_a_bad_cell_is_named_by_its_row():
    rows = [[], ["a", "b"], *zip(X, X), [1, "#DIV/0!"], [1, 2]]
    assert "x.xlsx[Data]:43: column 2 (b) holds '#DIV/0!'" in refusal(workbook(Data=rows))
    assert "no stored result" in refusal(workbook(Data=[*zip(X, X), [1, "=A1"], [1, 2]]))


def test_numbers_that_are_stored_as_text():
    assert_reads_as(X, workbook(Data=column(f"{x:f}".replace(".", ",") for x in X)))
    assert_reads_as([1.234, 5.678, 2.5], workbook(Data=column([1.234, 5.678, "2,5"])),
                    "--decimal", "comma")


def test_every_kind_of_cell():
    strings = "<si><r><t>vo</t></r><r><t>lts_x000D_</t></r><rPh><t>not this</t></rPh></si>"
    cells = ['<c t="s"><v>0</v></c>', "<c><f>1+1</f><v>2</v></c>", '<c t="b"><v>1</v></c>',
             '<c t="inlineStr"><is><t>4</t></is></c>', '<c t="str"><v>5</v></c>',
             "<x:c><x:v>-1.5E-1</x:v></x:c>"]
    write_xlsx("x.xlsx", "".join(f"<row>{cell}</row>" for cell in cells), strings)
    assert_reads_as([2, 1, 4, 5, -0.15], "x.xlsx", channels=["volts"])


def test_plain_rows_and_others_may_alternate():
    plain = '<row spans="1:1"><c t="n" ><v>1</v></c></row><row><c><v>2</v><f /></c></row>'
    others = ("<row><c><v>&#51;</v></c></row><!-- </row><row><c><v>9</v></c></row> -->"
              "<row>\n<c t='n'><v><![CDATA[4]]></v></c></row>")
    assert_reads_as([1, 2, 3, 4] * 3000, write_xlsx("x.xlsx", (plain + others) * 3000))
    assert "is damaged" in refusal(write_xlsx("x.xlsx", plain + "<row><c><v>1</c></v></row>"))


def test_a_sheet_goes_back_out_as_csv_whose_text_is_no_formula():
    rows = "".join(f'<row><c><v>{x}</v></c><c t="s"><v>0</v></c></row>' for x in X)
    write_xlsx("x.xlsx", rows, "<si><t>=HYPERLINK(A1)</t></si>")
    run("denoise", "x.xlsx", "--out-dir", "out")
    lines = Path("out/x.csv").read_text().splitlines()
    assert len(lines) == 40 and lines[0].endswith(",'=HYPERLINK(A1)")


@pytest.mark.parametrize("rows, words", [
    ('<row r="4000000000"><c><v>1</v></c></row>', "out of place"),
    ('<row r="2"/><row r="1"/>', "out of place"),
    ('<row><c r="ZZZZ1"><v>1</v></c></row>', "out of place"),
    ('<row><c t="s"><v>7</v></c></row>', "text is missing"), ("<row>", "is damaged"),
    ("<a>" * 400000, "limit of 16 MiB")], ids=range(6))
def test_a_damaged_sheet_is_refused(rows, words):
    assert words in refusal(write_xlsx("x.xlsx", rows))


def test_entities_are_not_expanded():
    sheet = ['<!DOCTYPE a [<!ENTITY e "1">]><worksheet>&e;</worksheet>']
    assert "document type" in refusal(write_xlsx("x.xlsx", "", sheet=sheet))


def test_a_workbook_that_is_cut_short_or_lies_is_refused():
    data = Path(write_xlsx("x.xlsx", "<row><c><v>1</v></c></row>" * 99)).read_bytes()
    for size in 20, len(data) // 2, len(data) - 1:
        assert "truncated" in refusal("-", stdin=data[:size])
    at = data.rindex(b"PK\1\2") + 24  # the size of the sheet
    for size in 100, 2**31:
        assert "corrupt" in refusal("-", stdin=data[:at] + struct.pack("<I", size) + data[at + 4:])


@pytest.mark.footprint
def test_a_sheet_that_unpacks_to_far_more_is_read_in_constant_memory():
    row = '<row><c><v>1</v></c><c t="str"><v>' + "x" * 1_000_000 + "</v></c></row>"
    write_xlsx("x.xlsx", "", sheet=["<w><sheetData>", *[row] * 60, "</sheetData></w>"])
    assert peak_mib("ulimit -v 200000; wavebank info x.xlsx > info.txt") < 30
    assert "60 samples" in Path("info.txt").read_text()
