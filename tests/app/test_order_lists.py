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


def test_an_option_says_whether_the_day_comes_first():
    files = ["order,model,due\nA1,Heron,06/07/2031\nA2,Stork,2031-06-09\nA3,Stork,8 June 2031", LINE]
    assert "set `dates`" in refusal(files)
    assert dues(instance(files, dates="day_first")) == ["2031-07-06", "2031-06-09", "2031-06-08"]
    assert dues(instance(files, dates="month_first")) == ["2031-06-07", "2031-06-09", "2031-06-08"]
    assert "is set to month_first" in refusal(
        [sample("day-first").replace(b"08-05", b"18-05"), LINE], dates="month_first"
    )


def test_a_rules_dates_are_spelt_as_the_others_in_its_file():
    line = LINE.decode() + "\nsupply,model,value,Heron,stock,9,since,06/05/2031 05:00\n"
    for more, options in (("", {"dates": "day_first"}), ("delivery,28/05/2031,5", {})):
        (rule,) = instance([line + more, sample("orders")], **options)["rules"]
        assert rule["since"] == "2031-05-06T05:00:00"


@pytest.mark.parametrize(
    "none", ["NULL", "1900-01-01", "1753-01-01 00:00:00.000", "1/1/1900", "30.12.1899", "0001-01-01T00:00:00Z"]
)
def test_a_databases_first_day_is_no_date(none):
    assert dues(instance([f"order,model,due\nA1,Heron,{none}\nA2,Stork,2031-05-07", LINE])) == [None, "2031-05-07"]


def test_dates_that_cannot_be_meant_are_pointed_out():
    (warning,) = read(["order,model,due\nA1,Heron,31/05/06\nA2,Stork,31/05/07", LINE]).warnings
    assert "'31/05/06' was read as 2006-05-31" in warning
    assert not read(["order,model,due\nA1,Heron,2030-12-01\nA2,Stork,1900", LINE]).warnings
    for day, is_doubtful in ((5, True), (25, False)):
        rows = [["order", "model", "due"], ["A1", "Heron", datetime(2031, 7, day)], ["A2", "Stork", "15/05/2031"]]
        assert said(read([workbook(Orders=rows), LINE]), "swapped") == is_doubtful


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


@pytest.mark.parametrize("header", ["duedate", "DUEDATE", "deliverydate"])
def test_a_header_may_be_run_together(header):
    assert dues(instance([sample("due-run-together").replace(b"duedate", header.encode()), LINE])) == [
        "2031-05-08",
        "2031-05-06",
    ]


@pytest.mark.parametrize(
    ("header", "cells", "role"),
    [
        ("Wanted", ["2031-05-08", "2031-05-06"], "due"),
        ("Wanted", ["8 May 2031", ""], "due"),
        ("Wanted", ["47975", "47973"], "due"),
        ("priority", ["Low", "Urgent"], "late_cost"),
        ("Prio.", ["2", "1"], "late_cost"),
        ("Class", ["normal", "RUSH"], "late_cost"),
        ("Phase", ["go", "Stopped"], "status"),
        ("Fertig", ["2", "0"], "delivered"),
        ("Sales order", ["S7", "S7"], "order"),
    ],
)
@pytest.mark.parametrize("at", [0, 2, 3])
def test_a_column_that_looks_as_if_it_decides_is_named_until_it_is_settled(header, cells, role, at):
    rows = [["order", "model", "qty"], ["A1", "Heron", "4"], ["A2", "Stork", "3"]]
    orders = "\n".join(",".join([*row[:at], cell, *row[at:]]) for row, cell in zip(rows, [header, *cells], strict=True))
    found = read([orders, LINE])
    assert quantities(found) == {"A1": 4, "A2": 3} and hint_in(found.warnings[0]) == [f"{header}:{role}"]
    assert f"{header}:{role}" in found.tables[0]["columns"][at]["reason"]
    assert not said(read([orders, LINE], column=[f"{header}:{role}"]), header, "looks like")
    assert read([orders, LINE], column=[f"{header}:feature"]).warnings == []
    assert read([orders, b"changeover," + header.encode() + b",cost,1\n" + LINE]).warnings == []


