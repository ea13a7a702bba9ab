"""Gaps, changeover times, part supply and early costs in a spreadsheet."""

import csv
import io
from datetime import date, datetime, time

import openpyxl
import pytest

from app.bodies.line_requests import LineInstance
from app.bodies.read_options import ReadOptions
from app.formats.reading.files.opening import Upload
from app.formats.reading.saved_line import read_order_list, read_plant
from app.formats.writing.line import export_line
from solver import Instance
from solver.schema.limits import Limits
from tests.support.lines import DATA
from tests.support.reading import instance, read, refusal

EXAMPLES = DATA.parents[1] / "examples"
CLOCK = "takt (s),60\nhorizon,open\nstart time,2031-05-05 06:00\n"
MODELS = "model,demand,Weld,family\nlength,,70\nA,2,50,oven\nB,2,55,hob\n"
WITH_PACKS = "model,demand,Weld,family,packs\nlength,,70\nA,2,50,oven,2\nB,2,55,hob,1\n"
RULE = "changeover,family\n"
MATRIX = "from/to,oven,hob\noven,0,15\nhob,2.5,0\n"
SUPPLY = "supply,packs,stock,4\n"


def sheet(*parts):
    """The models have the column `packs` only where a rule names it."""
    return "\n".join([CLOCK, *parts, WITH_PACKS if "packs" in "".join(parts) else MODELS])


def quietly(files, **options):
    found = read(files, **options)
    assert found.warnings == []
    return found.request["instance"]


def pairs(line):
    (rule,) = line["rules"]
    return {(pair.pop("after"), pair.pop("next")): pair for pair in rule["pairs"]}


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        page = book.create_sheet(name)
        for row in csv.reader(io.StringIO(rows)) if isinstance(rows, str) else rows:
            page.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


@pytest.mark.parametrize(
    ("row", "gaps"),
    [
        ("gaps,yes", {}),
        ("Gaps: no", None),
        ("Spare gaps,at most,3", {"at_most": 3}),
        ("gaps,yes,cost,0.5,At most,0", {"cost": 0.5, "at_most": 0}),
    ],
)
def test_spare_gaps_are_a_setting(row, gaps):
    assert quietly(sheet(row)).get("gaps") == gaps


def test_a_gap_in_each_list_of_units():
    rows = "gaps,yes\nprevious,A,Gap\nfrozen,(gap),B\ncurrent sequence,gap,B,B,A,A\nstability,cost,1\nplan,A,gap,B"
    line = quietly(sheet(rows))
    assert (line["previous"], line["frozen"], line["rules"][0]["plan"]) == (["A", None], [None, "B"], ["A", None, "B"])
    assert line["current_sequence"] == [None, "B", "B", "A", "A"]


def test_a_model_called_gap_stays_a_model():
    assert instance(sheet("previous,gap,(gap)").replace("B,2", "Gap,2"))["previous"] == ["Gap", None]


def test_early_costs():
    line = quietly([sheet("early cost,0.5"), "order,model,qty,due,Early cost\nK1,A,2,3,0\nK2,B,2,4,\n"])
    assert line["early_cost"] == 0.5 and [order.get("early_cost") for order in line["orders"]] == [0, None]


@pytest.mark.parametrize(
    ("cells", "fields"),
    [
        ("time,15 min", {"time": 900}),
        ("time (min),1.5", {"time": 90}),
        ("Time in minutes,2", {"time": 120}),
        ("minutes,2", {"time": 120}),
        ("time,0:15:00", {"time": 900}),
        ("time,3 takts", {"time": 180}),
        ("gaps,2,cost,5", {"gaps": 2, "cost": 5}),
    ],
)
def test_the_length_of_every_change(cells, fields):
    assert quietly(sheet(f"changeover,family,{cells}"))["rules"] == [
        {"type": "changeover", "feature": "family"} | fields
    ]


def test_a_table_of_rules_has_the_new_fields():
    rules = "rule,feature,time (min),gaps,stock\nchangeover,family,2,,\nclearance,model,,1,\nsupply,packs,,,9\n"
    line = instance(sheet(rules.replace("stock\n", "stock,value\n").replace(",1,\n", ",1,,B\n")))
    assert [list(rule.values())[2:] for rule in line["rules"]] == [[120], [1, "B"], [9]]
    assert line["models"][0]["features"]["packs"] == 2


