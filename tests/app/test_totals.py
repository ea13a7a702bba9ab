"""Totals are left out, and nothing else is."""

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from pydantic import ValidationError

from app.formats.writing.line import export_line
from solver import Instance
from tests.support.reading import read

LINE = "takt,60\nmodel,demand,S,T\nlength,,70,70\nA,1,40,60\nB,2,60,40\n"
ONLY_A = "takt,60\nmodel,S\nlength,70\nA,40\n"
TIMES = ONLY_A + "B,60\n"


def units(found):
    return Instance.model_validate(found.request["instance"]).units


@pytest.mark.parametrize(
    "files",
    [
        LINE + "Jumla,3,100,100\n",
        LINE + "Jumla,,100,100\n",
        LINE + "Jumla,3,160,140\n",
        LINE.replace("A,1", "Jumla,3,100,100\nA,1"),
        LINE + "Total demand,3\n",
        "takt,60\nmodel,demand,S,T,Jumla\nlength,,70,70\nA,1,40,60,100\nB,2,50,40,90\n",
        "takt,60\nstation,length,A,B\ndemand,,1,2\nS,70,40,60\nT,70,60,40\nJumla,140,100,100\n",
        [TIMES, "order,model,qty\nK1,A,1\nK2,B,2\n,,3\n"],
        [TIMES, "order,model,qty\nK1,A,1\nK2,A,1\n,A,2\nK3,B,1\n,B,1\nOverall Result,,3\n"],
        [ONLY_A, "model,colour,qty\nA,red,1\nA,blue,2\nA,Total,3\n"],
        [ONLY_A, "| |Material|Qty|\n| |A|1|\n| |A|2|\n|*|A|3|\n"],
        [TIMES, "model,order,qty\nA,K1,1\nA Total,,1\nB,K2,1\nB,K3,1\nB Total,,2\nGrand Total,,3\n"],
    ],
)
def test_a_total_is_told_by_a_word_by_having_no_name_or_by_several_sums(files):
    found = read(files)
    assert units(found) == 3 and found.warnings and all("as a total" in one for one in found.warnings)


@pytest.mark.parametrize(
    ("files", "count", "is_in_doubt"),
    [
        ("horizon,open\nmodel,demand\nA,3\nB,3\nC,6\n", 12, True),
        ("horizon,open\norder,qty\nK1,1\nK2,1\nK3,2\n", 4, True),
        ("takt,60\nmodel,demand,S\nlength,,70\nA,1,20\nB,1,30\nC,2,50\n", 4, True),
        ([ONLY_A, "model,colour,qty\nA,red,1\nA,blue,2\nA,,3\n"], 6, True),
        (LINE + "All models,3,53.3,46.7\n", 6, True),
        ([LINE + "C,3,100,100\n", "model,feature: roof\nC,yes\nA,no\n"], 6, False),
        (LINE + '"""C""",3,100,100\n', 6, False),
        (LINE.replace("B,2,60,40", "Total Eclipse,1,40,60"), 2, False),
        ("takt,60\norder,model,qty,S\n,length,,70\nK1,A,1,40\nK2,B,1,40\nK3,C,2,80\n", 4, False),
    ],
)
def test_arithmetic_alone_drops_nothing(files, count, is_in_doubt):
    found = read(files)
    assert units(found) == count and ["was kept" in one for one in found.warnings] == [True] * is_in_doubt


def test_subtotals_of_a_routing_under_an_unknown_word_get_a_warning():
    routing = "model,station,task,time\nA,S,a,20\nA,S,b,30\nA,S,Jumla,50\nB,S,a,20\nB,S,b,40\nB,S,Jumla,60\n"
    assert "was kept" in read(["model,demand\nA,1\nB,1\n", routing], launch_interval=60, length=70).warnings[0]


NAMES = st.sampled_from(
    [
        *"ABCDE123*",
        *("Total", "A Total", "length", "operators", "Mean", "from/to", "Material", "pcs", "Status", "closed", "Line"),
        *("Price", "Daily demand", "Paint time", "Base model", "Weld (h)", "Door (left)", "order", "plan", "---"),
    ]
)
FEW = st.sampled_from([0, 1, 1, 1, 2, 2, 3, 4])


@st.composite
def lines_that_sum_by_chance(draw):
    def names(least, most):
        return draw(st.lists(NAMES, min_size=least, max_size=most, unique=True))

    scale, ids = draw(st.sampled_from([1, 1, 10, 1000])), names(0, 8)
    stations = [{"name": name, "length": 1 + draw(FEW), "operators": draw(FEW) or 1} for name in names(0, 4)]
    models = [
        {"name": name, "demand": draw(FEW), "mean": [scale * draw(FEW) for _ in stations]} for name in names(1, 4)
    ]
    for model in models:
        model["features"] = {name: draw(NAMES) for name in names(0, 1)}
        if 0 < model["demand"] <= len(ids) and draw(st.booleans()):
            model["orders"], ids = ids[: model["demand"]], ids[model["demand"] :]
    orders = [
        {"id": name, "model": draw(st.sampled_from(models))["name"], "quantity": draw(FEW)}
        | draw(st.sampled_from([{}, {"due": 2}, {"due": 47_974}, {"latest": 20_310_506}]))
        for name in ids[: draw(FEW)]
    ]
    sequence = [model["name"] for model in models]
    line = {"launch_interval": 3, "horizon": "open", "stations": stations, "models": models, "orders": orders}
    return line | {"previous": sequence, "rules": [{"type": "stability", "plan": sequence}]}


@pytest.mark.slow
@given(lines_that_sum_by_chance(), st.sampled_from(["csv", "csv", "xlsx"]))
@settings(max_examples=600)
def test_an_export_is_read_without_guessing(line, form):
    try:
        original = Instance.model_validate(line)
    except ValidationError:
        assume(False)
    found = read(export_line(original, form))
    assert Instance.model_validate(found.request["instance"]) == original
    assert [warning for warning in found.warnings if "is loaded to" not in warning] == []


def test_rows_that_are_left_out_beyond_the_first_few_are_counted():
    pages = "".join(f"order,model,qty\nK{page},A,1\n" for page in range(26))
    found = read(f"changeover,model,cost,1\n{pages}")
    assert len(found.warnings) == 10 and found.warnings[-1].endswith("The same holds for 15 more.")
