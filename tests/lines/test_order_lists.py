"""A saved line's order list, sent night after night."""

import random
from collections import Counter

import pytest

from tests.support.reading import sample
from tests.support.saved import SavedLine, small_plant

PLANT = small_plant(models=[{"name": "Heron", "mean": [50, 55]}, {"name": "Stork", "mean": [70, 50]}], extra_times=[])


def send(line, text, status=None, **query):
    return line.post("/orders", None, status, content=text, params={"replace": True} | query)


def open_units(line):
    units = Counter()
    for order in line.book().values():
        units[order["model"]] += order["quantity"] - order["launched"]
    return +units


def launch_first(line, quantity):
    line.launch(*[(next(iter(line.book())), f"{6 + unit:02}:00") for unit in range(quantity)])


@pytest.mark.parametrize("replace", [True, False])
def test_ids_under_an_unknown_name(inline, replace):
    line = SavedLine(inline, PLANT)
    send(line, sample("reference-day1"))
    launch_first(line, 2)
    send(line, sample("reference-day2"), replace=replace)
    assert open_units(line) == {"Heron": 1, "Stork": 2} and list(line.book()) == ["FAB/1", "FAB/2"]


@pytest.mark.parametrize("header", [b"Line no", b"Zeile", None])
def test_a_built_line_leaves_its_order(inline, header):
    def day(name):
        rows = [row.split(b",") for row in sample(name).replace(b"Line no", header or b"").splitlines()]
        return b"\n".join(b",".join(row if header else [row[0], *row[2:]]) for row in rows)

    line = SavedLine(inline, PLANT)
    send(line, day("lines-day1"))
    launch_first(line, 2)
    assert send(line, day("lines-day2"))["unchanged"] == 2 and open_units(line) == {"Stork": 3, "Heron": 1}
    header_row, _, last = day("lines-day2").splitlines()
    send(line, header_row + b"\n" + last.replace(b"05-08", b"05-09"))
    assert list(line.book(state="open")) == ["S5/3"]


def test_a_line_number_tells_a_new_line_from_a_built_one_like_it(inline):
    line = SavedLine(inline, PLANT)
    send(line, "Order,Line no,Model,Qty\nS5,1,Heron,2")
    launch_first(line, 2)
    send(line, "Order,Line no,Model,Qty\nS5,1,Heron,2\nS5,2,Heron,3")
    assert open_units(line) == {"Heron": 3}
    send(line, "Order,Line no,Model,Qty\nS5,3,Heron,2")
    assert open_units(line) == {"Heron": 2}


def test_lines_that_differ_in_a_feature_keep_their_launches(inline):
    line = SavedLine(inline, PLANT)
    send(line, "Order,Model,Qty,Colour,Status\nS5,Heron,2,red,Planned\nS5,Heron,2,blue,Planned")
    launch_first(line, 2)
    send(line, "Order,Model,Qty,Colour,Status\nS5,Heron,2,blue,Released\nS5,Heron,2,red,Started")
    assert [order["features"]["Colour"] for order in line.book(state="open").values()] == ["blue"]
    send(line, "Order,Model,Qty,Colour,Status\nS5,Heron,2,blue,Cancelled", replace=False)
    assert not open_units(line)


def test_a_plan_by_days_can_be_sent_again(inline):
    line = SavedLine(inline, PLANT)
    send(line, "Model,2031-05-05,2031-05-06\nHeron,3,2\nStork,0,1")
    launch_first(line, 2)
    send(line, "Model,2031-05-05,2031-05-06,2031-05-07\nHeron,3,2,\nStork,0,1,4")
    assert open_units(line) == {"Heron": 3, "Stork": 5}


def test_a_list_without_ids_says_what_follows(inline):
    (warning,) = send(SavedLine(inline, PLANT), "Model,Qty\nHeron,2")["warnings"]
    assert "no order ids" in warning and "planned again" in warning