@pytest.mark.parametrize(
    ("cell", "fields"),
    [
        ("15 min", {"time": 900}),
        ("1 gap", {"gaps": 1}),
        ("cost 7", {"cost": 7}),
        ("2 gaps + cost 7", {"gaps": 2, "cost": 7}),
        ("cost 1e+2+0.5 h", {"cost": 100, "time": 1800}),
        ("0 min", {"time": 0}),
        ("forbidden", {}),
    ],
)
def test_a_pairs_cell(cell, fields):
    assert pairs(quietly(sheet(f"changeover,family,gaps,1\npair,oven,hob,{cell}"))) == {("oven", "hob"): fields}


IN_MINUTES = {
    "a title": sheet(RULE, "Changeover time (min)\n" + MATRIX),
    "a title that is a rule's word": sheet(RULE, "Changeover (min)\n" + MATRIX),
    "a title in two cells": sheet(RULE, "Changeover time,min\n" + MATRIX),
    "two titles": sheet(RULE, "Changeover times\nin minutes\n" + MATRIX),
    "German": sheet(RULE, "Rüstzeit in Minuten\n", MATRIX.replace("from/to", "von/nach")),
    "a unit inside the title": sheet(RULE, "Set-up [min] by family\n" + MATRIX),
    "below the models": sheet(RULE) + "\nChangeover minutes\n" + MATRIX.replace("from/to", ""),
    "the corner": sheet(RULE, MATRIX.replace("from/to", "from/to (min)")),
    "a title as the corner": sheet(RULE, MATRIX.replace("from/to", "Tool change (min)")),
    "a rule's word as the corner": sheet(RULE, MATRIX.replace("from/to", "Changeover (min)")),
    "a note below": sheet(RULE, MATRIX + "All in minutes\n"),
    "the rule's label": sheet("changeover (min),family\n", MATRIX),
    "the cells": sheet(RULE, ",oven,hob\noven,0 min,15 min\nhob,150 s,x\n"),
    "the sheet's name": workbook(**{"Line": sheet(RULE), "Changeover (min)": MATRIX}),
    "pair rows": sheet(RULE + "pairs (min),oven,hob,15,hob,oven,2.5\n"),
    "a row for each change": [sheet(RULE), "From family;To family;Time (min)\noven;hob;15\nhob;oven;2,5\n"],
    "such rows under a title": sheet(RULE) + "\nChangeovers in minutes\nfrom,to,time\noven,hob,15\nhob,oven,2.5\n",
}


@pytest.mark.parametrize("form", IN_MINUTES)
def test_changeovers_in_minutes_become_times_in_the_lines_unit(form):
    line = quietly(IN_MINUTES[form])
    assert pairs(line) == {("oven", "hob"): {"time": 900}, ("hob", "oven"): {"time": 150}}
    assert [model["mean"] for model in line["models"]] == [[50], [55]]


@pytest.mark.parametrize("corner", ["from/to", ""])
@pytest.mark.parametrize("between", ["\n", ""])
@pytest.mark.parametrize(("title", "length"), [("Changeover (min)", {"time": 180}), ("Gaps", {"gaps": 3})])
def test_two_matrices_make_one_rule(corner, between, title, length):
    matrices = (
        f"{title}\nfrom/to,oven,hob\noven,,3\nhob,x,\n{between}Changeover cost\nfrom/to,oven,hob\noven,,7\nhob,x,\n"
    )
    line = quietly(sheet(RULE, matrices.replace("from/to", corner)))
    assert pairs(line) == {("oven", "hob"): length | {"cost": 7}, ("hob", "oven"): {}}


def test_a_row_for_each_change_may_have_a_cost_and_a_length():
    line = quietly(sheet(RULE, "from,to,gaps,cost\noven,hob,2,7\nhob,oven,,3\n"))
    assert pairs(line) == {("oven", "hob"): {"gaps": 2, "cost": 7}, ("hob", "oven"): {"cost": 3}}


@pytest.mark.parametrize(
    ("rows", "warning"),
    [
        ("changeover,family,time,15", "has no unit, and was taken to be in s"),
        ("changeover,family,cost (min),15", "is a cost, and takes no min"),
        (RULE + "\nChangeover times\n" + MATRIX, "have no unit, and were read as costs"),
        ("Times in seconds\n" + RULE + "\n" + MATRIX, "have no unit, and were read as costs"),
        (RULE + "\nfrom,to,setup time\noven,hob,15\n", "has no unit, and was taken to be in s"),
    ],
)
def test_what_may_be_minutes_is_not_read_as_anything_else_in_silence(rows, warning):
    assert any(warning in one for one in read(sheet(rows)).warnings)


