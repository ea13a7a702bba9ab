"""Files as an ERP or an MES gives them: those in tests/data/inputs/erp, and others of each kind."""

from itertools import pairwise

import pytest

from app.formats.writing.line import export_line
from solver import Instance, evaluate, solve
from tests.support.lines import DATA, load
from tests.support.reading import dues, hint_in, instance, means, quantities, read, refusal, said, stations

ERP = DATA / "inputs" / "erp"
SET = {"launch_interval": 60, "length": 75}
TIMES, DEMAND, CLOCK = ((ERP / f"{name}.csv").read_text() for name in ("times", "demand", "clock"))


def file(name):
    return (ERP / name).read_bytes()


def test_an_order_or_a_demand_that_is_the_sum_of_the_others_stays():
    found = read([file("last-order-is-the-sum.csv"), TIMES])
    assert quantities(found) == {"K1": 1, "K2": 1, "K3": 1, "K4": 1, "K5": 4} and not found.warnings
    found = read(file("first-demand-is-the-sum.csv"))
    assert Instance.model_validate(found.request["instance"]).demands == [50, 20, 15, 10, 5] and not found.warnings


@pytest.mark.parametrize("form", ["csv", "xlsx"])
@pytest.mark.parametrize("name", ["export-sum.json", "export-id-length.json"])
def test_an_export_imports_back_equal(name, form):
    original = Instance.model_validate(load(ERP / name))
    assert Instance.model_validate(instance(export_line(original, form))) == original


def test_a_total_column_with_a_length():
    found = read(file("sum-column.csv"))
    assert stations(found.request["instance"]) == ["Weld", "Trim"] and said(found, "'Work content'", "total")


def test_a_price_is_no_time():
    found = read(file("price-column.csv"), length=75)
    assert stations(found.request["instance"]) == ["Doors"] and said(found, "'Price'", "feature")


def test_each_column_that_is_a_station_only_by_the_length_option_is_named():
    names = [f"Figure {letter}" for letter in "ABCDEFG"]
    found = read(f"model,demand,Weld (s),{','.join(names)}\nA,1,{'50,' * 7}50\n", **SET)
    (warning,) = found.warnings
    assert all(name in warning for name in names) and not read("model,demand,Weld (s)\nA,1,50\n", **SET).warnings
    assert (
        len(instance(f"model,demand,Frame,{names[-1]}\nA,1,50,50\n", column=hint_in(warning), **SET)["stations"]) == 1
    )


@pytest.mark.parametrize(
    "table",
    [
        file("plant-column.csv"),
        file("plant-column.csv").replace(b"plant", b"bukrs"),
        file("plant-column.csv").replace(b"plant", b"storage location").replace(b"000,", b"0,"),
        file("operation-numbers.csv"),
        "model,qty,task\nA,5,Cut\nA,5,Sew\n",
    ],
)
def test_a_list_without_times_is_refused(table):
    assert "no times" in refusal(table, horizon="open", **SET)


def test_the_operations_of_an_order_count_its_quantity_once():
    rows = "order,model,operation,qty,time\n1,A,Cut,5,50\n1,A,Sew,5,60\n2,A,Cut,5,50\n2,A,Sew,5,60\n"
    assert [(model["demand"], model["mean"]) for model in instance(rows, **SET)["models"]] == [(10, [50, 60])]


@pytest.mark.parametrize("column", [["Kind:model", "StationID:station"], []])
def test_numbered_stations_in_a_log(column):
    line = instance([file("station-log.csv"), DEMAND], column=column, **SET)
    assert stations(line) == ["1", "2"] and means(line) == {"A": [40, 50], "B": [30, 55]}


@pytest.mark.parametrize(
    ("header", "meaning"),
    [("Price", "time"), ("Total", "time"), ("Order no", "station"), ("Seats (s)", "feature"), ("Qty", "ignore")],
)
def test_the_users_word_wins(header, meaning):
    table = f"model,demand,Doors,Roof,{header}\nA,2,20,30,50\nB,1,30,30,60\n"
    (found,) = read(table, column=[f"{header}:{meaning}"], **SET).tables
    assert found["columns"][-1]["meaning"] == meaning.replace("station", "time")
    assert "You said so" in found["columns"][-1]["reason"]


