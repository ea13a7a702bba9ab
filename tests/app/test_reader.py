import datetime
import io
import zipfile

import openpyxl
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from pydantic import ValidationError

from app.errors import InvalidInputError
from app.formats.writing.line import export_line
from solver import Instance
from tests.support.lines import DATA, load, valid_lines_with_rules, worked_example
from tests.support.reading import instance, read, refusal

LINE = load(DATA / "inputs" / "line.json")
CSV = (DATA / "inputs" / "line.csv").read_text()
SEMICOLONS = CSV.replace(",", ";").replace(".", ",")


def workbook(change=lambda sheet: None):
    book = openpyxl.load_workbook(DATA / "inputs" / "line.xlsx")
    change(book.active)
    book.save(file := io.BytesIO())
    return file.getvalue()


FORMS = {
    "pipes": CSV.replace(",", "|"),
    "sep line": "sep=;\r\n" + SEMICOLONS,
    "old Mac line ends": CSV.replace("\n", "\r"),
    "stray spaces": CSV.replace(",", " ,\xa0"),
    "empty rows and columns": "".join(f",,{row.replace(',', ',,', 1)}\n,,\n" for row in CSV.splitlines()),
    "quoted decimal commas": CSV.replace("52.5", '"52,5"').replace("1.2", '"1,2"'),
    "Arabic digits": CSV.translate(str.maketrans("0123456789.", "٠١٢٣٤٥٦٧٨٩٫")),
    "Persian slash": CSV.translate(str.maketrans("0123456789.", "۰۱۲۳۴۵۶۷۸۹/")),
    "full-width digits": CSV.translate(str.maketrans("0123456789.", "０１２３４５６７８９．")),
    "station in another Unicode form": CSV.replace("Façade std", "Fac\u0327ade std"),
    "other words": CSV.replace("launch_interval", "Takt time:").replace("model,demand", "PRODUCT,Quantity"),
    "setting in one cell": CSV.replace("launch_interval,60", "Cycle time: 60"),
    "other spread words": CSV.replace("Doors std dev", "DOORS_SD").replace("Seats std dev", "Seats (Std. Dev.)"),
    "total and footnote": CSV + "Total,10\n\nPrinted on Monday\n",
    "three decimals": SEMICOLONS.replace("52,5;", "52,500;"),
    "UTF-16 without a mark": CSV.encode("utf-16-le"),
    "UTF-32": CSV.encode("utf-32"),
    "DOS": CSV.encode("cp850"),
    "Mac": CSV.encode("mac_roman"),
}


@pytest.mark.parametrize("form", FORMS)
def test_the_line_as_people_save_it(form):
    assert instance(FORMS[form]) == LINE


@pytest.mark.parametrize(
    ("encoding", "names"), [("cp1256", ("خودرو سواري", "وانت باري")), ("cp1251", ("Седан", "Универсал"))]
)
def test_other_code_pages_are_named_in_a_warning(encoding, names):
    data = (
        CSV.replace("ç", "c").replace("é", "e").replace("Sedan", names[0]).replace("Estate", names[1]).encode(encoding)
    )
    assert "set `encoding`" in read(data).warnings[0]
    assert [model["name"] for model in instance(data, encoding=encoding)["models"][::2]] == list(names)