def test_urgency_is_named():
    assert said(read([sample("priority"), LINE]), "'priority'", "`column=priority:late_cost`")


def test_a_list_without_a_quantity_names_the_column_that_may_be_it():
    orders = "order,model,Kolicina\nA1,Heron,4\nA2,Stork,3"
    assert quantities(read([orders, LINE], column=hint_in(read([orders, LINE]).warnings[0]))) == {"A1": 4, "A2": 3}


def test_orders_on_hold_are_left_out_and_those_in_an_unknown_state_are_named():
    found = read([sample("on-hold"), LINE])
    assert quantities(found) == {"A1": 2} and said(found, "'A2', 'A3'", "on hold")
    for first, second in ((b"Parked", b"QC wait"), (b"90", b"95")):
        orders = sample("on-hold").replace(b"On Hold", first).replace(b"Stopped", second)
        assert said(read([orders, LINE]), "'A2', 'A3'", "`where=status:Released`")
        found = read([orders, LINE], where=["status:Released"])
        assert quantities(found) == {"A1": 2} and not said(found, "status")


@pytest.mark.parametrize(
    ("header", "live", "closed"),
    [
        ("Completed", "no", "yes"),
        ("Built?", "", "Y"),
        ("JobHead_JobHeld", "False", "True"),
        ("is_cancelled", "0", "1"),
        ("Credit block", "", "X"),
        ("Active", "Y", "N"),
        ("Active flag", "x", "-"),
        ("Do not build", "no", "yes"),
        ("JobReleased", "x", ""),
    ],
)
def test_a_yes_or_no_that_would_close_an_order_is_named_and_its_hint_helps(header, live, closed):
    files = [f"Order,Model,Qty,{header}\nA1,Heron,2,{live}\nA2,Stork,3,{closed}", LINE]
    assert hint_in(read(files).warnings[0]) == [f"{header}:status"]
    assert quantities(read(files, column=[f"{header}:status"])) == {"A1": 2}


@pytest.mark.parametrize("header", ["Sunroof", "Active cruise control", "Open top", "Block heater"])
def test_an_option_is_no_state(header):
    assert read([f"Order,Model,Qty,{header}\nA1,Heron,2,yes\nA2,Stork,3,no", LINE]).warnings == []


def test_where_nothing_is_released_nothing_is_planned():
    assert "closed" in refusal(["Order,Model,Released\nA1,Heron,\nA2,Stork,", LINE], column=["Released:status"])


def test_an_open_quantity_beside_the_whole_one_is_offered_as_that():
    files = ["Order,Model,Qty,Open qty\nA1,Heron,10,7\nA2,Stork,5,5", LINE]
    found = read(files, column=hint_in(read(files).warnings[0]))
    assert quantities(found) == {"A1": 7, "A2": 5} and found.warnings == []


def test_a_status_of_yes_and_no_that_could_mean_either_asks_for_where():
    files = ["Order,Model,Qty,Sperre\nA1,Heron,2,\nA2,Stork,3,X", LINE]
    assert said(read(files, column=["Sperre:status"]), "'A2'", "`where=Sperre:STATE`", "nothing after the colon")
    assert quantities(read(files, where=["Sperre:"])) == {"A1": 2}


@pytest.mark.parametrize("order", [(0, 1, 2, 3), (3, 2, 1, 0)])
def test_of_two_quantities_the_smaller_is_offered_as_delivered(order):
    orders = b"\n".join(b",".join(row.split(b",")[at] for at in order) for row in sample("built-qty").splitlines())
    assert "`column=Manufactured Qty:delivered`" in refusal([orders, LINE])
    assert quantities(read([orders, LINE], column=["Manufactured Qty:delivered"])) == {"A1": 2, "A2": 2}