def test_steps_without_stations_become_stations():
    found = read([file("steps.csv"), DEMAND], launch_interval=6, length=8)
    assert stations(found.request["instance"]) == ["Unpack", "Assemble"] and said(found, "step_name")
    assert means(found.request["instance"]) == {"A": [4, 5], "B": [6, 3]}


@pytest.mark.parametrize(
    ("header", "minutes"),
    [
        ("run_hours_per_unit", 108),
        ("Machine hours", 108),
        ("TimeInSeconds", 0.03),
        ("std_time_sec_per_piece", 0.03),
        ("duration_ms", 0.00003),
        ("time h", 108),
        ("Time [h/100 pcs]", 1.08),
        ("time (avg, hours)", 108),
        ("Time (observed)", 1.8),
        ("Min time", 1.8),
        ("time (1/100 min)", 0.018),
        ("工时小时", 108),
    ],
)
def test_a_unit_is_found_among_a_headers_words(header, minutes):
    table = file("unit-in-a-word.csv").decode().replace("run_hours_per_unit", f'"{header}"')
    for column in ([], [f"{header}:time"]):
        assert means(instance([table, DEMAND], length=4, column=column))["A"] == [pytest.approx(minutes)]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("run_hours_per_unit", "time (jiffies)"),
        ("run_hours_per_unit", "time_in_jiffies"),
        ("run_hours_per_unit", "run_weeks_per_unit"),
        ("run_hours_per_unit", "hours per batch"),
        ("run_hours_per_unit", "Time per lot"),
        ("takt (min)", "takt (beats)"),
        ("takt (min),3", "takt,3,beats"),
    ],
)
def test_a_unit_that_is_not_understood_is_refused_once(old, new):
    message = refusal([file("unit-in-a-word.csv").decode().replace(old, new), DEMAND], length=4)
    assert "no unit of time" in message and "\n" not in message


@pytest.mark.parametrize(
    "header", ["Daily demand", "Demand per day", "qty_ordered", "Planned units", "Tagesbedarf", "Demanda diaria"]
)
def test_a_header_is_known_by_its_words(header):
    line = instance(f"takt,60\nVehicle model,{header},Doors\nlength,,75\nA,2,52\nB,1,64\n")
    assert Instance.model_validate(line).demands == [2, 1] and stations(line) == ["Doors"]


def test_a_due_time_with_a_unit_counts_from_the_first_launch():
    assert dues(instance(file("due-in-minutes.csv"))) == [2, 4, 5, 3]
    assert dues(instance([CLOCK, "order,model,due (h)\nK1,A,1.5\n"])) == ["2031-05-06T07:30:00"]
    assert "'due (CW)'" in refusal([CLOCK, "order,model,due (CW)\nK1,A,19\n"])


def test_excels_day_numbers():
    found = read([file("due-as-serial.csv"), CLOCK])
    assert dues(found.request["instance"]) == ["2031-05-06", "2031-05-07"] and said(found, "'due'", "day numbers")
    assert dues(instance([CLOCK, "order,model,due\nK1,A,47974.5\nK2,A,2\n"])) == ["2031-05-06T12:00:00", 2]
    assert said(read([file("due-as-serial.csv"), TIMES]), "'due'", "left out")


def test_months_by_name():
    assert dues(instance([file("due-with-month.csv"), CLOCK])) == ["2031-05-07", "2031-05-06"]


@pytest.mark.parametrize(
    ("text", "due"),
    [
        ("Oct 7, 2031", "2031-10-07"),
        ("Tue, 7 October 2031 6:30 PM", "2031-10-07T18:30:00"),
        ("07OCT2031", "2031-10-07"),
        ("7. März 2032", "2032-03-07"),
        ("7 de diciembre de 2031", "2031-12-07"),
        ("2031-Oct-07", "2031-10-07"),
        ("00.00.0000", None),
    ],
)
def test_other_ways_to_write_a_date(text, due):
    assert dues(instance([CLOCK, f'order,model,due\nK1,A,"{text}"\n'])) == [due]


def test_delivered_units_closed_orders_and_several_lines():
    found = read([file("delivered.csv"), TIMES])
    assert quantities(found) == {"7002": 2, "7003": 4}
    assert said(found, "closed", "'7001'") and said(found, "delivered", "'7002'") and said(found, "where=", "'L2'")
    found = read([file("delivered.csv"), TIMES], where=["Production Line:L1"])
    assert quantities(found) == {"7002": 2} and not said(found, "where=")
    assert (found.tables[0]["rows_read"], found.tables[0]["rows_left_out"]) == (1, 2)


