"""The shapes that plants' tables have."""

import json
import random
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app.errors import InvalidInputError
from app.formats.writing.line import export_line
from solver import Instance, evaluate
from tests.support.plant import PLANT, TIMES
from tests.support.reading import instance, read, refusal

REFERENCE = (PLANT / "reference.csv").read_text()
ROUTING = (PLANT / "routing.csv").read_text()
EMPTY = (PLANT / "empty-line.csv").read_text()
SETTINGS = "takt,60\nhorizon,open\n"
STATIONS = "station,length\nFrame,72\nWiring,76\n"
DEMANDS = "model,demand\nAlder,3\nBirch,3\n"
MATRIX = "model,Frame,Wiring\nAlder,48,68\nBirch,71,50\n"
UNITS = "order,model\n" + "".join(f"K{at},{model}\n" for at, model in enumerate(["Alder", "Birch"] * 3))


def is_reference(line):
    assert [model["mean"] for model in line["models"]] == TIMES
    assert [station["name"] for station in line["stations"]] == ["Frame", "Wiring"]
    assert evaluate(Instance.model_validate(line), ["Birch", "Alder"] * 3).cost == pytest.approx(
        evaluate(Instance.model_validate(instance(REFERENCE)), ["Birch", "Alder"] * 3).cost
    )
    return True


SHAPES = {
    "four files": [SETTINGS, STATIONS, DEMANDS, MATRIX],
    "the same backwards": [MATRIX, DEMANDS, STATIONS, SETTINGS],
    "tables one below the other": "\n".join([SETTINGS, STATIONS, DEMANDS, MATRIX]),
    "settings last": "\n".join([STATIONS, UNITS, ROUTING, SETTINGS]),
    "tables with no gap": SETTINGS + STATIONS + UNITS + ROUTING,
    "a matrix with an empty corner": [SETTINGS, STATIONS, DEMANDS, MATRIX.replace("model", "")],
    "the other way round": [SETTINGS, STATIONS, UNITS, ",Alder,Birch\nFrame,48,71\nWiring,68,50\n"],
    "settings under a header": [
        "Parameter,Value,Unit\nTakt,1,min\nHorizon,open\ntime unit,s",
        STATIONS,
        DEMANDS,
        MATRIX,
    ],
    "settings across": ["takt,horizon\n60,open\n", STATIONS, DEMANDS, MATRIX],
    "pasted cells": REFERENCE.replace(",", "\t"),
    "a yamazumi": SETTINGS + "station,length,task,Alder,Birch\ndemand,,,3,3\nFrame,72,Clamp,30,30\n,,Feet,18,\n"
    ",,Castors,,41\nWiring,76,Loom,68,50\n",
    "tasks marked by model": [
        EMPTY,
        "station,task,time,Alder,Birch\nFrame,Clamp,30,x,x\nFrame,Feet,18,x,\nFrame,Castors,41,,x\n"
        "Wiring,Loom,50,x,x\nWiring,Clips,18,x,\n",
    ],
    "merged cells": [EMPTY, ROUTING.replace("Alder,Frame,Fit", ",,Fit").replace("Birch,Wiring", ",Wiring")],
    "work for all models": [
        EMPTY,
        ROUTING.replace("Birch,Frame,Clamp rails,30\n", "").replace("Alder,Frame,Clamp", "all,Frame,Clamp"),
    ],
    "operations with a column for each station": [
        EMPTY,
        "model,operation,Frame,Wiring\nAlder,Clamp,30,\nAlder,Feet,18,68\nBirch,All of it,71,50\n",
    ],
    "a unit for each operation": [
        EMPTY.replace("takt", "takt (s)"),
        "model,station,operation,time,unit\nAlder,Frame,a,0.5,MIN\nAlder,Frame,b,18,S\nAlder,Wiring,c,68,s\n"
        "Birch,Frame,a,71,s\nBirch,Wiring,c,50,s\n",
    ],
    "names in another case": [SETTINGS, STATIONS, DEMANDS, ROUTING.replace("Alder", "ALDER").replace("Frame", "frame")],
    "units without ids": [SETTINGS, STATIONS, MATRIX, "model,colour\n" + "Alder,teal\nBirch,sand\n" * 3],
    "beside JSON": [json.dumps(instance(REFERENCE.replace("48", "1"))), ROUTING],
    "lengths in takts": REFERENCE.replace("length,,72,76", "length (takts),,1.2,1.2666666666666667"),
    "a title with the unit": "takt (s),60\nhorizon,open\nTimes in minutes\nmodel,demand,Frame,Wiring\nlength,,72,76\n"
    f"Alder,3,0.8,{68 / 60}\nBirch,3,{71 / 60},{50 / 60}\n",
}


