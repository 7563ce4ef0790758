import csv
import datetime
import io
import random
import re
import zipfile

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pipewarden.formats import _limits
from pipewarden.formats.errors import FormatError, NeedsAnswer
from pipewarden.formats.geodata import is_geodata
from pipewarden.formats.tables import read_table
from tests.formats.geodata_samples import zipped

COLUMNS = ("Line", "To [m]", "Wall [mm]", "Soil")
CELLS = [("Bär", 1250.5, 9.525, "Clay"), ("Ridge", 3000.0, 12.7, None)]
SHARED_CELL = '<c t="s"><v>0</v></c>'
HEADER, BODY = "Line,To [m],Wall [mm],Soil\n", "Bär,1250.5,9.525,Clay\nRidge,3000,12.7,\n"


def read(text, **options):
    return read_table("table.csv", text.encode() if isinstance(text, str) else text, **options)


def cells(table):
    return [row.cells for row in table.rows]


def workbook(edit=None, **sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    if edit:
        edit(book)
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        *((HEADER + BODY).encode(codec) for codec in ("utf-8-sig", "utf-16", "utf-16-le", "cp1252")),
        *((HEADER + BODY).replace("\n", end) for end in ("\r\n", "\r", "\n\n", ",,\n")),
        *((HEADER + BODY).replace(",", delimiter) for delimiter in ("\t", "|", " , ")),
        (HEADER + BODY).replace(",", ";").replace(".", ",").replace("1250", "1.250").replace("3000", "3.000"),
        "sep=;\n" + (HEADER + BODY).replace(",", ";"),
        HEADER + BODY.replace("3000", '"3,000"').replace("12.7,", "12.7,N/A"),
        HEADER + BODY.replace("Bär", "Ba\u0308r\u200b"),
        HEADER.replace("To [m]", '"To\n[m]"') + BODY,
        "Wall survey, spring\nClient:,Example,Date:,May\nDiameter,24\n\n" + HEADER + BODY,
        "Survey,spring,final\nDiameter,24,in\n\n" + HEADER + BODY,
        HEADER + BODY.replace("3000", "３０００").replace("Clay", "Clay\0"),
        "Route,,Pipe,Ground\n" + HEADER + BODY,
        "Line,To,Wall,Soil\n,m,(mm),-\n" + BODY,
        HEADER + "----,----,----,----\n" + BODY + HEADER + "Total,4250.5,,\n\nPrinted on Monday\n",
        workbook(Data=[["Wall survey"], [], [None, *COLUMNS], *([None, *row] for row in CELLS)]),
    ],
)
def test_a_table_reads_the_same_however_it_was_saved(content):
    table = read(content)
    assert (table.columns, cells(table)) == (COLUMNS, CELLS)


def test_rows_are_numbered_as_a_spreadsheet_shows_them():
    table = read('Title\n\nLine,"To\n[m]",Wall\nA,1,2\nA Total,1,\n\nB,3,4\nCəmi: 4,,\n')
    assert [row.number for row in table.rows] == [4, 7]
    assert [row.row for row in table.rejected] == [5, 8]
    assert "row 1 was skipped" in table.warnings[0]


def test_a_company_called_total_is_data():
    assert cells(read("Operator,Wall,Soil\nTotal,9.5,Clay\nTotal E&P,7,\n")) == [
        ("Total", 9.5, "Clay"),
        ("Total E&P", 7, None),
    ]


def test_identifiers_stay_text_and_words_among_numbers_are_kept():
    table = read("Id,Wall,Coating,Serial\n007,9.5,None,12345678901234567\n12,ask,FBE,1\n")
    assert cells(table) == [("007", 9.5, "None", "12345678901234567"), ("12", "ask", "FBE", "1")]


def test_columns_are_unique_and_named():
    assert read(",Depth [in],Depth [in],Note\n1,2,3,a\n").columns == (
        "Column 1",
        "Depth [in]",
        "Depth #2 [in]",
        "Note",
    )


def test_a_table_of_words_keeps_its_first_row():
    table = read("Tag,Unit,\nPT-1,psi,inlet\nTT-1,degF,outlet\n")
    assert (table.columns, len(table.rows)) == (("Tag", "Unit", "Column 3"), 2)


def test_a_historian_export_with_tags_descriptions_and_units():
    table = read("Time,21PT101,21-TT-102\n,Inlet pressure,Inlet gas\n,psig,°F\n2024-01-01 00:00,850,61.5\n")
    assert table.columns == ("Time", "21PT101 [psig]", "21-TT-102 [°F]")
    assert cells(table) == [("2024-01-01 00:00", 850, 61.5)]
    assert "row 2" in table.warnings[0]