@pytest.mark.parametrize(
    "orders",
    [
        "Reference,Product,Qty\nF/1,Heron,3\nF/2,Heron,2",
        "Product,Qty,Beleg\nHeron,3,F/1\nHeron,2,F/2\nTotal,5,",
        "No,Product,Customer id,Nalog_ID,Qty\n1,Heron,C1,F/1,3\n2,Heron,C2,F/2,2",
    ],
)
def test_codes_that_tell_the_rows_apart_are_the_ids(orders):
    found = read([orders, LINE])
    assert quantities(found) == {"F/1": 3, "F/2": 2} and said(found, "was taken for the order ids", ":feature`")


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [("No", 1, 2), ("Weight", 1500, 1900), ("Customer no", "C1", "C2"), ("Power", 110, 150), ("Dealer", "D1", "D1")],
)
def test_other_codes_are_no_ids(header, first, second):
    assert list(quantities(read([f"Product,Qty,{header}\nHeron,3,{first}\nHeron,2,{second}", LINE]))) == [
        "Row 2",
        "Row 3",
    ]


def test_a_column_that_counts_the_rows_is_the_last_choice_for_the_ids():
    assert list(quantities(read(["ID,Model,Ticket\n1,Heron,88120\n2,Heron,88127", LINE]))) == ["88120", "88127"]
    assert said(read(["ID,Model\n1,Heron\n2,Heron", LINE]), "may only count them")
    assert not said(read(["No.,Model\n1,Heron\n2,Heron\n3,Stork", LINE]), ":order`")


@pytest.mark.parametrize("header", ["Reference", "Beleg"])
def test_ids_that_would_be_the_models_are_asked_about(header):
    orders = sample("reference-as-model").replace(b"Reference", header.encode())
    found = read([orders, RULE], column=hint_in(refusal([orders, RULE])))
    assert quantities(found) == {"JOB-1": 2, "JOB-2": 3, "JOB-3": 1} and len(found.request["instance"]["models"]) == 2
    assert len(instance([orders, RULE], column=[f"{header}:model"])["models"]) == 3


@pytest.mark.parametrize(
    "plan",
    [
        sample("days-across"),
        "Item;06.05.2031;07.05.2031;08.05.2031\nHeron;400;;600\nStork;900;500;200\nTotal;1300;500;800",
        "Total qty,6 May 2031,7 May 2031,8 May 2031,Model\n1000,400,-,600,Heron\n1600,900,500,200,Stork",
        workbook(
            Plan=[
                [None, *(datetime(2031, 5, day) for day in (6, 7, 8))],
                ["Heron", 400, 0, 600],
                ["Stork", 900, 500, 200],
            ]
        ),
        "Model,Plan,,,Total\n,47974,47975,47976,\nHeron,400,,600,1000\nStork,900,500,200,1600",
    ],
    ids=range(5),
)
def test_a_plan_with_its_days_across_the_top(plan):
    orders = instance([plan, LINE])["orders"]
    assert {(order["model"], order["due"][-2:]): order["quantity"] for order in orders} == {
        ("Heron", "06"): 400,
        ("Heron", "08"): 600,
        ("Stork", "06"): 900,
        ("Stork", "07"): 500,
        ("Stork", "08"): 200,
    }
    assert orders[0]["id"] == "Heron 2031-05-06"


def test_plan_and_actual_rows_are_not_quietly_added_up():
    plan = "Model,Zeile,2031-05-06,2031-05-07\nHeron,Soll,4,5\nHeron,Ist,3,\nStork,Soll,2,2\nStork,Ist,2,"
    assert said(read([plan, LINE]), "'Zeile'", "versions of one plan", "`where`")
    chosen = read([plan, LINE], where=["Zeile:Soll"])
    assert sum(quantities(chosen).values()) == 13 and not chosen.warnings


def test_days_without_dates_are_named():
    found = read(["Model,Customer,Mon,Tue\nHeron,North,4,2\nHeron,South,3,0", LINE])
    assert said(found, "'Mon'", "quantities") and said(found, "'Tue'", "quantities")


def test_two_versions_of_one_list_are_never_added_up():
    found = read([sample("before-and-after.xlsx"), LINE])
    assert sum(quantities(found).values()) == 6 and said(found, "'Sorted'", "`sheet`")
    head, rows = ["Order", "Model", "Qty"], [["A1", "Heron", 3], ["A2", "Stork", 2], ["A3", "Heron", 1]]
    assert sum(quantities(read([workbook(Old=[head, *rows], New=[head, *rows[::-1]]), LINE])).values()) == 6
    edited = workbook(Old=[head, *rows], New=[head, *rows[:2], ["A4", "Stork", 5]])
    assert "`sheet`" in refusal([edited, LINE]) and sum(quantities(read([edited, LINE], sheet="New")).values()) == 10
    weeks = workbook(First=[head, *rows], Second=[head, ["B1", "Heron", 3], ["B2", "Stork", 2], ["B3", "Heron", 1]])
    assert sum(quantities(read([weeks, LINE])).values()) == 12