@pytest.mark.parametrize("shape", SHAPES)
def test_the_reference_line_in_another_shape(shape):
    found = read(SHAPES[shape])
    line = found.request["instance"]
    for model in line["models"]:
        model["mean"] = [round(mean, 9) for mean in model["mean"]]
    assert is_reference(line) and found.warnings == []


@pytest.mark.parametrize(
    ("orders", "routing"),
    [
        ("Auftrag;Materialnummer;Auftragsmenge", "Material;Arbeitsplatz;Vorgang;Vorgabezeit"),
        ("N° de commande;Référence;Quantité", "Article;Poste de travail;Opération;Durée"),
        ("Pedido;Código de producto;Cantidad", "Producto;Estación;Operación;Tiempo"),
        ("Ordem de produção;Produto;Quantidade", "Produto;Posto;Operação;Tempo padrão"),
        ("Sipariş No;Ürün Kodu;Miktar", "ÜRÜN;İSTASYON;İşlem;Süre"),
        ("订单号;物料编码;数量", "型号;工位;工序;标准工时"),
        ("注文番号;品番;台数", "機種;工程;作業内容;標準時間"),
        ("주문번호;품목코드;수량", "모델;공정;작업;표준시간"),
        ("Work Order #;Part Number;Qty", "PART_NO;WORK_CENTER;OP_NO;RUN_TIME"),
    ],
)
def test_headers_in_other_languages(orders, routing):
    files = [
        SETTINGS,
        STATIONS,
        f"{orders}\nK1;Alder;3\nK2;Birch;3\n",
        routing + ROUTING[ROUTING.index("\n") :].replace(",", ";"),
    ]
    assert is_reference(line := instance(files)) and [order["id"] for order in line["orders"]] == ["K1", "K2"]


@pytest.mark.parametrize(
    "table",
    [
        REFERENCE + "Razem,6,119,118\n",
        REFERENCE + "Razem,,119,118\n",
        REFERENCE + "Razem,6,357,354\n",
        REFERENCE + "Razem,6\n",
        REFERENCE + ",6,119,118\n",
        REFERENCE + "Średnia,,59.5,59\n",
        REFERENCE.replace("Alder", "Yhteensä,6,119,118\nAlder"),
        SETTINGS + "model,demand,Frame,Wiring,Razem\nlength,,72,76\nAlder,3,48,68,116\nBirch,3,71,50,121\n",
        SETTINGS + "model,demand,Razem,Frame,Wiring\nlength,,148,72,76\nAlder,3,116,48,68\nBirch,3,121,71,50\n",
        SETTINGS + "station,length,Alder,Birch\ndemand,,3,3\nFrame,72,48,71\nWiring,76,68,50\nRazem,148,116,121\n",
        [EMPTY, ROUTING.replace("Birch,Frame,Clamp", "Alder,Razem,,116\nBirch,Frame,Clamp") + "Birch,Razem,,121\n"],
        [EMPTY, ROUTING.replace("Alder,Wiring", "Alder,Frame,Razem,48\nAlder,Wiring") + "Birch,Wiring,Razem,50\n"],
        [SETTINGS, STATIONS, MATRIX, "order,model,quantity\nK1,Alder,3\nK2,Birch,3\nRazem,,6\n"],
    ],
)
def test_a_total_in_any_shape_is_left_out(table):
    found = read(table)
    assert (
        is_reference(found.request["instance"])
        and all("as a total" in one for one in found.warnings)
        and found.warnings
    )


@pytest.mark.parametrize(
    "table",
    [
        "takt,60\nmodel,demand,S,T\nlength,,70,70\nA,1,40,60\nB,1,60,40\nC,2,50,50\n",
        "takt,60\nmodel,demand,S,T,U\nlength,,70,70,70\nA,1,30,30,60\nB,1,20,30,50\nTotal Eclipse,1,10,30,40\n",
    ],
)
def test_a_coincidence_is_no_total(table):
    found = read(table)
    assert len(found.request["instance"]["models"]) == 3 and not found.warnings


