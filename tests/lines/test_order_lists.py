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


def test_a_line_keeps_how_its_dates_are_written(inline):
    line = SavedLine(inline, PLANT, columns={"dates": "month_first"})
    send(line, "Order,Model,Due\nA1,Heron,05/07/2031")
    assert line.book()["A1"]["due"] == "2031-05-07"
    send(line, "Order,Model,Due\nA1,Heron,05/07/2031", dates="day_first")
    assert line.book()["A1"]["due"] == "2031-07-05"


def test_a_list_without_ids_says_what_follows(inline):
    (warning,) = send(SavedLine(inline, PLANT), "Model,Qty\nHeron,2")["warnings"]
    assert "no order ids" in warning and "planned again" in warning


USUAL = "Order,Model,Qty,Due date,Colour,Customer\nA1,Heron,2,2031-05-06,red,Ana\n"
BATCHED = PLANT | {"rules": [{"type": "changeover", "feature": name, "cost": 1} for name in ("colour", "trim")]}


@pytest.mark.parametrize(
    ("header", "row", "what"),
    [
        ("Order,Model,Qty,Wanted,Colour,Customer", "2,2031-05-06,red,Ana", "lacks the column 'Due date'"),
        ("Order,Model,Qty,Due date,Shade,Customer", "2,2031-05-06,red,Ana", "lacks the column 'Colour'"),
        ("Order,Model,Qty,Due date,Colour,Customer,Delivered", "2,2031-05-06,red,Ana,1", "'Delivered' is new"),
        ("Order,Model,Qty,Due date,Colour,Customer,Trim", "2,2031-05-06,red,Ana,oak", "'Trim' is new"),
        ("Order,Model,Qty,Due date,Colour,Customer,Kit", "2,2031-05-06,red,Ana,2031-05-05", "'Kit' is new"),
    ],
)
def test_a_strict_list_that_differs_changes_nothing(inline, header, row, what):
    line, changed = SavedLine(inline, BATCHED), f"{header}\nA2,Stork,{row}"
    send(line, USUAL, strict=True)
    before = line.get()
    for dry_run in (True, False):
        refusal = send(line, changed, 409, strict=True, dry_run=dry_run)
        assert refusal["code"] == "list_differs" and what in refusal["detail"]
    assert what in send(line, changed, dry_run=True)["warnings"][0] and line.get() == before
    assert what in send(line, changed)["warnings"][0] and list(line.book(state="open")) == ["A2"]
    assert send(line, changed, strict=True)["unchanged"] == 1


def test_a_strict_list_that_takes_in_another_line_is_refused(inline):
    line = SavedLine(inline, PLANT)
    send(line, "Order,Model\nA1,Heron", strict=True)
    both = "Order,Model,Production line\nA1,Heron,L1\nA2,Stork,L2"
    assert "'Production line' is new" in send(line, both, 409, strict=True)["detail"]
    assert "`where=Production line:L1`" in send(line, both, dry_run=True)["tables"][0]["columns"][2]["reason"]


@pytest.mark.parametrize(("role", "left"), [("open_quantity", 6), ("whole_quantity", 2)])
@pytest.mark.parametrize("header", ["Net requirement", "Qty due"])
def test_a_quantity_that_falls_with_the_launches_is_asked_about(inline, header, role, left):
    line = SavedLine(inline, PLANT)
    first, second = (f"Order,Model,{header}\nA1,Heron,{units}" for units in (10, 6))
    send(line, first, strict=True, column=f"{header}:demand")
    launch_first(line, 4)
    assert f"`column={header}:{role}`" in send(line, second, 409, strict=True)["detail"]
    assert f"`column={header}:{role}`" in send(line, second, dry_run=True)["warnings"][0]
    assert send(line, second, strict=True, column=f"{header}:{role}")["tables"][0]["columns"][2]["meaning"] == role
    assert send(line, second, strict=True)["warnings"] == [] and open_units(line) == {"Heron": left}


def test_a_started_order_may_be_cut_under_a_usual_header(inline):
    line = SavedLine(inline, PLANT)
    send(line, "Order,Model,Qty\nA1,Heron,10", strict=True)
    launch_first(line, 4)
    (warning,) = send(line, "Order,Model,Qty\nA1,Heron,7", strict=True)["warnings"]
    assert "'Qty' has fallen for 'A1'" in warning and open_units(line) == {"Heron": 3}


def test_a_quantity_to_produce_can_be_said_to_be_whole(inline):
    line = SavedLine(inline, PLANT)
    reply = send(line, "Order,Model,Quantity To Produce\nA1,Heron,10")
    assert "still open" in reply["tables"][0]["columns"][2]["reason"]
    launch_first(line, 4)
    send(line, "Order,Model,Quantity To Produce\nA1,Heron,7", column="Quantity To Produce:whole_quantity")
    assert open_units(line) == {"Heron": 3}


