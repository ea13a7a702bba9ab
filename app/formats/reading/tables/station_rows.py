"""A table with a row for each station, or for each of its operations, and perhaps a column for each model."""

from app.formats.reading.cells.names import Names
from app.formats.reading.cells.numbers import NumberReader
from app.formats.reading.cells.sheet import literal
from app.formats.reading.cells.units import split_unit
from app.formats.reading.draft import Draft, ModelEntry, Register, Time
from app.formats.reading.layout.table import Column, Table
from app.formats.reading.tables.model_rows import set_demand
from app.formats.reading.tables.operation_rows import Keys
from app.formats.reading.tables.station_columns import give_fields
from app.formats.reading.tables.time_columns import TimeColumns
from app.formats.reading.tables.work import Work
from app.formats.words import feature_column, spread_column


def read_station_rows(table: Table, numbers: NumberReader, draft: Draft) -> Work:
    """Rows of one station are its operations."""
    times, register = TimeColumns(table, numbers, draft), Register(draft.models, ModelEntry)
    models = {column: register.enter(_without_unit(column), column.cell) for column in times.columns}
    (key,), stations, work = table.having("station"), Keys(table, "station", draft), Work(table, draft)
    spread_rows = _spread_rows(table, key)
    rows = [row for row in table.rows if row not in {one for one, _ in spread_rows.values()}]
    has_repeats = len({table.cell(row, key).text for row in rows} - {""}) < len(rows)
    work.names_operations = work.names_operations or has_repeats
    for row in rows:
        with draft.going_on():
            station, label = stations.name(row), table.cell(row, key).text
            give_fields(table, row, station, numbers, draft)
            for column, model in models.items():
                if (time := times.time(row, column)) is None:
                    draft.models[model].blanks.update(
                        {} if work.names_operations else {station: table.cell(row, column)}
                    )
                    continue
                time = time._replace(unit=time.unit or split_unit(label)[1])
                if label in spread_rows and (spread := times.time(spread_rows[label][0], column, "The spread")):
                    time = Time(
                        time.mean,
                        time.unit,
                        spread.mean,
                        "variance" if spread_rows[label][1] == "variance" else "std_dev",
                    )
                work.add(model, station, time, operation=row)
    if models and has_repeats and not table.first("operation"):
        draft.warn(table.sheet.place, "Rows of one station were taken for its operations, and added.")
    _read_labelled_rows(table, models, numbers, draft)
    return work


def _without_unit(column: Column) -> str:
    return column.name if column.is_quoted else split_unit(column.name)[0]


def _spread_rows(table: Table, key: Column) -> dict[str, tuple[int, str]]:
    """Rows such as `Frame std dev`, by their station."""
    labels = dict(zip(table.rows, table.texts(key), strict=True))
    names, spreads = Names(labels.values()), {row: spread_column(label) for row, label in labels.items()}
    return {name: (row, found[1]) for row, found in spreads.items() if found and (name := names.find(found[0]))}


def _read_labelled_rows(table: Table, models: dict[Column, str], numbers: NumberReader, draft: Draft) -> None:
    for label, row in table.labelled:
        feature = feature_column(table.sheet.filled(row)[0].text)
        for column, name in models.items():
            cell = table.cell(row, column)
            if label == "demand":
                set_demand(name, cell, numbers, draft)
            elif feature and cell.text:
                value = draft.either(False, draft.feature_value, feature[0], cell, numbers)
                draft.models[name].fields.setdefault("features", {})[literal(feature[0])] = value