def test_a_model_named_007_keeps_its_name():
    def padded(sheet):
        sheet["A9"], sheet["A9"].number_format, sheet["A10"] = 7, "000", "0070"

    assert instance(CSV.replace("Sedan", "007"))["models"][0]["name"] == "007"
    assert [model["name"] for model in instance(workbook(padded))["models"]] == ["007", "0070", "Estate"]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("Sedan,5", 'Sedan,"1,250"', "Row 6, column B: '1,250' is ambiguous"),
        ("Sedan,5", "Sedan,1.250", "Row 6, column B: '1.250' is ambiguous"),
        (",61,", ',"1,250",', "Row 6, column D: '1,250' is ambiguous"),
        (",61,", ",,", "Row 6, column D: The time of 'Sedan' at 'Seats' is missing"),
        (",61,", ",n/a,", "Row 6, column D: The time must be a number"),
        (",61,", ",inf,", "Row 6, column D: The time must be a number"),
        (",61,", ",-61,", "Row 6, column D: The time must be from 0"),
        (",3.1,", ",,", "Row 6, column G: The spread of 'Sedan' is missing"),
        ("52.5", "52,5", "Row 6, column I: '1.5' is in a column that has no name"),
        ("72.5", "72,5", "Row 5, column F: '5' is in the length row"),
        ("length,,", "length,", "Row 5, column E: The length of station 'Façade' is missing"),
        ("1.2", "1,2", "Row 2, column C: 'utility_cost' has a second number"),
        ("Sedan,5", "Sedan,2.5", "Row 6, column B: The demand of 'Sedan' must be a whole number"),
        ("Sedan,5", "Sedan,-5", "Row 6, column B: demand"),
        ("Sedan,5", ",5", "Row 6, column A: The model's name is missing"),
        ("Estate", "Sedan", "Row 8, column A: The model name 'Sedan' appears twice"),
        ("Sedan", '"Sedan', "a quote is opened"),
        (",Seats,", ",Doors,", "Row 4, column D: 'Doors' repeats column C"),
        ("Seats std", "Seat std", "Row 4, column G: 'Seat std dev' is the spread of a station"),
        ("utility_cost", "utilty cost", "Row 2, column A: 'utilty cost' is not a setting. Did you mean utility_cost?"),
        ("idle_cost,0.5", "confidence,97.5", "Row 3, column B: confidence is a probability"),
        ("idle_cost,0.5", "takt,55", "Row 3, column B: launch_interval is already set"),
        ("idle_cost,0.5", "frozen,Sedan,Van", "Row 3, column C: There is no model named 'Van'"),
        ("launch_interval,60", "", "The launch interval is missing"),
        ("length,,75,80,72.5", "", "The row of station lengths is missing"),
        ("model,demand", "a,b", "No header row"),
    ],
)
def test_what_is_ambiguous_or_missing_is_located(old, new, message):
    assert message in refusal(CSV.replace(old, new))


def test_a_decimal_mark_can_be_stated():
    data = SEMICOLONS.replace("Sedan;5", "Sedan;1.250")
    assert instance(data, decimal="comma")["models"][0]["demand"] == 1250
    assert "ambiguous" in refusal(SEMICOLONS.replace(";61;", ";1.250;"))
    assert instance(SEMICOLONS.replace(";61;", ";1.250,5;"))["models"][0]["mean"][1] == 1250.5


def test_what_is_left_out_is_reported():
    data = (
        "Shift length,480\n"
        + CSV.replace("Façade std dev", "Façade std dev,Notes").replace(",1.5\n", ",1.5,new\n")
        + "Total,10\n"
    )
    assert [warning.split(" (")[0].split(" was")[0] for warning in read(data).warnings] == [
        "Column I",
        "Row 10",
        "Row 1",
    ]


@pytest.mark.parametrize(
    ("value", "cause"),
    [("=60+1", "no saved result"), ("#DIV/0!", "holds the error"), (datetime.date(2031, 5, 6), "a date or a time")],
)
def test_a_workbook_cell_without_a_number_is_located(value, cause):
    message = refusal(workbook(lambda sheet: sheet.__setitem__("D9", value)))
    assert "Row 9, column D" in message and cause in message


def test_the_sheet_with_the_header_is_found_and_the_others_are_named():
    found = read(workbook(lambda sheet: sheet.parent.create_sheet("Cover", 0).append(["Plan for Monday"])))
    assert found.request["instance"] == LINE and "'Cover'" in found.warnings[0]


def test_a_far_cell_costs_no_memory():
    assert "left out as a note" in read(workbook(lambda sheet: sheet.__setitem__("XFD1048576", "x"))).warnings[0]


def test_a_workbook_that_unpacks_past_the_limit_is_refused():
    with zipfile.ZipFile(file := io.BytesIO(workbook()), "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings2.xml", b" " * 2**25)
    assert "unpacks to" in refusal(file.getvalue())


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b" ", "empty"),
        (b"PK\x03\x04junk", "damaged"),
        (b"\xd0\xcf\x11\xe0", ".xls"),
        (b"%PDF-1.7 and so on\x00 and on", "not a text file"),
    ],
)
def test_other_files_are_named_for_what_they_are(data, cause):
    assert cause in refusal(data)


@given(st.integers(0, len(CSV)), st.integers(0, 9), st.text(',;"\n\r\x00.-e19۵é[{', max_size=4))
@settings(max_examples=400)
def test_a_damaged_file_is_read_or_refused_but_never_crashes(at, cut, text):
    try:
        Instance.model_validate(instance(CSV[:at] + text + CSV[at + cut :]))
    except InvalidInputError as error:
        assert error.problems[0]["loc"][0] == "body"


