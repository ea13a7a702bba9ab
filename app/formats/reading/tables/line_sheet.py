"""The spreadsheet of a line, read into a draft."""

import json
import math
import re
from typing import Any

from app.formats.reading.cells.moments import read_position
from app.formats.reading.cells.numbers import NumberReader, is_number
from app.formats.reading.cells.table import Cell, Table, file_error, is_quoted, trimmed
from app.formats.reading.draft import Draft
from app.formats.reading.options import ReadOptions
from app.formats.reading.tables.header import Names, read_header
from app.formats.reading.tables.order_list import is_order_header, read_order_list
from app.formats.reading.tables.rule_rows import RuleRows, levelled_feature
from app.formats.reading.tables.settings_rows import read_settings_row
from app.formats.words import NO, STATION_ROWS, TOTAL_ROWS, YES, word
from solver.schema.fields import quoted
from solver.schema.limits import Limits


class LineSheet:
    def __init__(self, table: Table, header_row: int, options: ReadOptions, limits: Limits) -> None:
        self._table, self._options = table, options
        self._header = header = read_header(table, header_row)
        self._above = [row for row in table.rows if row < header_row]
        below = [row for row in table.rows if row > header_row]
        self._order_header = next(
            (row for row in below if is_order_header(table.rows[row]) and table.rows[row] != table.rows[header_row]),
            None,
        )
        self._below = [row for row in below if self._order_header is None or row < self._order_header]
        models, stations = len(self._below) - 10, len(header.stations)
        if models > limits.max_models or stations > limits.max_stations or models * stations > limits.max_pairs:
            raise file_error(
                "file",
                f"The table has {len(self._below):,} rows and {stations:,} stations. The limits are "
                f"{limits.max_models:,} models, {limits.max_stations:,} stations and {limits.max_pairs:,} pairs.",
            )
        self._draft = Draft(warnings=table.warnings)
        self._draft.numeric_features = header.numeric_features | self._levelled_amounts()
        numeric = header.numeric + [header.features[feature] for feature in self._draft.numeric_features]
        texts = [table.cell(row, column).text for row in self._below for column in numeric]
        texts += [
            text for row in self._above for text in table.rows[row][:3] if "cost" in word(table.filled(row)[0].text)
        ]
        self._numbers = NumberReader(texts, table.separator, options.decimal, table.warnings)

    def read(self) -> Draft:
        draft, header = self._draft, self._header
        draft.instance["stations"] = [{"name": name} for name in header.stations]
        for index, column in enumerate(header.stations.values()):
            draft.cells["stations", index] = self._table.cell(header.row, column)
        rows = [row for row in self._below if self._is_model(row)]
        if header.stations and "length" not in draft.instance["stations"][0]:
            raise file_error(
                "file", "The row of station lengths is missing. Add a row named `length` below the header."
            )
        if not rows:
            raise file_error("file", "The table has no models. Add a row for each below the header.")
        for feature, column in header.features.items():
            texts = {self._table.cell(row, column).text.casefold() for row in rows}
            if texts - {""} <= YES | NO and feature not in draft.numeric_features:
                draft.flag_features.add(feature)
        models = draft.instance["models"] = [self._model(row, index) for index, row in enumerate(rows)]
        if self._order_header is not None:
            read_order_list(self._table, self._order_header, self._numbers, draft)
        ids = [order["id"] for order in draft.instance.get("orders", ())]
        ids += [order for model in models for order in model.get("orders", ()) if isinstance(order, str)]
        names, rules = Names([*(model["name"] for model in models), *ids]), RuleRows(self._numbers, draft)
        for row in self._above:
            read_settings_row(self._table, row, self._numbers, draft, names, rules)
        if not (header.stations or draft.instance.keys() & {"rules", "horizon"}):
            raise self._table.cell(header.row, len(self._table.rows[header.row])).error(
                "The header names no station. A line without stations needs a rule above the header."
            )
        for name, value in self._options.overrides.items():
            draft.instance[name] = value
            draft.cells.pop((name,), None)
        if "start_time" in draft.instance and "time_unit" not in draft.instance:
            del draft.instance["start_time"]
            draft.warnings.append("The start time was left out. It needs a row such as `time unit, s` as well.")
        for index, row in enumerate(rows):
            self._add_spread(models[index], row)
        self._warn_of_missing_spreads(models)
        self._warn_of_lookalikes(models)
        return draft

    def _levelled_amounts(self) -> set[str]:
        """The features that a level rule takes amounts from, and whose columns hold numbers other than 0 and 1."""
        table, columns = self._table, self._header.features
        named = (Names(columns).find(name) for row in self._above if (name := levelled_feature(table.filled(row))))
        texts = {name: {table.cell(row, columns[name]).text for row in self._below} - {""} for name in named if name}
        return {name for name, cells in texts.items() if any(map(is_number, cells - YES - NO))}

    def _is_model(self, row: int) -> bool:
        """Rows of other kinds are dealt with here."""
        table, header = self._table, self._header
        cells = table.filled(row)
        if (
            len(cells) == 1
            and row - 1 not in table.rows
            and all(len(table.filled(r)) == 1 for r in self._below if r > row)
        ):
            table.warnings.append(f"Row {row + 1} ({cells[0].shown}) was left out as a note below the table.")
            return False
        for cell in cells:
            if cell.column not in header.named:
                hint = " If it is the end of a number with a decimal comma, quote that number." * (
                    table.separator == ","
                )
                raise cell.error(f"{cell.shown} is in a column that has no name in the header.{hint}")
        name, demand = (table.cell(row, header.fixed[column]) for column in ("model", "demand"))
        label = "" if is_quoted(name.text) else word(name.text)
        if label in STATION_ROWS:
            self._station_row(STATION_ROWS[label], row)
        elif label in TOTAL_ROWS:
            table.warnings.append(
                f"Row {row + 1} ({name.shown}) was left out as a total. Quote the name if it is a model's."
            )
        elif table.rows[row] == table.rows[header.row]:
            table.warnings.append(f"Row {row + 1} repeats the header and was left out.")
        else:
            return True
        if label in STATION_ROWS and demand.text not in ("", "-", "–"):
            raise demand.error(f"The row {name.shown} has no demand, so this cell must be empty. Is the row shifted?")
        return False

    def _station_row(self, field: str, row: int) -> None:
        columns = list(self._header.stations.items())
        allowed = {*self._header.stations.values(), *self._header.fixed.values(), *self._header.notes}
        for cell in self._table.filled(row):
            if cell.column not in allowed and cell.text not in ("0", "-", "–"):
                raise cell.error(f"{cell.shown} is in the {field} row, but this column is not a station.")
        for index, (station, (name, column)) in enumerate(zip(self._draft.instance["stations"], columns, strict=True)):
            cell = self._table.cell(row, column)
            if field in station:
                raise cell.error(f"Station {quoted(name)} already has a {field} in an earlier row.")
            if field == "length" and not cell.text:
                raise cell.error(
                    f"The length of station {quoted(name)} is missing. If it is a feature, name it `feature: …`."
                )
            if cell.text:
                station[field] = self._numbers.real(cell, f"The {field} of station {quoted(name)}")
                self._draft.cells["stations", index, field] = cell

    def _model(self, row: int, index: int) -> dict[str, Any]:
        table, header, draft = self._table, self._header, self._draft
        first = draft.cells["models", index] = table.cell(row, header.fixed["model"])
        name = first.name("The model's name")
        model: dict[str, Any] = {"name": name}
        for field in ("demand", "earliest", "latest"):
            if field in header.fixed and ((cell := table.cell(row, header.fixed[field])).text or field == "demand"):
                what = f"The {field} of {quoted(name)}"
                model[field] = (
                    self._numbers.whole(cell, what) if field == "demand" else read_position(cell, what, self._numbers)
                )
                draft.cells["models", index, field] = cell
        model["mean"] = []
        for at, column in enumerate(header.stations.values()):
            cell = table.cell(row, column)
            if not cell.text:
                draft.blanks[index, at] = cell
            model["mean"].append(self._time(cell, "The time") if cell.text else 0)
        cells = {feature: table.cell(row, column) for feature, column in header.features.items()}
        if features := {
            feature: draft.feature_value(feature, cell, self._numbers) for feature, cell in cells.items() if cell.text
        }:
            model["features"] = features
        if lists := [cell for column in header.orders if (cell := table.cell(row, column)).text]:
            model["orders"] = [order for cell in lists for order in _order_ids(cell)]
            draft.cells["models", index, "orders"] = lists[0]
        return model

    def _time(self, cell: Cell, what: str) -> float:
        value = self._numbers.real(cell, what)
        if not 0 <= value <= 1e9:
            raise cell.error(f"{what} must be from 0 to 1e9, not {cell.shown}.")
        return value

    def _add_spread(self, model: dict[str, Any], row: int) -> None:
        given: dict[str, tuple[str, float]] = {}
        blank: list[Cell] = []
        for at, station in enumerate(self._header.stations):
            cells = {
                kind: self._table.cell(row, column) for kind, column in self._header.spreads.get(station, {}).items()
            }
            filled = [(kind, cell) for kind, cell in cells.items() if cell.text]
            if len(filled) > 1:
                raise filled[1][1].error("This station has both a std dev and a variance. Keep one.")
            if filled:
                given[station] = filled[0][0], self._time(filled[0][1], "The spread")
            elif model["mean"][at]:
                blank += cells.values()
        if not given:
            return
        if blank:
            raise blank[0].error(
                f"The spread of {quoted(model['name'])} is missing here. Write 0 if its time is fixed."
            )
        ratio = max(0, self._draft.instance.get("variance_ratio", 0))
        spreads = [
            given.get(name, ("variance", ratio * mean))
            for name, mean in zip(self._header.stations, model["mean"], strict=True)
        ]
        if all(kind == "variance" for kind, _ in given.values()):
            model["variance"] = [value for _, value in spreads]
        else:
            model["std_dev"] = [value if kind == "std_dev" else math.sqrt(value) for kind, value in spreads]

    def _warn_of_missing_spreads(self, models: list[dict[str, Any]]) -> None:
        header, draft = self._header, self._draft
        if not header.spreads or draft.instance.get("variance_ratio") or draft.blanks:
            return
        stations = [name for name in header.stations if name not in header.spreads]
        bare = [model["name"] for model in models if not model.keys() & {"std_dev", "variance"}]
        for names in (stations, bare):
            if names:
                draft.warnings.append(f"No spread is given for {quoted(', '.join(names))}, so those times are fixed.")

    def _warn_of_lookalikes(self, models: list[dict[str, Any]]) -> None:
        for feature in self._header.features:
            seen: dict[str, str] = {}
            for value in dict.fromkeys(model.get("features", {}).get(feature) for model in models):
                if isinstance(value, str) and feature in self._draft.numeric_features and not is_number(value):
                    self._draft.warnings.append(f"{quoted(value)} is text among the numbers of {quoted(feature)}.")
                if isinstance(value, str) and (other := seen.setdefault(word(value), value)) != value:
                    self._draft.warnings.append(
                        f"{quoted(other)} and {quoted(value)} count as two values of {quoted(feature)}."
                    )


def _order_ids(cell: Cell) -> list[Any]:
    text = cell.readable("The order ids")
    if text.startswith("["):
        try:
            return list(json.loads(text))
        except (ValueError, RecursionError):
            raise cell.error("Order ids that start with [ must be a JSON list.") from None
    separator = r"[;,|\n]" if re.search(r"[;,|\n]", text) else r"\s"
    return [trimmed(order) for order in re.split(separator, text) if trimmed(order)]