def test_a_refusal_quotes_the_header_and_its_hint_helps():
    message = refusal([sample("scribbles.xlsx"), RULE])
    assert "Row 1 has 'PARTCODE', 'SHADE', 'QTY'" in message and hint_in(message) == ["PARTCODE:model"]
    assert sum(quantities(read([sample("scribbles.xlsx"), RULE], column=hint_in(message))).values()) == 6


@pytest.mark.parametrize(
    ("header", "cells", "role"),
    [
        ("Completed", "20,0,40", "delivered"),
        ("Made so far", "20,31,4", "delivered"),
        ("Remaining", "2,0,40", "open_quantity"),
        ("Report remainder as finished", "2,0,40", "open_quantity"),
        ("Due week", "19,20,21", "due"),
        ("Truck", "7-May,8-May,19-May", "due"),
        ("Truck", "2031-W19,2031-W20,2031-W21", "due"),
        ("Flag", "ok,QA hold,ok", "status"),
        ("Hold reason", ",no seats,", "status"),
        ("Released", "yes,no,yes", "status"),
    ],
)
def test_more_columns_that_look_as_if_they_decide(header, cells, role):
    rows = map(",".join, zip(("A1,Heron,50", "A2,Stork,30", "A3,Heron,40"), cells.split(","), strict=True))
    assert said(read(["\n".join([f"Order,Model,Qty,{header}", *rows]), LINE]), f"`column={header}:{role}`")


def test_line_numbers_and_a_second_column_of_codes_are_named():
    lines = "Order,Item,Model,Qty\nA,10,Heron,3\nA,20,Heron,3"
    assert said(read([lines, LINE]), "`column=Item:order_line`")
    codes = "Paint,Zork,Model,Qty\nRAL5010,WX-11,Heron,3\nRAL3020,WX-17,Heron,2"
    assert said(read([codes, LINE]), "`column=Zork:order`")


@pytest.mark.parametrize("header", ["Backlog", "8 May"])
def test_units_beside_a_plans_days_are_named(header):
    found = read([f"Model,{header},Tue 2031-05-06,Wed 2031-05-07,Total\nHeron,7,4,2,13\nStork,2,1,3,6", LINE])
    assert sum(quantities(found).values()) == 10 and said(found, header, "more units")


@pytest.mark.parametrize("days", ["6 May,7 May", "Mon,Tue"])
def test_days_without_their_year_are_refused_as_that(days):
    assert "whole dates" in refusal([f"Model,{days}\nHeron,4,2\nStork,1,3", LINE])


@pytest.mark.parametrize("typed", ["COUPÉ GT", "Coupe\u0301 GT", "Coupé\xa0GT"])
def test_a_model_that_is_typed_another_way_is_the_same_model(typed):
    found = read([f"order,model\nA1,Coupé GT\nA2,{typed}\nA3,Van", RULE])
    assert [order["model"] for order in found.request["instance"]["orders"]] == ["Coupé GT", "Coupé GT", "Van"]
    assert said(found, "row 3", "was read as 'Coupé GT'")


def test_a_list_without_ids_may_spell_a_known_model_two_ways():
    orders = instance(["model,qty\nHeron,2\nStork,1\nHERON,3", LINE])["orders"]
    assert [(order["model"], order["quantity"]) for order in orders] == [("Heron", 2), ("Stork", 1), ("Heron", 3)]


def test_a_table_of_models_keeps_names_apart_and_points_out_those_that_look_alike():
    found = read(["model,demand\nab,2\nAB,1\nSeat (left),1\nSeat (right),1", RULE])
    assert len(found.request["instance"]["models"]) == 4
    assert found.warnings == ["'ab' and 'AB' count as two values of 'model'."]


