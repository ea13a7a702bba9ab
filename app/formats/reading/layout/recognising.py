"""All sheets' tables, told apart with each other's help: evidence, then a kind, then a meaning for each column."""

from collections.abc import Iterable
from dataclasses import replace

from app.formats.headers import KNOWN, VAGUE, Meaning
from app.formats.reading.cells.names import Names
from app.formats.reading.cells.sheet import first_filled, literal
from app.formats.reading.draft import Draft
from app.formats.reading.layout.deciding import decide
from app.formats.reading.layout.deliveries import decide_deliveries, may_list_deliveries
from app.formats.reading.layout.doubts import name_doubts, name_groups
from app.formats.reading.layout.evidence import Elsewhere, Evidence, length_of
from app.formats.reading.layout.header import has_times
from app.formats.reading.layout.kinds import Survey
from app.formats.reading.layout.rows import keep_records, keep_wanted, leave_out_what_is_beside
from app.formats.reading.layout.table import Table
from app.formats.reading.layout.totals import leave_out_total_rows


def recognise(tables: list[Table], settings: Elsewhere, where: list[str], draft: Draft) -> None:
    """Settles each table's kind, columns and records. `settings` is what is known without any table.

    A table that cannot be told, or that has nothing to do with the others in its file, stays `unknown`.
    """
    for table in tables:
        keep_records(table, draft)
    keep_wanted(tables, where, draft)
    for table in tables if settings.supplies else ():
        rest = [other for other in tables if not may_list_deliveries(other)]
        if decide_deliveries(table, _with_names(settings, rest, draft)):
            table.kind = "deliveries"
    tables = [table for table in tables if table.kind == "unknown"]
    for table in tables:
        _find_key(table, _with_names(settings, [other for other in tables if other is not table], draft))
    named = [table for table in tables if table.saying("model", "order", "serial", "station")]
    # A list of bare tasks is the line's only if no other table could have its times.
    is_timed = settings.has_times or any(it.may_be_times for table in named for it in Survey(table, settings).columns)
    tables = [
        table for table in tables if table in named or (table.saying("operation") and settings.takt and not is_timed)
    ]
    alone = [
        Survey(table, _with_names(settings, [one for one in tables if one is not table], draft)) for table in tables
    ]
    for survey in (related := [survey for survey in alone if not _is_unrelated(survey, alone)]):
        others, table = [other for other in related if other is not survey], survey.table
        elsewhere = replace(
            survey.elsewhere,
            has_demand=settings.has_demand or any(map(_gives_demand, others)),
            has_times=settings.has_times or any(map(_gives_times, others)),
            has_figures=any(
                one.may_be_times for other in others if not other.claiming("order") for one in other.columns
            ),
        )
        survey = Survey(table, elsewhere)
        table.kind = survey.kind()
        if table.kind != "unknown":
            decide(survey, draft)
            leave_out_what_is_beside(table, draft)
            leave_out_total_rows(table, elsewhere, draft)
        if table.kind in ("orders", "models"):
            name_doubts(survey.columns, draft)
        elif table.kind in ("operations", "work"):
            name_groups(survey.columns, draft)


def _with_names(settings: Elsewhere, others: list[Table], draft: Draft) -> Elsewhere:
    def names(part: str) -> Iterable[str]:
        return (
            literal(text) for one in others for column in one.saying(part) for text in set(one.texts(column)) if text
        )

    with_lengths = (column.name for one in others for column in one.columns if length_of(one, column)[:1].isdigit())
    models, stations = [*draft.models, *names("model")], [*draft.stations, *names("station"), *with_lengths]
    return replace(settings, models=Names(models), stations=Names(stations))


def _find_key(table: Table, elsewhere: Elsewhere) -> None:
    """Where no header says which column has the models or the stations, names that are known may."""
    if not table.rows:
        return
    corner = table.margin[first_filled(table.sheet.rows[row] for row in table.rows[:20]) :][:1]
    columns = [Evidence(table, column, elsewhere) for column in (*corner, *table.columns)]
    claims = {one.claim for one in columns}
    if "model" in claims or ("station" in claims and not has_times(claims)):
        return
    free = [one for one in columns if one.texts and (one.rank is None or one.rank >= VAGUE)]
    key = next((one for one in free if one.holds_text and all(map(elsewhere.models.find, one.texts))), None)
    part = "model"
    if key is None:
        key, *others = columns
        if key not in free or key.holds_dates or claims & {"order", "serial", "station"}:
            return
        if any(map(elsewhere.models.find, key.texts)) or any(one.is_known_station for one in others):
            part = "model"
        elif any(map(elsewhere.stations.find, key.texts)) or any(one.is_known_model for one in others):
            part = "station"
        elif claims & {"demand", "day", "length"} or table.row_of("demand") is not None:
            part = "model" if claims & {"demand", "day"} else "station"
        else:
            return
    key.column.says = Meaning(part, KNOWN)
    table.columns = sorted({*table.columns, key.column}, key=lambda column: column.index)


def _gives_demand(survey: Survey) -> bool:
    if survey.table.row_of("demand") is not None:
        return True
    is_work = survey.claiming("station", "operation") and has_times({one.claim for one in survey.columns})
    return not is_work and bool(survey.claiming("demand", "order", "day"))


def _gives_times(survey: Survey) -> bool:
    if survey.claiming("station", "operation") and has_times({one.claim for one in survey.columns}):
        return True
    if survey.claiming("order") and not survey.table.labelled:  # A time's word there may be a lead time's.
        return any(one.is_known_station and one.holds_figures for one in survey.columns)
    is_by_model = any(one.holds_figures and (one.is_known_model or one.has_own_demand) for one in survey.columns)
    return is_by_model or any(one.is_surely_times for one in survey.columns)


def _is_about(survey: Survey, orders: Survey) -> bool:
    """Whether a table would be a second order list beside a proper one: a pivot, a bill of materials or comments."""
    is_same_file = survey.table.sheet.place.upload == orders.table.sheet.place.upload
    if not (is_same_file and orders.claiming("order") and orders.claiming("model") and orders.kind() == "orders"):
        return False
    if survey.kind() != "orders" or any(one.is_surely_times for one in survey.columns):
        return False
    return not survey.claiming("order", "serial") or not survey.claiming("model", "demand")


def _is_unrelated(survey: Survey, surveys: list[Survey]) -> bool:
    """Whether a table in the same file as others shares no name with them, and they can do without it."""
    table, known = survey.table, survey.elsewhere
    others = [other for other in surveys if other is not survey]
    if not any(other.table.sheet.place.upload == table.sheet.place.upload for other in others):
        return False
    if not (table.rows or table.labelled):
        return True
    if not any(one.is_given for one in survey.columns) and any(_is_about(survey, other) for other in others):
        return True
    names = (text for one in survey.claiming("model", "station") for text in table.texts(one.column))
    headers = Names(column.name for other in others for column in other.table.columns)
    if any(one.find(literal(name)) for name in set(names) for one in (known.models, known.stations, headers)):
        return False
    if any(one.is_given or one.is_known_model or one.is_known_station for one in survey.columns):
        return False
    if survey.claiming("order", "serial") or (_gives_demand(survey) and _gives_times(survey)):
        return False
    if any(map(_gives_demand, others)) and any(map(_gives_times, others)):
        return True
    return bool(survey.claiming("station")) and not any(one.holds_figures for one in survey.columns)
