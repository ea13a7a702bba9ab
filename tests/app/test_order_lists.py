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


def planned(files, **options):
    return solve(Instance.model_validate(instance(files, **options))).orders


def test_any_column_can_be_given_any_role():
    assert planned([sample("not-before"), LINE], column=["Kit ready:earliest"]) == ["A2", "A2", "A1", "A1"]
    assert (
        planned([sample("not-before"), LINE.replace(b"06:00", b"05:50")], column=["Kit ready:latest"])[:2] == ["A2"] * 2
    )
    assert planned([sample("priority"), LINE], column=["priority:late cost"]) == ["A2", "A2", "A1", "A1"]
    study = "model,station,a,b,c,d\nHeron,Frame,6,0.5,min,2\n"
    roles = ["a:time", "b:std_dev", "c:unit", "d:base_quantity"]
    (model,) = instance([study, "model,demand\nHeron,1"], column=roles, launch_interval=200, length=240, time_unit="s")[
        "models"
    ]
    assert (model["mean"], model["std_dev"]) == ([180], [15])
    supply = b"gaps,yes\nsupply,model,value,Heron,stock,0,name,frames\n" + LINE
    roles = ["Was:part", "Tag:arrival", "Um:time_of_day"]
    (rule,) = instance([supply, sample("orders"), "Was,Tag,Um,Menge\nframes,2031-05-06,07:00,9"], column=roles)["rules"]
    assert rule["deliveries"] == [{"at": "2031-05-06T07:00:00", "quantity": 9}]