def test_a_pair_table_names_its_unused_columns_and_ignores_case():
    found = read(sheet(RULE, "from,to,minutes,checked by\noven,hob,2,Kim\nHOB,oven,3,Kim\n"))
    assert pairs(found.request["instance"]) == {("oven", "hob"): {"time": 120}, ("hob", "oven"): {"time": 180}}
    assert found.warnings == ["These columns were not used: 'checked by'."]


def test_a_time_study_with_from_and_to_is_no_changeover():
    line = instance([sheet(), "model,station,from,to,time\nA,Weld,07:00,07:01,48\n"])
    assert "rules" not in line and line["models"][0]["mean"] == [48]


def test_minutes_need_a_line_with_a_unit():
    text = "takt,60\nhorizon,open\nchangeover,family,time,15 min\n\n" + MODELS
    assert "Row 3, column D: This time is in min, and the line has no unit" in refusal(text)


DELIVERED = [{"at": "2031-05-05T06:02:00", "quantity": 6}, {"at": "2031-05-13", "quantity": 2.5}]
DELIVERIES = {
    "rows": sheet(SUPPLY + "delivery,2031-05-05 06:02,6\nDelivery,13.05.2031,2.5\n"),
    "one row": sheet(SUPPLY + "deliveries,05/05/2031 06:02,6,13/05/2031,2.5\n"),
    "a table": sheet(SUPPLY, "part,arrival,quantity\npacks,2031-05-05 06:02,6\nPacks,2031-05-13,2.5\n"),
    "no part": sheet(SUPPLY) + "\nDelivery,Qty\n2031-05-05 06:02,6\n2031-05-13,2.5\n",
    "an order list's headers": [
        "Material;Delivery date;Quantity\npacks;05.05.2031 06:02;6\npacks;13.05.2031;2,5\n",
        sheet(SUPPLY),
    ],
    "the rule's name": [
        sheet("supply,packs,stock,4,name,P-7\n"),
        "component,date,time,pcs\nP-7,2031-05-05,6:02,6\nP-7,2031-05-13,,2.5\n",
    ],
    "a workbook": workbook(
        Line=sheet(SUPPLY),
        Parts=[("Part", "ETA", "Qty"), ("packs", datetime(2031, 5, 5, 6, 2), 6), ("packs", date(2031, 5, 13), 2.5)],
    ),
    "a workbook's dates and times": workbook(
        Line=sheet(SUPPLY),
        Parts=[
            ("Arrival date", "Arrival time", "Qty"),
            (date(2031, 5, 5), time(6, 2), 6),
            (date(2031, 5, 13), None, 2.5),
        ],
    ),
}


@pytest.mark.parametrize("form", DELIVERIES)
def test_deliveries(form):
    line = quietly(DELIVERIES[form])
    assert line["rules"][0]["deliveries"] == DELIVERED and "orders" not in line
    assert [model["features"]["packs"] for model in line["models"]] == [2, 1]


def test_deliveries_go_to_the_supply_that_they_name():
    rules = "supply,family,value,oven,stock,1\nsupply,family,value,hob,stock,1\n"
    table = "order,part,position,quantity,line\nP1,hob,3,5,L1\nP2,oven,2,4,L1\nP3,oven,2,9,L2\nTotal,,,9,L1\n"
    found = read([sheet(rules), table], where=["line:L1"])
    deliveries = [rule["deliveries"] for rule in found.request["instance"]["rules"]]
    assert deliveries == [[{"at": 2, "quantity": 4}], [{"at": 3, "quantity": 5}]]
    assert (found.tables[1]["kind"], found.tables[1]["rows_left_out"]) == ("deliveries", 2)


@pytest.mark.parametrize(
    "orders",
    [
        "part,delivery date,quantity\nA,2031-05-06,2\nB,2031-05-06,2\n",
        "model,ETA,quantity\nA,2031-05-06,1\nA,2031-05-07,1\nB,2031-05-06,2\n",
        "Delivery,order,model,due,quantity,family\nD1,K1,A,2031-05-06,2,oven\nD2,K2,B,2031-05-06,2,hob\n",
    ],
)
def test_an_order_list_beside_a_supply_stays_an_order_list(orders):
    line = instance([sheet("supply,family,value,oven,stock,9\nsupply,model,value,A,stock,9\n"), orders])
    assert sum(order["quantity"] for order in line["orders"]) == 4 and "deliveries" not in str(line["rules"])


def test_a_heading_about_a_delivery_is_left_out_where_there_is_no_supply():
    assert "left out as a title: 'Delivery'" in read(sheet("Delivery,2031-05-06")).warnings[0]