@pytest.mark.parametrize(
    "name", ["Finish", "Process", "Time", "Start", "Colour", "Cycle", "T1", "10", "Material", "Step"]
)
def test_a_station_keeps_a_name_that_is_also_a_header(name):
    assert instance(REFERENCE.replace("Frame", name)) == json.loads(
        json.dumps(instance(REFERENCE)).replace("Frame", name)
    )


def test_other_columns_of_an_order_list_become_features():
    orders = "Order,Item,Material,Qty,Doors,Sunroof,Remark\nK1,10,Alder,3,4,Y,rush\nK2,10,Birch,3,5,-,\n"
    line = instance([SETTINGS, STATIONS, MATRIX, orders])
    assert is_reference(line)
    assert [order["features"] for order in line["orders"]] == [
        {"Item": "10", "Doors": "4", "Sunroof": True, "Remark": "rush"},
        {"Item": "10", "Doors": "5"},
    ]


def test_an_order_in_several_rows():
    found = read([SETTINGS, STATIONS, MATRIX, "order,model,qty\nK1,Alder,2\nK1,Alder,1\nK2,Birch,2\nK2,Alder,1\n"])
    orders = [(order["id"], order["quantity"]) for order in found.request["instance"]["orders"]]
    assert orders == [("K1", 3), ("K2/1", 2), ("K2/2", 1)] and "several rows" in found.warnings[0]


def test_orders_keep_their_own_times():
    line = instance("takt,60\nlevel,model\norder,model,S\n,length,70\nK1,A,50\nK2,A,65\nK3,A,50\n")
    assert [(model["mean"], model["features"]) for model in line["models"]] == [
        ([50], {"model": "A"}),
        ([65], {"model": "A"}),
    ]
    assert [order["model"] for order in line["orders"]] == ["A", "A (2)", "A"]


def test_a_demand_beside_an_order_list_is_not_counted_twice():
    assert is_reference(instance([REFERENCE, UNITS]))
    found = read([REFERENCE.replace("Alder,3", "Alder,5"), UNITS])
    assert Instance.model_validate(found.request["instance"]).demands == [5, 3] and "'Alder'" in found.warnings[0]


def test_due_dates_need_a_clock():
    orders = "order,model,Liefertermin\nK1,Alder,06.05.2031 06:01\nK2,Birch,13.05.2031\n"
    assert "('Liefertermin') was left out" in read([REFERENCE.replace(",3,", ",0,"), orders]).warnings[0]
    line = instance([SETTINGS, STATIONS, MATRIX, orders], start_time="2031-05-06T06:00", time_unit="s")
    assert [order["due"] for order in line["orders"]] == ["2031-05-06T06:01:00", "2031-05-13"]
    unclear = orders.replace("13.05", "07.05").replace(".", "/")
    assert "day or the month" in refusal(
        [SETTINGS, STATIONS, MATRIX, unclear], start_time="2031-05-06T06:00", time_unit="s"
    )


def test_rules_as_a_table():
    rules = "Option,Ratio,Penalty\nawning,1/2,5\n\nRule,Feature,Cost,Max run\nchangeover,colour,10,4\n"
    line = instance([rules, "order,model,Awning,Colour\nK1,A,yes,red\nK2,A,no,red\nK3,B,no,blue\n"])
    assert line["rules"] == [
        {"type": "spacing", "feature": "Awning", "at_most": 1, "in_any": 2, "penalty": 5},
        {"type": "changeover", "feature": "Colour", "cost": 10, "max_run": 4},
    ]


ONE_PAIR = "takt,60\nmodel,demand,S\nlength,,70\nA,1\n"


@pytest.mark.parametrize(
    "study",
    [
        "model,station,operation,time\nA,S,a,29\nA,S,a,31\nA,S,b,18\nA,S,b,22\n",
        "model,station,element,Obs 1,Obs 2,Average\nA,S,a,29,31,30\nA,S,b,18,22,20\n",
        "serial,model,station,time\n1,A,S,29\n1,A,S,18\n2,A,S,31\n2,A,S,22\n",
        "model,station,task,start,end\nA,S,a,23:59:50,00:00:19\nA,S,a,6:00:00,6:00:31\nA,S,b,7:00:00,7:00:18\nA,S,b,8:00:00,8:00:22\n",
        "model,station,operation,time,variance\nA,S,a,30,2\nA,S,b,20,8\n",
    ],
)
def test_operations_are_averaged_and_then_added(study):
    for line in (instance(ONE_PAIR, study), instance([ONE_PAIR, study])):
        assert line["models"][0]["mean"] == [50] and line["models"][0]["std_dev"] == pytest.approx([10**0.5])