@pytest.mark.parametrize(
    ("columns", "first", "second", "left"),
    [
        ("qty,Qty shipped", "3,3", "3,1", {"K2": 2}),
        ("Open qty,Delivered qty", "3,3", "2,1", {"K1": 3, "K2": 2}),
        ("Auftragsmenge,Gelieferte Menge", "3,4", "3,", {"K2": 3}),
        ("qty,Status", "3,Cancelled", "3,Partially delivered", {"K2": 3}),
        ("qty,Status", "3,REL CNF", "3,REL PCNF PDLV", {"K2": 3}),
        ("qty,Order state", "3,Reported as finished", "3,Released", {"K2": 3}),
        ("qty,Deletion flag", "3,X", "3,", {"K2": 3}),
        ("qty,Delivered", "3,yes", "3,no", {"K2": 3}),
        ("qty,Confirmed Yield", "3,3", "3,1", {"K2": 2}),
        ("qty,Material status", "3,complete", "3,missing", {"K1": 3, "K2": 3}),
    ],
)
def test_what_is_built_already(columns, first, second, left):
    assert quantities(read([TIMES, f"order,model,{columns}\nK1,A,{first}\nK2,B,{second}\n"])) == left


LINES = "order,model,Line,Start: plan\nK1,A,01,06:00\nK2,B,02,06:00\nK3,A,03,14:00\n"


@pytest.mark.parametrize(
    ("where", "orders"),
    [(["line:1", "Line:03"], ["K1", "K3"]), (["Line:1", "Line:3", "Start: plan:06:00"], ["K1"]), (["model:b"], ["K2"])],
)
def test_values_of_one_header_are_alternatives(where, orders):
    assert list(quantities(read([TIMES, LINES], where=where))) == orders


def test_a_where_that_finds_nothing_is_refused():
    assert "has no 'L1', which `where` names. It has '01', '02', '03'" in refusal([TIMES, LINES], where=["Line:L1"])
    assert "No table has the column 'Plant'" in refusal([TIMES, LINES], where=["Plant:1"])


@pytest.mark.parametrize("units", [",,PC,", ",,-,", "[-],[-],[pcs],[dd.mm.yyyy]", "text,text,EA,date"])
def test_a_row_of_units_in_an_order_list(units):
    found = read([CLOCK, f"order,model,qty,due\n{units}\nK1,A,2,06.05.2031\n"])
    assert quantities(found) == {"K1": 2} and not found.warnings


def test_two_people_at_a_station():
    line = Instance.model_validate(instance([file("operators.csv"), DEMAND], length=75))
    assert [(station.name, station.operators) for station in line.stations] == [("Doors", 2), ("Seats", 1)]
    table = "takt,60\nstation,length,Crew,A,B\nDoors,75,2,104,120\n"
    assert instance([table, DEMAND], column=["Crew:operators"])["stations"][0]["operators"] == 2


MATRIX = file("changeover-matrix.csv").decode()


@pytest.mark.parametrize(
    "files",
    [
        MATRIX,
        MATRIX.replace("from/to", ""),
        MATRIX.replace("\n\n", "\n"),
        MATRIX.replace("from/to", "To \\ From").replace("0,1\n", "-,10\n").replace("10,0", "1,-"),
        MATRIX.split("\n\n")[::-1],
        MATRIX.split("\n\n")[1:],
    ],
)
def test_a_changeover_matrix(files):
    line = Instance.model_validate(instance(files, horizon="open"))
    assert [evaluate(line, list(sequence)).cost for sequence in ("AABB", "BBAA")] == [1, 10]


def test_an_order_stays_together():
    orders = solve(Instance.model_validate(instance(file("orders-together.csv")))).orders
    assert sum(one != other for one, other in pairwise(orders)) == 2


def test_run_limits_for_one_colour():
    result = solve(Instance.model_validate(instance(file("run-of-one-colour.csv"))))
    assert "".join(result.sequence) == "B" * 4 + "A" * 12 + "B" * 4


