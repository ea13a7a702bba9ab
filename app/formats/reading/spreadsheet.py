"""Sheets, read into a draft and assembled."""

from collections import defaultdict
from collections.abc import Set

from app.bodies.read_options import ReadOptions
from app.errors import InvalidInputError
from app.formats.reading.assembly.gaps import ask_for_settings, borrow_from_the_line, settle_demands, settle_times
from app.formats.reading.assembly.instance import assemble
from app.formats.reading.assembly.scale import Scale
from app.formats.reading.cells.numbers import NumberReader
from app.formats.reading.cells.sheet import Cell, Place, Sheet, file_error
from app.formats.reading.cells.units import Measure, read_measure, split_unit
from app.formats.reading.draft import Draft
from app.formats.reading.layout.finding import Layout
from app.formats.reading.layout.header import Headers, is_about_changes
from app.formats.reading.layout.recognising import recognise
from app.formats.reading.layout.table import Column, Table, hint_at
from app.formats.reading.sheets import guessed_table, lay_out, no_header, used, without_other_days
from app.formats.reading.tables.deliveries import read_delivery_table
from app.formats.reading.tables.features import survey_features
from app.formats.reading.tables.order_rows import make_ids_unique
from app.formats.reading.tables.reading import KINDS, read_tables
from app.formats.reading.tables.rule_rows import RuleRows
from app.formats.reading.tables.rule_table import changeover_statement, rule_statements, titles_above
from app.formats.reading.tables.settings_evidence import outlines, what_settings_say
from app.formats.reading.tables.settings_rows import MATRIX, Statement, pass_over, read_setting, statements, title_unit
from app.formats.reading.tables.shift_table import shift_statements
from app.formats.rule_fields import counts_amounts
from app.formats.words import is_about_all_times, word
from solver.rules.features import listed
from solver.schema.fields import quoted
from solver.schema.limits import Limits