def test_a_strict_list_may_differ_in_what_decides_nothing(inline):
    line = SavedLine(inline, BATCHED)
    send(line, USUAL, strict=True)
    line.post("/orders?strict=true", {"orders": [{"id": "J1", "model": "Stork"}]})
    assert (
        "read as `feature`, and was read as `due`"
        in send(line, USUAL, 409, strict=True, column="Due date:feature")["detail"]
    )
    send(line, "Remark,CUSTOMER,Colour,Due date,Qty,Model,Order\nCall first,,red,,3,Stork,A2", strict=True)
    assert open_units(line) == {"Stork": 3}


def test_a_line_remembers_what_a_column_was_said_to_be(inline):
    line, orders = SavedLine(inline, PLANT), sample("not-before")

    def dates():
        return [name for name in ("earliest", "latest", "due") if line.book()["A1"][name]]

    send(line, orders, column="Kit ready:due", dry_run=True)
    assert "looks like dates" in send(line, orders)["warnings"][0] and dates() == []
    send(line, orders, column="Kit ready:earliest")
    assert send(line, orders, strict=True)["warnings"] == [] and dates() == ["earliest"]
    send(line, sample("orders"))
    send(line, orders)
    assert dates() == ["earliest"]
    line.save(columns={"column": ["kit ready:latest"]})
    send(line, orders)
    assert dates() == ["latest"]


@pytest.mark.parametrize("seed", range(12))
def test_a_week_of_changing_lists_plans_no_unit_twice_and_loses_none(inline, seed):
    """The ERP lists an order's lines until some night after they are built.

    Without line numbers, a new line cannot be told from a started one that is cancelled in the same night: it could be
    that line with a new date. So only lists with numbers have that case.
    """
    draw, line, erp, made = random.Random(seed), SavedLine(inline, PLANT), [], Counter()
    key = ["Order", "Work order", "Reference", "Beleg", "Nalog_ID", "Kennung"][seed % 6]
    headers = [key, "Model", "Qty", "Due", "Colour", "State", *["Line no"] * (seed % 2)]
    draw.shuffle(headers)

    def add(order):
        made[order] += 1
        model, day = draw.choice(["Heron", "Stork"]), 6 + made[order]
        fields = [order, model, draw.randint(1, 4), f"2031-05-{day:02}", draw.choice(["red", "blue"])]
        erp.append(
            dict(zip([key, "Model", "Qty", "Due", "Colour"], fields, strict=True))
            | {"Line no": 10 * made[order], "gone": 0}
        )

    for day in range(5, 12):
        for _ in range(draw.randint(2, 4)):
            add(f"W{len(made) + 4700}")
        unfinished = sorted({row[key] for row in erp if row["gone"] < row["Qty"]})
        grown = [order for order in unfinished if day > 5 and draw.random() < 0.4]
        for order in grown:
            add(order)
        for row in erp:
            row["Qty"] += row["gone"] < row["Qty"] and draw.random() < 0.2
            row["State"] = "Started" if row["gone"] else draw.choice(["Planned", "Released"])
        erp[:] = [
            row
            for row in erp
            if draw.random() > (0.6 if row["gone"] == row["Qty"] else 0.05)
            or (0 < row["gone"] < row["Qty"] and row[key] in grown and "Line no" not in headers)
        ]
        draw.shuffle(erp)
        send(
            line,
            "\n".join(",".join(str(row[name]) for name in headers) for row in [{name: name for name in headers}, *erp]),
            strict=True,
        )
        book = {(name.partition("/")[0], one["due"]): one for name, one in line.book(state="open").items()}
        wanted = {(row[key], row["Due"]): row["Qty"] - row["gone"] for row in erp if row["gone"] < row["Qty"]}
        assert {name: one["quantity"] - one["launched"] for name, one in book.items()} == wanted
        units = [row for row in erp for _ in range(row["Qty"] - row["gone"])]
        going = draw.sample(units, min(8, len(units)))
        for row in going:
            row["gone"] += 1
        line.launch(*[(book[row[key], row["Due"]]["id"], f"{6 + at:02}:00") for at, row in enumerate(going)], day=day)


TWO_DAYS = "Order,Model,Qty,Due\nA,Heron,3,2031-05-06\nA,Heron,4,2031-05-07"