def test_a_matrix_value_that_only_looks_like_a_known_one_is_pointed_out():
    matrix = "from/to,Heron,Stork.\nHeron,0,1\nStork,10,0"
    assert said(read([sample("demand"), RULE, matrix]), "'Stork' and 'Stork.'")


@pytest.mark.parametrize("typed", ["10004711.0", "1.0004711E+07", '"10,004,711"', "10.004.711", "10\xa0004\xa0711"])
def test_a_material_number_is_found_however_a_spreadsheet_writes_it(typed):
    times = "takt,60\nmodel,Roof\nlength,80\n10004711,50\n10004712,62"
    (order,) = instance([f"order,material,qty\nK1,{typed},2", times])["orders"]
    assert order["model"] == "10004711"


@pytest.mark.parametrize("typed", ["1.6", "1.0005E+03", "16.5"])
def test_a_name_with_a_fraction_is_no_whole_number(typed):
    times = "takt,60\nmodel,Roof\nlength,80\n1,50\n16,62\n1000,55"
    assert f"No table has times for '{typed}'" in refusal([f"order,model\nK1,{typed}", times])


def test_ids_that_a_spreadsheet_has_shortened_are_pointed_out():
    found = read(["order,model\n1.23457E+11,Heron\n123456789013,Stork", LINE])
    assert said(found, "cut digits", "'1.23457E+11'") and not said(found, "123456789013")


def test_a_total_under_the_ids_leaves_them_the_ids():
    found = read(["Beleg,Model,Qty\nB-11,Heron,2\nB-12,Stork,3\nB-13,Heron,1\nTotal,,6", LINE])
    assert quantities(found) == {"B-11": 2, "B-12": 3, "B-13": 1}


def test_a_due_time_may_have_its_unit_in_its_cell():
    assert dues(instance(["order,model,due\nA1,Heron,90 min\nA2,Stork,2 h", LINE])) == [
        "2031-05-06T07:30:00",
        "2031-05-06T08:00:00",
    ]


@pytest.mark.parametrize("header", ["order_id", "Order no.", "Order-No"])
@pytest.mark.parametrize("title", ["# Exported: 2031-05-05\n# Source: ERP", "Details,,Values"])
def test_a_list_below_another_table_may_have_titles(header, title):
    found = read(f"{LINE.decode()}\n{title}\n{header},model,qty\nA1,Heron,2\nA2,Stork,1")
    assert quantities(found) == {"A1": 2, "A2": 1}


@pytest.mark.parametrize("around", ["Plan for line 3,,,,,Week nineteen\n{}", "```csv\n{}```\n"])
def test_what_stands_round_a_plan_by_days_is_no_part_of_it(around):
    plan = sample("days-across").decode()
    assert instance([around.format(plan), LINE]) == instance([plan, LINE])


def test_the_row_of_lengths_is_found_behind_a_column_of_ids():
    line = instance("takt,60\nFrame,Order no,demand,model\n72,72,,length\n48,480017,3,Alder\n71,480018,3,Birch")
    assert line["stations"] == [{"name": "Frame", "length": 72}] and len(line["orders"]) == 2


def test_a_second_sheet_of_orders_is_not_quietly_added():
    header = ["order", "model", "qty"]
    book = workbook(Open=[header, ["A1", "Heron", 2]], Shipped=[header, ["A0", "Stork", 3]])
    assert said(read([book, LINE]), "'Shipped'", "was added", "`sheet`")
    assert quantities(read([book, LINE], sheet="Open")) == {"A1": 2}


def test_an_order_of_a_customer_called_total_is_no_total():
    orders = "Order,Customer,Model,Qty\nA1,Acme,Heron,2\nA2,Zed,Stork,3\nA3,Total Parts,Heron,5"
    assert quantities(read([orders, LINE])) == {"A1": 2, "A2": 3, "A3": 5}


def test_models_that_look_alike_stay_two_beside_a_list_that_names_one():
    times = "takt,60\nmodel,demand,Roof\nlength,,80\nab,2,50\nAB,1,62"
    line = instance([times, "order,model\nK1,ab"])
    assert [(model["name"], model["demand"]) for model in line["models"]] == [("ab", 1), ("AB", 1)]
    assert [order["id"] for order in line["orders"]] == ["K1"]