@pytest.mark.parametrize(
    ("times", "field", "options", "mean", "said"),
    [
        ((30, 18), "file", {}, 48, "taken for operations and added"),
        ((47, 49), "file", {}, 48, "taken for measurements and averaged"),
        ((30, 18), "observations", {}, 24, "taken for measurements and averaged"),
        ((30, 18), "observations", {"repeated_rows": "operations"}, 48, ""),
    ],
)
def test_what_was_assumed_of_repeated_rows_is_said(times, field, options, mean, said):
    rows = "model,station,time\n" + "".join(f"A,S,{time}\n" for time in times)
    found = read([ONE_PAIR, rows], **options) if field == "file" else read(ONE_PAIR, rows, **options)
    assert found.request["instance"]["models"][0]["mean"] == [mean]
    assert said in found.warnings[-1] if said else not found.warnings


def test_a_routing_may_skip_a_station_but_not_a_model():
    found = read([EMPTY, ROUTING.replace("Alder,Wiring,Lay loom,68\n", "")])
    assert found.request["instance"]["models"][0]["mean"] == [48, 0] and "Alder at Wiring" in found.warnings[0]
    assert "No table has times for 'Cedar'" in refusal([SETTINGS, STATIONS, ROUTING, UNITS + "K9,Cedar\n"])


@pytest.mark.parametrize(
    ("old", "new", "unit", "takt", "frame", "length"),
    [
        ("takt,60", "takt (min),1\ntime unit,s", "s", 60, 48, 72),
        ("takt,60", "takt,60 s", "s", 60, 48, 72),
        ("takt,60", "takt (pcs/h),60", "s", 60, 48, 72),
        ("takt,60", "takt,1:00", "s", 60, 48, 72),
        ("length,,72,76", "length (min),,1.2,1.3", "s", 60, 48, 72),
        ("Alder,3,48", "Alder,3,0.8 min", "s", 60, 48, 72),
        ("length,,72,76", "length (% of takt),,120,130", None, 60, 48, 72),
    ],
)
def test_units_are_converted(old, new, unit, takt, frame, length):
    line = instance(REFERENCE.replace(old, new))
    assert (line.get("time_unit"), line["launch_interval"]) == (unit, takt)
    assert (line["models"][0]["mean"][0], line["stations"][0]["length"]) == (frame, length)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("length,", "length (m),", "The lengths are in m, and no speed"),
        ("Frame", "Frame (kg)", "is in kg, which is no unit of time"),
        ("takt,", "takt (m),", "The launch interval is in m"),
        ("takt,", "speed (kg),1\ntakt,", "The conveyor speed is in kg"),
    ],
)
def test_units_that_do_not_fit_are_refused_by_name(old, new, cause):
    assert cause in refusal(REFERENCE.replace(old, new))


@pytest.mark.parametrize("takt", ["1", "3600"])
def test_an_impossible_load_gets_a_warning_at_import_and_in_the_result(takt):
    found = read(REFERENCE.replace("takt,60", f"takt,{takt}"))
    result = evaluate(Instance.model_validate(found.request["instance"]), ["Alder", "Birch"] * 3)
    assert "same unit" in found.warnings[0] and found.warnings[0] in result.warnings


def test_columns_can_be_named():
    table = REFERENCE.replace("model,demand", "Wyrób,Ilość")
    with pytest.raises(InvalidInputError) as raised:
        read(table)
    assert "Row 3 has 'Wyrób', 'Ilość', 'Frame', 'Wiring'" in str(raised.value) and "column=Wyrób:model" in str(
        raised.value
    )
    assert [column["header"] for column in raised.value.tables[0]["columns"]][:2] == ["Wyrób", "Ilość"]
    assert is_reference(instance(table, column=["Wyrób:model", "ilość:demand"]))
    assert len(instance(REFERENCE, column=["Wiring:ignore"])["stations"]) == 1
    assert len(instance((PLANT / "id-columns.csv").read_text(), column=["Colour:station"])["stations"]) == 3
    assert "No table has the column 'Wirng'" in refusal(REFERENCE, column=["Wirng:ignore"])