def test_one_column_with_decimal_commas():
    assert cells(read("Wall\n9,5\n12,7\n")) == [(9.5,), (12.7,)]


@pytest.mark.parametrize(
    ("text", "with_point", "with_comma"),
    [('A,B\nx,"1,234"\n', 1234, 1.234), ("A;B\nx;1,234\n", 1234, 1.234), ("A;B\nx;1.234\n", 1.234, 1234)],
)
def test_an_unclear_decimal_mark_is_asked_about(text, with_point, with_comma):
    with pytest.raises(NeedsAnswer, match="row 2, column 'B'") as raised:
        read(text)
    assert (raised.value.option, raised.value.choices) == ("decimal", (".", ","))
    assert cells(read(text, decimal=".")) == [("x", with_point)]
    assert cells(read(text, decimal=",")) == [("x", with_comma)]


def test_mixed_decimal_marks_settle_nothing():
    with pytest.raises(NeedsAnswer):
        read("A;B;C\n1.5;2,5;1,234\n")


def test_the_decimal_mark_is_given_for_cells_with_units():
    table = read("To;Wall\n1,5;9,525 mm\n")
    assert (cells(table), table.decimal) == ([(1.5, "9,525 mm")], ",")


def test_an_unclear_encoding_is_asked_about():
    content = "Линия;Стенка\nСеверная;9,5\n".encode("cp1251")
    for encoding in (None, "utf-8", "zlib"):
        with pytest.raises(NeedsAnswer) as raised:
            read(content, encoding=encoding)
        assert (raised.value.option, "cp1251" in raised.value.choices) == ("encoding", True)
    assert cells(read(content, encoding="Windows-1251")) == [("Северная", 9.5)]


@pytest.mark.parametrize(
    ("row", "cause"), [("C,5,9,5,Clay\n", "5 cells but the header has 4"), ("C,5,1", "cut short")]
)
def test_a_broken_row_is_left_out(row, cause):
    table = read(HEADER + BODY + row)
    assert (cells(table), table.rejected[0].row) == (CELLS, 4)
    assert cause in table.rejected[0].reason


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (" \n,,\n", "holds no table"),
        (BODY, "No header row"),
        (HEADER + 'A,1,2,"Clay\n' + BODY, "Row 2 has an unclosed quotation mark"),
        (HEADER + BODY + HEADER.replace("[mm]", "[in]") + BODY, "Row 4 starts a second table"),
        (b"\xd0\xcf\x11\xe0rest", r"\.xls"),
        ("<!DOCTYPE html><html>Sign in</html>", "web page"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\1\2\3\4\5\6\7", "binary"),
        (workbook(Data=[COLUMNS])[:-40], "cut short"),
        (workbook(), "Every sheet"),
        (workbook(lambda book: book["Data"].cell(1_000_000, 16_000, "x"), Data=[COLUMNS]), "stray cells"),
    ],
)
def test_refusals(content, cause):
    with pytest.raises(FormatError, match=cause):
        read(content)


def test_a_shared_string_counts_each_time_it_is_used(monkeypatch):
    monkeypatch.setattr(_limits, "UNPACKED_BYTES", 200_000)
    with zipfile.ZipFile(io.BytesIO(workbook(Data=[["Note"]]))) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    members["xl/sharedStrings.xml"] = f"<sst><si><t>{'x' * 30_000}</t></si></sst>"
    members["xl/worksheets/sheet2.xml"] = f"<sheetData><row>{SHARED_CELL * 10}</row></sheetData>"
    with pytest.raises(FormatError, match="200,000 characters"):
        read(zipped(members))


def test_several_sheets_are_asked_about():
    content = workbook(Notes=[["Read me"]], Data=[COLUMNS, *CELLS])
    assert not is_geodata({"upload": content})
    with pytest.raises(NeedsAnswer) as raised:
        read(content)
    assert (raised.value.option, raised.value.choices) == ("sheet", ("Notes", "Data"))
    table = read(content, sheet="data")
    assert (table.sheet, cells(table)) == ("Data", CELLS)


def test_workbook_cells_read_as_they_are_shown():
    def as_percent(book):
        book["Data"]["C2"].number_format = "0.0%"

    row = [datetime.datetime.fromisoformat("2024-02-01 13:30"), datetime.time(9), 0.165, "007"]
    table = read(workbook(as_percent, Data=[["Time", "Clock", "Depth [%]", "Id"], row]))
    assert cells(table) == [("2024-02-01 13:30:00", "09:00:00", "16.5%", "007")]