def test_something_else_beside_the_table():
    found = read(file("side-notes.csv"))
    assert quantities(found) == {"K1": 2, "K2": 1} and said(found, "Column F", "'remember'")
    found = read(file("unrelated-sheet.xlsx"))
    assert means(found.request["instance"]) == {"A": [52], "B": [64]} and said(found, "'machines'")


@pytest.mark.parametrize(
    ("orders", "warning"),
    [
        ("order,model,qty,,Legend\nK1,A,2,,red is urgent\nK2,B,1\n,,,,blue is not\n", "row 4"),
        ("order,model,qty,,Model,Qty\nK1,A,2,,all,3\nK2,B,1\n", "stands beside"),
        (",order,model,qty\n0,K1,A,2\n1,K2,B,1\n", "column A has no header"),
        ("order,model,qty\nK1,A,2\nK2,B,1\n\nPrinted by,MILLER\n", "'Printed by'"),
        ("order,model,qty\nK1,A,2\nK2,B,1\nApproved by,MILLER\nDate,2031-05-06\n", "'Approved by'"),
        ("order,model,qty\nK1,A,2\nK2,B,1\n\nMaterial,Component,Qty\nA,Wheel,4\nA,Seat,5\n", "'Material'"),
        ("order,model,qty\nK1,A,2\nK2,B,1\n\nOrder,Comment,Due date\nK1,rush,2\n", "'Order'"),
        ("order,model,qty\nK1,A,2\nK2,B,1\n\nSupplier,Phone\nAcme,5551\nZenith,5552\n", "'Supplier'"),
        ("order,model,qty\nK1,A,2\nK2,B,1\n\nItem,Qty\nBolt,900\nNut,800\n\n" + TIMES, "'Item'"),
    ],
)
def test_other_things_beside_an_order_list(orders, warning):
    found = read([orders] if TIMES in orders else [orders, TIMES])
    assert quantities(found) == {"K1": 2, "K2": 1} and said(found, warning)
    assert list(means(found.request["instance"])) == ["A", "B"]


def test_a_log_row_without_an_end():
    found = read([file("unfinished-step.csv"), DEMAND], length=75)
    assert means(found.request["instance"]) == {"A": [52], "B": [61]} and said(found, "row 6", "left out")


@pytest.mark.parametrize(
    ("name", "header", "more", "models"),
    [
        ("blank-corner.csv", "'M1', 'M2'", "model,demand\nJob1,1\nJob2,1\n", ["Job1", "Job2"]),
        ("date-in-a-cell.xlsx", "'DAY', 'PRODUCTION NO', 'ITEMCODE'", TIMES, ["A", "B"]),
    ],
)
def test_a_hint_helps_when_it_is_followed(name, header, more, models):
    message = refusal(file(name))
    assert f"Row 1 has {header}" in message
    assert "No header row" not in refusal(file(name), column=hint_in(message))
    assert list(means(instance([file(name), more], column=hint_in(message), **SET))) == models


@pytest.mark.parametrize(
    "files",
    [
        [TIMES, "order,model,qty\nK1,A,two\n"],
        [TIMES, "spacing,roof,at most,1,in any,2\norder,model,qty,roof\nK1,A,x,yes\nK2,B,1,no\n"],
        [TIMES.replace("takt", "tackt"), DEMAND],
        [TIMES.replace("60", "sixty") + "\ntakt,60\n", DEMAND],
        [TIMES, "changeover,model,cost,much\npair,A,B,5\n" + DEMAND],
        [TIMES, "Wyrób,Ilość\nX,2\nY,1\n"],
        [DEMAND, "takt,60\nmodel,station,remark\nA,Doors,slow\n"],
    ],
)
def test_a_first_error_brings_no_false_ones(files):
    assert "\n" not in refusal(files)


def test_the_mix_format():
    line = instance(file("line.mix"))
    assert [(model["demand"], model["mean"]) for model in line["models"]] == [(2, [90, 97]), (1, [95, 81])]
    assert (line["launch_interval"], [station["length"] for station in line["stations"]]) == (90, [110, 110])
    assert "a .mix file of 2 models" in refusal(file("line.mix").replace(b"97 81", b"97"))