def test_two_columns_that_could_be_the_demand_are_asked_about():
    orders = "order,model,Open qty,Confirmed qty\nK1,Alder,3,1\nK2,Birch,3,1\n"
    assert "`column=Confirmed qty:ignore`" in refusal([SETTINGS, STATIONS, MATRIX, orders])
    assert is_reference(instance([SETTINGS, STATIONS, MATRIX, orders], column=["Open qty:demand"]))


def test_a_refusal_lists_every_problem():
    lines = refusal("model,demand,Frame,Wiring\nAlder,x,48,\nBirch,3,7l,50\nCedar,1,5,5\n").splitlines()
    assert [line.split(":")[0] for line in lines[:3]] == ["Row 2, column B", "Row 3, column C", "Row 2, column D"]
    assert len(lines) == 4 and "launch interval is missing" in lines[3] and "lengths is missing" in lines[3]


def test_the_reply_says_what_each_column_was_taken_for():
    orders, routing = read([(PLANT / "order-lines.csv").read_text(), ROUTING]).tables
    assert (orders["file"], orders["header_row"], orders["kind"], orders["rows"]) == ("part1", 3, "orders", 2)
    assert [column["meaning"] for column in orders["columns"]] == ["order", "model", "demand", "time", "time"]
    assert [column["meaning"] for column in routing["columns"]] == ["model", "station", "operation", "time"]


CELLS = [
    "",
    "0",
    "3",
    "-",
    "x",
    "1:10",
    "min",
    "total",
    "length",
    "model",
    "station",
    "order",
    "time",
    "demand",
    "takt",
]


@given(
    st.sampled_from(sorted(SHAPES)),
    st.lists(st.tuples(st.integers(0, 999), st.sampled_from([*CELLS, "\n", ","])), max_size=3),
)
@settings(max_examples=400)
def test_a_changed_cell_gives_a_line_or_a_refusal(shape, changes):
    files = [SHAPES[shape]] if isinstance(SHAPES[shape], str) else SHAPES[shape]
    parts = re.split(r"([,\n\f])", "\f".join(files))
    for at, text in changes:
        parts[2 * at % (len(parts) + 1)] = text
    try:
        Instance.model_validate(instance("".join(parts).split("\f")))
    except InvalidInputError as error:
        assert error.problems[0]["loc"][0] == "body"


@pytest.mark.parametrize(
    "title", ["Product,Sedan\nPlant,North\nLine,3\n", "Order,4711,Model,320\n", "Model,Line\nX5,3\n\n"]
)
def test_a_heading_is_no_table(title):
    found = read(title + REFERENCE)
    assert is_reference(found.request["instance"]) and len(found.warnings) == len(title.split())


@pytest.mark.parametrize("name", ["Plan", "Speed", "Station", "Mean", "min"])
def test_a_model_keeps_a_name_that_is_also_a_word_of_the_format(name):
    line = instance(EMPTY.replace("Birch,3", f"\n{name},3,1,1"), ROUTING.replace("Birch", name))
    assert [(model["name"], model["mean"]) for model in line["models"]] == [("Alder", TIMES[0]), (name, TIMES[1])]


def test_a_station_without_a_length_in_an_order_list_is_asked_about():
    orders = (PLANT / "order-list.csv").read_text()
    assert "The length of station 'Frame' is missing" in refusal(orders.replace(",72,", ",,"))
    found = read(orders.replace("K504,Alder", "K504,ALDER"))
    assert found.request["instance"] == instance(orders)
    assert found.warnings == ["In row 9, 'ALDER' was read as 'Alder'. If it is another, put it in double quotes."]


@pytest.mark.parametrize(
    ("draw", "is_skewed"), [(lambda one: one.lognormvariate(3.8, 0.4), True), (lambda one: one.gauss(50, 9), False)]
)
def test_a_time_study_says_when_its_samples_are_skewed(draw, is_skewed):
    source = random.Random(0)
    study = "model,station,time\n" + "".join(f"A,S,{draw(source):.1f}\n" for _ in range(100))
    assert any("lognormal" in warning for warning in read(ONE_PAIR, study).warnings) == is_skewed
    told = read("distribution,Log-normal\n" + ONE_PAIR, study)
    assert (
        not told.warnings
        and instance(export_line(Instance.model_validate(told.request["instance"]), "csv"))["distribution"]
        == "lognormal"
    )