@pytest.mark.parametrize("seed", range(40))
def test_random_tables_come_back_in_any_dialect(seed):
    generator = random.Random(seed)
    delimiter, marks = generator.choice(",;\t"), generator.choice([",.", ".,", " ,"])
    names = ["Ridge, north", 'The 24" line', "a;b", "Two\nlines", "Łódź"]
    rows = [
        (generator.choice(names), *(generator.randrange(-(10**7), 10**7) / 100 for _ in range(3)))
        for _ in range(generator.randint(1, 20))
    ]
    buffer = io.StringIO()
    writer = csv.writer(buffer, delimiter=delimiter)
    writer.writerow(["Name", "A", "B", "C"])
    for name, *numbers in rows:
        writer.writerow(
            [name, *(f"{number:,.2f}".translate(str.maketrans(",.", marks)) for number in numbers)]
        )
    assert cells(read(buffer.getvalue().encode(generator.choice(["utf-8", "utf-16"])))) == rows


@settings(derandomize=True, deadline=None, database=None, max_examples=300)
@given(st.text('ab m01.,;"\t\n\r[]-:', max_size=60))
def test_any_text_gives_a_whole_table_or_a_format_error(text):
    try:
        table = read(text)
    except FormatError:
        return
    assert len(set(table.columns)) == len(table.columns)
    assert all(len(row.cells) == len(table.columns) for row in table.rows)


@pytest.mark.parametrize(
    ("name", "event", "distance", "welds"),
    [
        ("run-2007.csv", "event", "log dist. [ft]", 1603),
        ("run-2015.csv", "Event Description", "Log Dist. [ft]", 1607),
        ("run-2022.csv", "Event Description", "ILI Wheel Count [ft.]", 1619),
    ],
)
def test_real_inspection_listings(shared_data, name, event, distance, welds):
    table = read_table(name, (shared_data / "ili" / name).read_bytes())
    records = [dict(zip(table.columns, row.cells, strict=True)) for row in table.rows]
    assert sum(record[event] in ("Girth Weld", "GirthWeld") for record in records) == welds
    assert all(isinstance(record[distance], float) for record in records)
    assert (table.rejected, table.warnings) == ((), ())


def test_real_flow_computer_report(shared_data):
    table = read_table("report.csv", (shared_data / "scada/metering-station-hourly.csv").read_bytes())
    assert (len(table.columns), len(table.rows), len(table.rejected)) == (7, 57_327, 651)
    assert all(isinstance(cell, float) for row in table.rows for cell in row.cells[1:])


def test_errors_and_uncalculated_formulas_are_blank_with_a_warning():
    rows = [["Line", "To", "Wall"], ["A", 1, "#DIV/0!"], ["B", "#N/A", 8], ["C", 3, "=4+5"]]
    table = read(workbook(Data=rows))
    assert cells(table) == [("A", 1, None), ("B", None, 8), ("C", 3, None)]
    errors, formulas = table.warnings
    assert "blank in 'C2', 'B3'." in errors
    assert "no saved result were read as blank in 'C4'" in formulas


def test_formulas_with_a_saved_result_give_no_warning():
    with zipfile.ZipFile(io.BytesIO(workbook(Data=[["To", "Wall", "Note"], [1, "=4+5", 2]]))) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    path = "xl/worksheets/sheet2.xml"
    saved = b'<c r="B2"><f t="shared" si="0"/><v>9</v></c><c r="C2" t="str"><f>""</f><v></v></c></row>'
    members[path] = re.sub(rb'<c r="B2".*</row>', saved, members[path])
    table = read(zipped(members))
    assert (cells(table), table.warnings) == ([(1, 9, None)], ())


def test_a_cell_merged_over_rows_holds_for_each_of_them():
    def merge(book):
        for area in ("A1:A2", "A3:A6", "C3:C4"):
            book["Data"].merge_cells(area)

    rows = [["Line", "To", "Wall"], [None, "m", "mm"], ["A", 1, 8], [None, 2], [None, 3], [None, "Total", 8]]
    table = read(workbook(merge, Data=rows))
    assert table.columns == ("Line", "To [m]", "Wall [mm]")
    assert cells(table) == [("A", 1, 8), ("A", 2, 8), ("A", 3, None)]
