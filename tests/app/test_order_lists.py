"""Order lists: those in tests/data/inputs/orders, and others of each kind."""

import io
from datetime import datetime

import openpyxl
import pytest
from openpyxl.utils.datetime import MAC_EPOCH

from solver import Instance, solve
from tests.support.reading import dues, hint_in, instance, quantities, read, refusal, said, sample

LINE, RULE = sample("line"), sample("rule")


def workbook(epoch=None, **sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    book.epoch = epoch or book.epoch
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def test_one_date_settles_the_spelling_of_its_file():
    assert dues(instance([sample("day-first"), LINE])) == ["2031-05-07", "2031-05-08"]
    head = [["order", "model", "due"], ["A1", "Heron", "05/07/2031"]]
    assert dues(instance([workbook(Orders=head, Notes=[["Printed", "04/28/2031"]]), LINE])) == ["2031-05-07"]
    for printed in ("28.04.2031", "04/04/2031"):
        assert "day or the month first" in refusal([workbook(Orders=head, Notes=[["Printed", printed]]), LINE])


def test_day_numbers_count_from_their_workbooks_first_day():
    rows = [["order", "model", "due"], ["A1", "Heron", (datetime(2031, 5, 7) - MAC_EPOCH).days]]
    assert dues(instance([workbook(MAC_EPOCH, Orders=rows), LINE])) == ["2031-05-07"]