def test_features_and_rules():
    line = instance(
        "takt,60\nhorizon,Open\nprevious,b,A\nfrozen,A\nSpacing,Sunroof,at most,1,in any,2,penalty,5\n"
        "changeover,colour,cost,2,max run,3\nmodel,demand,S,feature: sunroof,Feature colour,latest,orders\n"
        "length,,70\nidle cost,,3\nA,2,50,x,1,3,007 008\nB,1,60,,2\n"
    )
    assert line["previous"] == ["B", "A"] and line["stations"] == [{"name": "S", "length": 70, "idle_cost": 3}]
    assert line["models"][0] == {
        "name": "A",
        "demand": 2,
        "latest": 3,
        "mean": [50],
        "features": {"sunroof": True, "colour": "1"},
        "orders": ["007", "008"],
    }
    assert line["rules"] == [
        {"type": "spacing", "feature": "sunroof", "at_most": 1, "in_any": 2, "penalty": 5},
        {"type": "changeover", "feature": "colour", "cost": 2, "max_run": 3},
    ]


def test_feature_values_that_differ_only_in_case_are_pointed_out():
    found = read("takt,60\nmodel,demand,S,feature: colour\nlength,,70\nA,1,50,red\nB,1,50,Red\n")
    assert found.warnings == ["'red' and 'Red' count as two values of 'colour'."]


BLANK_TIMES = "takt,60\nmodel,demand,Doors,Seats\nlength,,70,70\nA,1,,40\n"


def test_a_time_study_gives_means_and_deviations():
    rows = "".join(f"06:0{minute};a;DOORS;{time}\n" for minute, time in enumerate(["49,5", "50,5"] * 5))
    found = read(BLANK_TIMES, "Time;Product;Workstation;Duration (s)\n" + rows)
    (model,) = found.request["instance"]["models"]
    assert model["mean"] == [50, 40] and model["std_dev"] == pytest.approx([0.5 * (10 / 9) ** 0.5, 0])
    assert found.warnings == ["1 model-station pairs have no samples, and keep the times in the line's file."]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("Z,Doors,50", "Time study, row 2, column A: The line has no model 'Z'"),
        ("A,Doors,", "Time study, row 2, column C: The measured time is missing"),
        ("A,Doors,50,5", "Time study, row 2, column D"),
        ("A,Seats,50", "Row 4, column C: The time of 'A' at 'Doors' is missing"),
    ],
)
def test_a_fault_in_a_time_study_is_located(row, message):
    assert message in refusal(BLANK_TIMES, f"model,station,time\n{row}\n")


@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_an_export_imports_back_equal(form):
    for _, original in valid_lines_with_rules(range(60)):
        assert Instance.model_validate(instance(export_line(original, form))) == original


AWKWARD = [
    "length",
    "Total",
    "demand",
    "=A1",
    "'=A1",
    "-1",
    " a ",
    "007",
    "true",
    "x",
    "1,250",
    "a\nb",
    '"q"',
    "S std dev",
    "feature: a",
    "feature",
    "_x0041_",
    "a,b,c,d\ne",
    "S (",
    "std",
    "[1]",
    "#N/A",
    "/",
]
names = st.sampled_from(AWKWARD) | st.text(min_size=1, max_size=6)


@pytest.mark.slow
@given(st.lists(names, min_size=8, max_size=8), st.floats(0, 1e9), st.sampled_from(["csv", "xlsx"]))
@settings(max_examples=300)
def test_any_name_and_number_survives_an_export(texts, time, form):
    model, other, station, second, feature, value, *orders = texts
    models = [
        {
            "name": model,
            "demand": 2,
            "mean": [time, 1.125],
            "std_dev": [time, 0],
            "features": {feature: value},
            "orders": orders,
        },
        {"name": other, "demand": 1, "mean": [0, 1], "variance": [1, 2]},
    ]
    rules = [{"type": "spacing", "feature": feature, "value": value, "at_most": 1, "in_any": 2, "penalty": 0}]
    stations = [{"name": station, "length": 14}, {"name": second, "length": 1250}]
    try:
        original = Instance.model_validate(
            worked_example(models=models, stations=stations, rules=rules, frozen=[model, other])
        )
    except ValidationError:
        assume(False)
    assert Instance.model_validate(instance(export_line(original, form))) == original