@pytest.mark.parametrize(
    ("first", "second", "left"),
    [
        (TWO_DAYS, "A,Heron,3,2031-05-08\nA,Heron,4,2031-05-09", 4),
        (TWO_DAYS, "A,Heron,3,2031-05-07\nA,Heron,4,2031-05-08", 4),
        (TWO_DAYS, "A,Heron,4,2031-05-06", 4),
        (TWO_DAYS, "A,Heron,7,2031-05-07", 7),
        (TWO_DAYS, "A,Heron,4,2031-05-07\nA,Heron,3,2031-05-09", 7),
        (TWO_DAYS, "A,Heron,5,2031-05-06\nA,Heron,4,2031-05-07", 6),
        ("Order,Model,Qty,Colour\nA,Heron,3,red\nA,Heron,3,blue", "A,Heron,3,blue\nA,Heron,3,green", 6),
    ],
)
def test_where_the_launches_stay_is_said_to_be_a_guess(inline, first, second, left):
    line = SavedLine(inline, BATCHED)
    send(line, first)
    launch_first(line, 3)
    warnings = send(line, f"{first.splitlines()[0]}\n{second}", strict=True)["warnings"]
    assert open_units(line) == {"Heron": left} and any("is a guess" in one for one in warnings)


def test_ids_that_lose_their_zeros_or_case_keep_their_launches(inline):
    line = SavedLine(inline, PLANT)
    send(line, "Order,Model,Qty\n000451,Heron,5\nwx9,Stork,2\n000452,Stork,1")
    line.launch(("000451", "06:00"), ("wx9", "07:00"), ("000452", "08:00"))
    (warning,) = send(line, "Order,Model,Qty\n451,Heron,5\nWX9,Stork,2\n452,Stork,1\n453,Heron,1")["warnings"]
    assert open_units(line) == {"Heron": 5, "Stork": 1} and "'000452'" in warning
    assert list(line.book(state="open")) == ["000451", "wx9", "453"]


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("7003", "7003.0"),
        ("7003.0", "7003"),
        ("7003", '"7,003"'),
        ("7003", "7.003E+03"),
        ("7003", '="7003"'),
        ("7003", "'7003"),
    ],
)
@pytest.mark.parametrize("quantity", [1, 2])
def test_an_id_that_is_written_as_a_number_keeps_its_launches(inline, first, second, quantity):
    line = SavedLine(inline, PLANT)
    send(line, f"Order,Model,Qty\n{first},Heron,{quantity}\nK2,Stork,1")
    line.launch((first, "06:00"))
    (warning,) = send(line, f"Order,Model,Qty\n{second},Heron,{quantity}\nK2,Stork,1")["warnings"]
    assert open_units(line) == Counter(Heron=quantity - 1, Stork=1) and f"became '{first}'" in warning


def test_ids_that_have_lost_digits_are_refused(inline):
    line = SavedLine(inline, PLANT)
    send(line, "Order,Model\n450001234567,Heron")
    assert "cut digits" in send(line, "Order,Model\n4.50001E+11,Heron", 422)["detail"][0]["msg"]
    assert list(line.book()) == ["450001234567"]


def test_units_that_came_off_twice_come_back_with_the_answer(inline):
    line = SavedLine(inline, PLANT)
    send(line, "Order,Model,Qty\nA1,Heron,10")
    launch_first(line, 6)
    assert "`column=Qty:open_quantity`" in send(line, "Order,Model,Qty\nA1,Heron,4")["warnings"][0]
    send(line, "Order,Model,Qty\nA1,Heron,4", column="Qty:open_quantity")
    assert open_units(line) == {"Heron": 4}


def test_an_order_that_was_cut_in_a_list_of_open_units_stays_cut(inline):
    line = SavedLine(inline, PLANT)
    send(line, "Order,Model,Open qty\nA1,Heron,10")
    launch_first(line, 4)
    send(line, "Order,Model,Open qty\nA1,Heron,2")
    line.launch(("A1", "11:00"), ("A1", "12:00"))
    send(line, "Order,Model,Open qty\nA1,Heron,2")
    assert not open_units(line)


@pytest.mark.parametrize("seed", range(6))
def test_a_week_of_open_quantities_with_holds_plans_no_unit_twice_and_loses_none(inline, seed):
    """The ERP books launched units some nights later. An order may be on hold, or missing, for a night."""
    draw, line = random.Random(seed), SavedLine(inline, PLANT)
    ordered, gone, booked = {f"K{number}": draw.randint(3, 12) for number in range(5)}, Counter(), Counter()
    for day in range(5, 12):
        states = {name: draw.choice(["Released"] * 3 + ["On hold", None]) for name in ordered}
        for name in ordered:
            booked[name] = draw.randint(booked[name], gone[name])
        rows = [f"{name},Heron,{ordered[name] - booked[name]},{state}" for name, state in states.items() if state]
        send(line, "\n".join(["Order,Model,Open qty,Status", "Z,Stork,1,Released", *rows]), strict=True)
        left = +Counter({name: ordered[name] - gone[name] for name in ordered if states[name] == "Released"})
        book = line.book(state="open")
        assert {name: one["quantity"] - one["launched"] for name, one in book.items()} == left | Counter(Z=1)
        if going := draw.sample(list(left.elements()), min(6, left.total())):
            gone.update(going)
            line.launch(*[(name, f"{6 + at:02}:00") for at, name in enumerate(going)], day=day)