@pytest.mark.parametrize(("rule", "packs"), [("by amount,yes", 2), ("by amount,no,value,2", "2")])
def test_a_quota_by_amount_counts_numbers(rule, packs):
    assert instance(sheet(f"quota,packs,at most,9,{rule}"))["models"][0]["features"]["packs"] == packs


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("gaps,5", "Row 5, column B: Expected yes, no, or `at most` or `cost`"),
        ("gaps,1", "Row 5, column B: Expected yes, no, or `at most` or `cost`"),
        ("gaps,at most,-1", "Row 5, column C: at_most"),
        ("gaps,yes\ngaps,cost,2", "Row 6, column A: gaps is already set"),
        ("changeover,family,time,0:15", "Row 5, column D: '0:15' could be hours and minutes"),
        ("changeover,family,time,15 m", "Row 5, column D: The time of a change is in m,"),
        ("changeover,family,cost,15 min", "Row 5, column D: cost must be a number"),
        ("changeover,family,time,9 min\npair,oven,hob,20", "Row 6, column D: '20' could be a cost or the length"),
        (RULE + "pair,oven,hob,20\npair,hob,oven,9 min", "Row 6, column D: '20' could be a cost or the length"),
        (RULE + MATRIX.replace("15", "15 min"), "Row 8, column B: '2.5' could be a cost or the length"),
        (RULE + "pair,oven,hob,2 gaps + 9 min", "Row 6, column B: Give the length of a change as gaps or as time"),
        (RULE + "pair,oven,hob,1 min + 9 min", "Row 6, column D: '1 min + 9 min' gives the time twice"),
        (RULE + "Gaps\n" + MATRIX, "Row 9, column B: The number of gaps must be a whole number"),
        (RULE + "Minutes\n" + MATRIX.replace("15", "-"), "Row 8, column C: A dash could mean"),
        (RULE + MATRIX + "\n" + MATRIX, "Row 11, column C: The change from 'oven' to 'hob' is listed twice"),
        (
            RULE + "pair,oven,hob,forbidden\nMinutes\n" + MATRIX,
            "Row 9, column C: The change from 'oven' to 'hob' is fo",
        ),
        (SUPPLY + "delivery,2031-05-06", "Row 6, column B: A delivery takes two cells"),
        (SUPPLY + "delivery,Monday,6", "Row 6, column B: The arrival must be a position, or a date"),
        (SUPPLY + "delivery,3,1.200", "Row 6, column C: '1.200' is ambiguous"),
        (SUPPLY + "delivery,3,-1", "Row 6, column C: quantity"),
        (SUPPLY + RULE + "delivery,3,6", "Row 7, column A: A delivery belongs below the supply"),
        ("supply,packs,stock,9,since,2031-05-05", "Row 5, column F: 2031-05-05 has no time of day"),
        (SUPPLY + "\npart,arrival,qty\npaks,2031-05-06,6\n", "Row 8, column A: No supply rule is for 'paks'"),
        (SUPPLY + "\npart,arrival,qty\npacks,,6\n", "Row 8, column B: The arrival is missing"),
        (SUPPLY + "\npart,arrival,qty\npacks,05/06/2031,6\n", "Row 8, column B: '05/06/2031' could have the day"),
        (SUPPLY + "\npart,arrival,ETA,qty\npacks,2,3,6\n", "Row 7, column C: 'ETA' and 'arrival' both fit"),
        (SUPPLY * 2 + "\npart,arrival,qty\npacks,2,6\n", "Row 9, column A: Several supply rules are for 'packs'"),
        (SUPPLY * 2 + "\narrival,qty\n2,6\n", "Row 8, column A: The line has several supply rules"),
    ],
)
def test_a_fault_is_named_with_its_cell(rows, cause):
    assert cause in refusal(sheet(rows))


