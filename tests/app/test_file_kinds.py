"""Workbooks of each kind, legacy encodings, and the benchmarks' own formats."""

import datetime
import io
import tracemalloc
import zipfile

import openpyxl
import pytest
import xlwt

from app.errors import InvalidInputError
from app.formats.writing.line import export_line
from solver import Instance, evaluate
from solver.schema.limits import Limits
from tests.support.plant import PLANT
from tests.support.reading import instance, read, refusal

TEXT = (PLANT / "reference.csv").read_text()
REFERENCE = instance(TEXT)
ROWS = [[int(cell) if cell.isdecimal() else cell or None for cell in row.split(",")] for row in TEXT.splitlines()]
OFFICE = "urn:oasis:names:tc:opendocument:xmlns"


def xlsx(sheets, change=lambda book: None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    change(book)
    book.save(file := io.BytesIO())
    return file.getvalue()


def xls(rows, hidden=()):
    sheet = (book := xlwt.Workbook()).add_sheet("Line")
    for number, row in enumerate(rows):
        sheet.row(number).hidden = number in hidden
        for column, cell in enumerate(row):
            sheet.write(number, column, cell)
    book.save(file := io.BytesIO())
    return file.getvalue()


def ods(rows, hidden=(), more=""):
    def cell(value):
        kind = f'office:value-type="float" office:value="{value}"' if isinstance(value, int) else ""
        return f"<table:table-cell {kind}><text:p>{value or ''}</text:p></table:table-cell>"

    shown = ['table:visibility="filter"' * (at in hidden) for at in range(len(rows))]
    body = "".join(
        f"<table:table-row {shown[at]}>{''.join(map(cell, row))}</table:table-row>" for at, row in enumerate(rows)
    )
    spaces = " ".join(f'xmlns:{name}="{OFFICE}:{name}:1.0"' for name in ("office", "table", "text"))
    table = f'<table:table table:name="Line">{body}{more}</table:table>'
    content = f"<office:document-content {spaces}>{table}</office:document-content>"
    return zipped({"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "content.xml": content})


def zipped(parts):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return file.getvalue()


def rewritten(data, *pairs):
    parts = {}
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        for name in archive.namelist():
            parts[name] = archive.read(name)
            for old, new in pairs:
                parts[name] = parts[name].replace(old, new)
    return zipped(parts)


@pytest.mark.parametrize("write", [xls, ods])
def test_older_and_open_workbooks(write):
    assert instance(write(ROWS)) == REFERENCE
    assert "Row 6 is hidden, and was read" in read(write(ROWS, hidden=[5])).warnings[0]
    skipped = read(write(ROWS, hidden=[5]), hidden_rows="skip")
    assert len(skipped.request["instance"]["models"]) == 1 and "was left out" in skipped.warnings[0]


def test_the_size_limits_hold_for_each_kind():
    small, wide = Limits(max_pairs=1), [list(range(1, 251))] * 450
    repeated = (
        '<table:table-row table:number-rows-repeated="999999"><table:table-cell table:number-columns-repeated="9999">'
        "<text:p>x</text:p></table:table-cell></table:table-row>"
    )
    assert "too many cells" in refusal(xls(wide), limits=small) and "too many cells" in refusal(
        ods(ROWS, more=repeated)
    )
    assert "unpacks to" in refusal(zipped({"a.csv": " " * 2**25, "b.csv": TEXT}))
    assert "1 to 20 files" in refusal([TEXT] * 21)
    assert "limit is 5" in refusal("6 1 1\n1\n2\n0 6 0\n", limits=Limits(max_units=5))


def test_a_strict_workbook():
    strict = rewritten(
        xlsx({"Line": ROWS}),
        (
            b"http://schemas.openxmlformats.org/spreadsheetml/2006/main",
            b"http://purl.oclc.org/ooxml/spreadsheetml/main",
        ),
        (
            b"http://schemas.openxmlformats.org/officeDocument/2006/relationships",
            b"http://purl.oclc.org/ooxml/officeDocument/relationships",
        ),
    )
    assert instance(strict) == REFERENCE


def test_an_escaped_carriage_return_is_no_part_of_a_name():
    assert instance(rewritten(xlsx({"Line": ROWS}), (b"Alder<", b"Alder_x000D_\n<"))) == REFERENCE


@pytest.mark.parametrize(("seconds", "form"), [(1, "mm:ss"), (1, "[h]:mm:ss"), (60, "h:mm")])
def test_durations_are_read_as_they_are_shown(seconds, form):
    def as_durations(book):
        for cell in (book.active["B1"], *(cell for row in book.active["C4:D6"] for cell in row)):
            cell.value, cell.number_format = datetime.timedelta(seconds=seconds * cell.value), form

    assert instance(xlsx({"Line": ROWS}, as_durations)) == REFERENCE | {"time_unit": "s"}


def test_a_line_for_each_day_is_not_added_up():
    book = xlsx(
        {"Monday": ROWS, "Tuesday": [["takt", 55], *ROWS[1:]], "Old": ROWS},
        lambda book: setattr(book["Old"], "sheet_state", "hidden"),
    )
    found = read(book)
    assert found.request["instance"] == REFERENCE and "'Old'" in found.warnings[0] and "'Tuesday'" in found.warnings[1]
    assert instance(book, sheet="Tuesday")["launch_interval"] == 55


def test_a_fault_names_its_sheet():
    book = xlsx({"Line": ROWS, "Orders": [["order", "model", "qty"], ["K1", "Alder", "x"]]})
    assert "Sheet 'Orders', row 2, column C" in refusal(book)


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("cp949", "차체"),
        ("cp949", "조립"),
        ("cp932", "組立"),
        ("cp932", "フレーム"),
        ("gbk", "装配"),
        ("gbk", "车架"),
        ("cp1254", "Şasi"),
        ("cp1254", "Bağlantı"),
        ("cp1252", "Fiação"),
        ("cp1250", "Łączenie"),
    ],
)
def test_a_short_file_in_a_legacy_encoding(encoding, name):
    found = read(TEXT.replace("Frame", name).encode(encoding))
    assert found.request["instance"]["stations"][0]["name"] == name and "set `encoding`" in found.warnings[0]


def test_a_picture_is_called_a_picture():
    assert refusal(b"\x89PNG\r\n\x1a\n\x00\x00").startswith("This is a PNG image")


def test_an_export_too_wide_for_a_workbook_is_refused():
    models = [
        {"name": f"M{at}", "demand": 1, "features": {f"{at}-{one}": True for one in range(250)}} for at in range(66)
    ]
    with pytest.raises(InvalidInputError, match="16,502 columns"):
        export_line(Instance.model_validate({"models": models}), "xlsx")


def test_csplibs_format():
    line = Instance.model_validate(instance("5 2 2\n1 2\n2 3\n0 3 1 0\n1 2 0 1\n"))
    assert evaluate(line, ["class-0"] * 3 + ["class-1"] * 2).cost == 2
    assert "announces 6 cars" in refusal("6 2 2\n1 2\n2 3\n0 3 1 0\n1 2 0 1\n")


ROADEF = [
    "Date;SeqRank;Ident;Paint Color;HPRC1;LPRC1\n2031 1 1;9;a;1;1;0\n2031 1 2;1;b;1;1;1\n2031 1 2;2;c;2;0;1\n",
    "Ratio;Prio;Ident;\n1/2;1;HPRC1;\n1/2;0;LPRC1;\n",
    "rank;objective name;\n1;high_priority_level_and_difficult_to_satisfy_ratio_constraints;\n"
    "2;paint_color_batches;\n3;low_priority_level_ratio_constraints;\n",
    "limitation;\n10;",
]


def test_a_roadef_day():
    for files in (ROADEF, ROADEF[::-1], zipped({f"day/{at}.txt": part for at, part in enumerate(ROADEF)})):
        assert evaluate(Instance.model_validate(instance(files)), ["b", "c"]).cost == 1_001_001
    assert "ratios.txt" in refusal(ROADEF[:1])


def test_the_parts_of_a_workbook_may_be_named_in_another_case():
    with zipfile.ZipFile(io.BytesIO(xlsx({"Line": ROWS}))) as archive:
        assert instance(zipped({name.upper(): archive.read(name) for name in archive.namelist()})) == REFERENCE


def test_the_limit_on_rows_holds_for_each_kind_and_for_all_files_together():
    html = "<table>" + "".join("<tr><td>" + row.replace(",", "<td>") for row in TEXT.splitlines())
    for data in (TEXT, html, xlsx({"Line": ROWS}), xls(ROWS), ods(ROWS)):
        assert instance(data, limits=Limits(max_rows=6)) == REFERENCE
        assert "too many rows: the limit is 5" in refusal(data, limits=Limits(max_rows=5))
        assert "too many rows" in refusal([data, "takt,60"], limits=Limits(max_rows=6))
    row = '<table:table-row table:number-rows-repeated="999999"><table:table-cell><text:p>x</text:p>'
    assert "too many rows" in refusal(ods(ROWS, more=f"{row}</table:table-cell></table:table-row>"))


def test_an_ods_may_unpack_to_more_than_a_body():
    padded = ods(ROWS, more="<table:table-row/>\n                     " * 2_000)
    assert instance(padded, limits=Limits(max_body_bytes=50_000)) == REFERENCE
    assert "unpacks to" in refusal(padded, limits=Limits(max_body_bytes=10_000))


@pytest.mark.parametrize("method", [zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA])
def test_an_archive_is_never_unpacked_beyond_its_stated_size(method):
    with zipfile.ZipFile(honest := io.BytesIO(), "w", method) as archive:
        archive.writestr("line.csv", TEXT)
    assert instance(honest.getvalue()) == REFERENCE
    with zipfile.ZipFile(lying := io.BytesIO(), "w", method) as archive:
        archive.writestr("line.csv", b" " * 40_000_000)
        archive.getinfo("line.csv").file_size = 10_000
    tracemalloc.start()
    try:
        assert "damaged" in refusal(lying.getvalue())
        assert tracemalloc.get_traced_memory()[1] < 20_000_000
    finally:
        tracemalloc.stop()


def test_no_message_quotes_an_internal_one_as_a_cell():
    rows = [[datetime.date(2031, 5, 6), "#REF!", "=1+1"], [1, 2, 3]]
    assert "Row 1 has '2031-05-06', '#REF!', '=…'" in refusal(xlsx({"Line": rows}))