def test_dates_and_times_in_each_kind_of_workbook():
    assert dues(instance(file("due-with-locale.xls")))[0] == "2031-05-06T06:01:00"
    assert means(instance(file("study.ods"))) == {"Sedan": [48]}
    assert means(instance(file("format-33.xlsx")))["Sedan"] == [52, 61]


HTML = file("web-archive.xls").decode().partition("<html>")[2]


@pytest.mark.parametrize(
    "data",
    [
        file("web-archive.xls"),
        file("ruled-list.txt"),
        f"<!DOCTYPE html><html><head><title>x</title><style>td {{}}</style></head>{HTML}",
        HTML.replace("</td>", "").replace("</tr>", "").replace(">52", "><nobr>&nbsp;52</nobr>").encode("utf-16"),
        HTML.replace("<td>length</td><td></td>", "<td colspan=2>length</td>"),
        file("web-archive.xls")
        .replace(b'"utf-8"', b'"utf-8"\nContent-Transfer-Encoding: quoted-printable')
        .replace(b"Sedan", b"Se=\ndan"),
    ],
)
def test_saps_exports(data):
    found = read(data)
    models = [(model["name"], model["demand"], model["mean"]) for model in found.request["instance"]["models"]]
    assert models == [("Sedan", 5, [52]), ("Estate", 3, [57])] and not found.warnings


def test_a_ruled_list_of_several_pages_with_totals():
    rule, header = "-" * 24 + "\n", "| |Order|Material|Qty |\n"
    pages = ["| |K1   |A       |   2|\n| |K2   |A       |   1|\n|*|     |        |   3|\n", "| |K3   |B       |   4|\n"]
    text = "".join(f"06.05.2031 Orders {at}\n{rule}{header}{rule}{page}{rule}" for at, page in enumerate(pages, 1))
    assert quantities(read([text, TIMES])) == {"K1": 2, "K2": 1, "K3": 4}


@pytest.mark.parametrize("lengths", ["", "length,,75,,Early,8\n"])
def test_a_table_at_the_side_gives_no_station(lengths):
    found = read(f"model,demand,Doors,,Shift,Hours\n{lengths}A,1,50,,Late,8\nB,2,60,,Night,8\n", **SET)
    assert stations(found.request["instance"]) == ["Doors"] and said(found, "'Hours'", "beside")


@pytest.mark.parametrize("header", ["Seats UPH", "Seats units per hour", "Seats (pcs/h)"])
def test_a_rate_is_no_time(header):
    assert "no unit of time" in refusal(f"takt,60\nmodel,demand,{header}\nlength,,75\nA,1,70\n")


@pytest.mark.parametrize("orders", ["order,model,Qty (thousands)\nK1,A,2\n", "order,model,Qty,UoM\nK1,A,2,Dozen\n"])
def test_a_quantity_in_multiples_is_refused(orders):
    assert "in single units" in refusal([TIMES, orders])


def test_a_time_is_for_its_base_quantity():
    routing = "takt (s),60\nMaterial,Work center,Base quantity,Time,Unit\nA,Doors,2,1.8,MIN\nB,Doors,1,1,MIN\n"
    assert means(instance([routing, DEMAND], length=75)) == {"A": [54], "B": [60]}


def test_of_two_quantities_the_hint_keeps_the_open_one():
    files = [TIMES, "Order,Material,Ordered qty,Open qty\nK1,A,5,3\n"]
    assert quantities(read(files, column=hint_in(refusal(files)))) == {"K1": 3}


def test_units_beyond_the_order_list_are_counted_in_a_warning():
    found = read([TIMES, "order,model,qty\nK1,A,2\n", "Material,Quantity\nA,30\nB,20\n"])
    assert said(found, "'A', 'B'", "48 more units")


@pytest.mark.parametrize("typed", ["DOORS", "Ｄｏｏｒｓ"])
def test_two_spellings_of_a_station_in_a_routing_are_one_station(typed):
    routing = file("operators.csv").decode()
    found = read([routing.replace("B,Doors", f"B,{typed}"), DEMAND], length=75)
    assert found.request["instance"] == instance([routing, DEMAND], length=75)
    assert said(found, "row 4", f"'{typed}' was read as 'Doors'")
    apart = read([routing.replace("B,Doors", f'B,"""{typed}"""'), DEMAND], length=75)
    assert len(apart.request["instance"]["stations"]) == 3 and said(apart, "count as two")