class Spreadsheet:
    def __init__(self, options: ReadOptions, limits: Limits, draft: Draft, may_lack: Set[str] = frozenset()) -> None:
        """`may_lack` has the headers that `column` names, and that no table needs to have."""
        self._options, self._limits, self._draft, self._may_lack = options, limits, draft, may_lack
        self.headers = Headers(options.meanings)
        self.tables: list[Table] = []
        self._numbers: dict[Sheet, NumberReader] = {}

    def read(self, sheets: list[Sheet], *, needs_demand: bool) -> None:
        """Fills `draft.instance`, or `draft.problems`."""
        draft, rows = self._draft, self._survey(sheets)
        self._read_settings(self._without_idle_calendar(rows) if needs_demand else rows)
        if objective := draft.settings.pop("objective", None):
            draft.solver["objective"] = objective
        read_tables(self.tables, self._numbers, self._options, self._limits, draft)
        make_ids_unique(draft)
        self._give_lengths()
        borrow_from_the_line(draft)
        if needs_demand:
            settle_demands(draft, self.tables)
        settle_times(draft)
        ask_for_settings(draft)
        scale = Scale(draft)
        assemble(draft, scale)
        rules = RuleRows(draft, scale)
        # A rule may name what could not be read. A matrix may stand above its rule.
        later = [(sheet, one) for sheet, own in rows.items() for one in own if one.needs_the_line]
        for sheet, statement in (
            sorted(later, key=lambda pair: pair[1].name == MATRIX) if not draft.is_incomplete else ()
        ):
            with draft.going_on():
                rules.read(statement, self._numbers[sheet])
        for table in (table for table in self.tables if table.kind == "deliveries" and not draft.is_incomplete):
            read_delivery_table(table, self._numbers[table.sheet], scale, draft)
        if not (draft.stations or draft.problems):
            self._check_without_times()

    def read_orders(self, sheets: list[Sheet]) -> None:
        """Fills only `draft.orders` and the demands of a draft that holds a saved line."""
        draft, rows = self._draft, self._survey(sheets)
        tables = [table for table in self.tables if table.kind in ("orders", "models")]
        if not any(table.kind == "orders" or table.first("demand") for table in tables):
            raise file_error("file", "The files hold no order list. It needs the columns `order` and `model`.")
        has_settings = any(statement.name for own in rows.values() for statement in own)
        if has_settings or any(table.kind != "orders" or table.first("time") for table in self.tables):
            draft.warnings.append("Only orders and demands were taken. To change times or rules, save the line.")
        read_tables(tables, self._numbers, self._options, self._limits, draft)
        make_ids_unique(draft)
        if any(table.kind == "models" for table in tables):
            settle_demands(draft, tables)

    def _survey(self, sheets: list[Sheet]) -> dict[Sheet, list[Statement]]:
        """Finds the tables, their features and their way to write numbers. Returns the rows outside them."""
        draft = self._draft
        draft.sheets, draft.dates = sheets, self._options.dates
        everything = without_other_days(lay_out(sheets, self.headers, self._options), draft)
        self.tables = [table for layout in everything for table in layout.tables]
        self._check_size()
        found = {layout.sheet: self._statements(layout) for layout in everything}
        said = [one for own in found.values() for one in own]
        layouts = self._recognise(everything, said)
        rows = {layout.sheet: found[layout.sheet] for layout in layouts}
        survey_features(self.tables, (rule["feature"] for rule in outlines(said, draft) if counts_amounts(rule)), draft)
        self._numbers = {layout.sheet: self._number_reader(layout) for layout in layouts}
        return rows

    def _recognise(self, everything: list[Layout], rows: list[Statement]) -> list[Layout]:
        draft, options = self._draft, self._options
        unknown = [table for table in self.tables if table.kind == "unknown"]
        recognise(unknown, what_settings_say(rows, options, draft), options.where, draft)
        guesses = [table for layout in everything if (table := guessed_table(layout, self.headers))]
        layouts = used(everything, options, draft)
        has_line = (bool(draft.models) and draft.line_features is None) or any(
            table.kind in KINDS for table in self.tables
        )
        # A workbook may have a cover or a chart. A file that was sent on its own was meant to be read.
        understood = {layout.sheet.place.upload for layout in layouts} if has_line else set()
        for table in (table for table in guesses if table.sheet.place.upload not in understood):
            if table.kind == "unknown":
                self.tables += [] if table in self.tables else [table]
                draft.skip(no_header(table))
        if not has_line:
            raise draft.refusal(
                None if draft.problems else file_error("file", "The files hold no table of models or orders.")
            )
        if unused := sorted(self.headers.unused - self._may_lack):
            raise file_error("file", f"No table has the column {listed(unused)} that `column` names.")
        return layouts

    def _check_without_times(self) -> None:
        """A line may be rules alone, and Taktline's own export of one says its horizon even if it has none."""
        draft, options = self._draft, self._options
        figures = (column for table in self.tables for column in table.having("feature") if column.is_in_doubt)
        cause = "The header names no station, so there are no times"
        if "rules" in draft.instance:
            if options.length is not None:
                draft.warnings.append(f"{cause} and `length` was not used.{hint_at(figures, 'time')}")
        elif options.length is not None or "horizon" not in draft.instance:
            remedy = f"Add a table of times, a routing, or a rule above the header.{hint_at(figures, 'time')}"
            draft.refuse(
                file_error("file", f"{cause}. Nor is there a rule, so every sequence costs the same. {remedy}")
            )

    def _check_size(self) -> None:
        limits = self._limits
        for table in self.tables:
            if len(table.columns) > 3 * max(limits.max_models, limits.max_stations):
                raise table.sheet.place.error(
                    f"The table has {len(table.columns):,} columns. The limits are {limits.max_models:,} models and "
                    f"{limits.max_stations:,} stations."
                )

    def _statements(self, layout: Layout) -> list[Statement]:
        found, loose = [], list(statements(layout))
        titles = {table: titles_above(table, loose) for table in layout.tables if table.kind == "changeovers"}
        # The unit in a changeover's title is not that of the stations' times below it.
        taken = {
            one.label.row
            for own in titles.values()
            for one in own
            if any(is_about_changes(cell.text) for cell in (one.label, *one.values))
            and not is_about_all_times(split_unit(one.label.text)[0])
        }
        for statement in (one for one in loose if one.label.row not in taken):
            if unit := title_unit(statement):
                for table in (table for table in layout.tables if table.header_row > statement.label.row):
                    table.unit = unit
            else:
                found.append(statement)
        for table in layout.tables:
            with self._draft.going_on():
                if table.kind == "rules":
                    found += rule_statements(table)
                elif table.kind == "shifts":
                    found += shift_statements(table, self._draft)
                elif table.kind == "changeovers" and table.rows:
                    found.append(
                        changeover_statement(table, titles[table], has_the_sheet=len(titles) == len(layout.tables))
                    )
                    self._draft.warn_of_columns(table, table.having("ignore"))
        return sorted(found, key=lambda one: one.label.row)

    def _number_reader(self, layout: Layout) -> NumberReader:
        sheet, texts = layout.sheet, set[str]()
        for table in layout.tables:
            columns = table.having("time", "sample", "spread", "std_dev", "variance", "length", "changeover")
            columns += [one for one in table.having("feature") if one.name in self._draft.numeric_features]
            for column in columns:
                texts.update(table.texts(column), (sheet.text(row, column.index) for _, row in table.labelled))
        texts.update(
            text for row in layout.loose if "cost" in word(sheet.filled(row)[0].text) for text in sheet.rows[row][:3]
        )
        return NumberReader(texts, sheet.separator, self._options.decimal, self._draft.warnings)

    def _without_idle_calendar(self, rows: dict[Sheet, list[Statement]]) -> dict[Sheet, list[Statement]]:
        """A day's sheet may be headed with its shift. Without a start time, that is a title and no fault."""
        names = {one.name for own in rows.values() for one in own} | self._draft.settings.keys()
        idle = set() if "start_time" in names or self._options.start_time else {"shift", "closed"}
        quotas = (cell for own in rows.values() for one in own if one.name == "quota" for cell in one.values)
        if idle and "shift" in names and any(word(cell.text) == "per" for cell in quotas):
            cause = (
                "A quota per shift or day needs a start time. "
                "Add a row `start time, 2031-05-06 06:00`, or set `start_time`."
            )
            raise file_error("file", cause).needing("start_time")
        idle |= set() if names & {"shift", "shifts"} else {"closed"}
        for sheet, own in rows.items():
            unused = [one.label.row for one in own if one.name in idle]
            self._draft.warn_of_rows(sheet, unused, "was left out: a calendar needs shifts and a `start time`.")
        return {sheet: [one for one in own if one.name not in idle] for sheet, own in rows.items()}

    def _read_settings(self, rows: dict[Sheet, list[Statement]]) -> None:
        draft, overrides = self._draft, self._options.overrides
        for sheet, own in rows.items():
            for statement in (one for one in own if not one.needs_the_line):
                with draft.going_on():
                    read_setting(statement, self._numbers[sheet], draft)
                    if statement.name is None:
                        pass_over(statement, draft, is_first=statement.label.row == next(iter(sheet.rows)))
        for name, value in overrides.items():
            old = draft.settings.get(name)
            is_figure = isinstance(value, float)
            draft.settings[name] = (
                Measure(value, old.unit if isinstance(old, Measure) else None) if is_figure else value
            )
            draft.cells.pop((name,), None)

    def _give_lengths(self) -> None:
        if (length := self._options.length) is None:
            return
        cell = Cell(Place("length"), 0, 0, str(length))
        try:
            measure = read_measure(cell, "It", NumberReader((), ",", self._options.decimal, []), None)._replace(
                cell=None
            )
        except InvalidInputError:
            raise InvalidInputError.at(
                ("query", "length"), f"Write a number, perhaps with a unit, not {cell.shown}."
            ) from None
        columns: dict[Place, list[Column]] = defaultdict(list)
        for station in self._draft.stations.values():
            if station.fields.setdefault("length", measure) is measure:
                station.cells.pop("length", None)
                if station.column:
                    columns[station.column.cell.place].append(station.column)
        for place, own in columns.items():
            if any(column.is_in_doubt for column in own):
                names = ", ".join(quoted(column.header) for column in own)
                cause = f"These columns became stations because they hold figures and `length` is set: {names}."
                self._draft.warn(place, f"{cause} If one is no station, say so, as in {own[-1].option('feature')}.")