@pytest.mark.parametrize("form", ["csv", "xlsx"])
@pytest.mark.parametrize("name", ["gap", "(Gap)", "Delivery", "gaps", "min", "from", "early cost", "2"])
def test_times_deliveries_and_awkward_names_survive_an_export(form, name):
    changes = [{"after": name, "next": "to", "time": 1e-7, "cost": 1.125}, {"after": "to", "next": name, "cost": 2}]
    coming = [{"at": at, "quantity": 1.125} for at in (40_000, "2031-05-06", "2031-05-05T06:10+02:00") * 8]
    supply = {"stock": 2.125, "since": "2031-05-05T00:00", "used_before": 0.5, "penalty": 1, "deliveries": coming}
    rules = [
        {"type": "changeover", "feature": "f", "time": 2.5, "pairs": changes},
        {"type": "supply", "feature": "f", "name": name} | supply,
        {"type": "quota", "feature": "g", "by_amount": True, "at_most": 9, "used_before": 1.5},
        {"type": "stability", "plan": ["gap", None, name]},
    ]
    models = [
        {"name": name, "demand": 1, "features": {"f": name, "g": 3}},
        {"name": "to", "demand": 1, "features": {"f": "to"}},
        {"name": "B", "demand": 1, "features": {"f": True}},
    ]
    clock = {"launch_interval": 1.5, "time_unit": "min", "start_time": "2031-05-05T06:00", "time_zone": "Europe/Berlin"}
    lists = {"previous": [name, None], "current_sequence": ["to", None, name, "B"]}
    line = Instance.model_validate(clock | lists | {"horizon": "open", "gaps": {}, "models": models, "rules": rules})
    assert Instance.model_validate(instance(export_line(line, form))) == line


def uploads(data):
    return [Upload(data.encode(), "file.csv", "file")]


def test_a_saved_line_keeps_its_supply_and_reads_amounts_from_an_order_list():
    rows = "gaps,yes\nearly cost,2\nsupply,cells,stock,4,since,2031-05-05 05:00,used before,3\ndelivery,2031-05-06,6\n"
    found = read_plant(uploads(sheet(rows)), ReadOptions(), Limits())
    plant = LineInstance.model_validate(found.request["instance"])
    assert plant.gaps and plant.early_cost == 2 and plant.rules[0].deliveries[0].quantity == 6
    assert plant.rules[0].used_before == 0 and "used_before" in found.warnings[0]
    orders = uploads("order,model,cells,early cost\nK1,A,3,5\nK2,B,1,\n")
    orders = read_order_list(orders, ReadOptions(), set(), plant, Limits())[0].orders
    assert [(repr(one.features["cells"]), one.early_cost) for one in orders] == [("3", 5), ("1", None)]


def test_the_appliance_example_is_a_saved_line_with_its_orders():
    setup, orders = ((EXAMPLES / f"appliance-{name}.csv").read_text() for name in ("line", "orders"))
    found = read_plant(uploads(setup), ReadOptions(), Limits())
    book, reading = read_order_list(
        uploads(orders), ReadOptions(), set(), LineInstance(**found.request["instance"]), Limits()
    )
    assert found.warnings == reading.warnings == []
    job = Instance.model_validate(quietly([setup, orders], start_time="2031-05-05T06:00"))
    assert job.units == sum(order.quantity for order in book.orders) == 2_400
    assert {pair.time / 60 for pair in job.rules[0].pairs} <= set(range(10, 26)) and len(job.rules[1].deliveries) == 10


@pytest.mark.parametrize(
    "matrix",
    [
        "from/to,Oven,Hob\noven,0,15\nhob,2.5,0\n",
        "from/to,OVEN,Hob\nOven,0,15\nHOB,2.5,0\n",
        ",Oven,Hob\noven,0,15\nhob,2.5,0\n",
    ],
)
def test_a_matrix_may_write_its_values_in_another_case(matrix):
    title = "Changeover time (min)\n"
    assert instance(sheet(RULE, title + matrix)) == instance(sheet(RULE, title + MATRIX))


def test_a_matrix_whose_rows_and_columns_differ_is_refused():
    assert "first row is 'oven', and its first column 'ovens'" in refusal(
        sheet(RULE, "from/to (min),ovens,hobs\noven,0,15\nhob,2.5,0\n")
    )


def test_a_saved_line_keeps_a_matrix_of_a_feature_that_only_its_orders_have():
    text = (
        "takt (s),60\nchangeover,colour\n\nfrom/to (min),red,blue\nred,0,2\nblue,1,0\n\nmodel,Weld\nlength,70\nA,50\n"
    )
    (rule,) = read_plant([Upload(text.encode(), "line.csv", "file")], ReadOptions(), Limits()).request["instance"][
        "rules"
    ]
    assert [(one["after"], one["time"]) for one in rule["pairs"]] == [("red", 120), ("blue", 60)]


@pytest.mark.parametrize("more", ["", "packs,2031-05-05 06:40,10\n"])
def test_a_delivery_with_only_a_time_of_day_is_refused_at_its_cell(more):
    assert "'06:20'" in refusal(sheet(SUPPLY, "part,arrival,quantity\npacks,06:20,3\n" + more))
