"""Rows and columns that only sum up the others. A word may tell them, and so may their arithmetic."""

import math
from collections import defaultdict
from collections.abc import Sequence
from functools import cache

from app.formats.reading.cells.sheet import is_quoted
from app.formats.reading.cells.units import figure_of
from app.formats.reading.draft import Draft
from app.formats.reading.layout.table import Column, Table
from app.formats.words import AVERAGES, TOTALS, has_total_word, word


def is_near(total: float, parts: float) -> bool:
    """A file may show a total rounded."""
    return math.isclose(total, parts, rel_tol=2e-3 * (total != int(total) or parts != int(parts)) + 1e-9)


def sums_up(last: Sequence[float], rows: Sequence[Sequence[float]]) -> bool:
    return len(rows) > 1 and any(last) and all(map(is_near, last, map(sum, zip(*rows, strict=True))))


def set_aside_total_columns(table: Table, draft: Draft) -> None:
    times = table.having("time") if table.kind != "operations" else []
    for column in times:
        if word(column.name) in TOTALS | AVERAGES and not column.is_quoted and column.rank is None:
            _leave_out(table, column, draft)
    times = table.having("time") if times else []
    for column in times[-1:] + times[:1] if len(times) > 2 else ():
        if not column.is_quoted and column.rank is None and _is_total_column(table, column, times):
            _leave_out(table, column, draft)
            return


def _leave_out(table: Table, column: Column, draft: Draft) -> None:
    column.meaning = "total"
    draft.warn(table.sheet.place, f"{column.shown} was left out as a total. Quote the name if it is not one.")


def _is_total_column(table: Table, total: Column, times: list[Column]) -> bool:
    def figures(rows: list[int], column: Column) -> list[float]:
        return [figure_of(table.sheet.text(row, column.index)) or 0 for row in rows]

    def adds_up(rows: list[int]) -> bool:
        return sums_up(figures(rows, total), [figures(rows, column) for column in times if column is not total])

    rows, length = table.rows[:200], table.row_of("length")
    if not adds_up(rows):
        return False
    if length is None or not table.sheet.text(length, total.index):
        return length is not None or len(set(figures(rows, total))) > 1
    return adds_up([length]) or max(figures(rows, total)) > 1.5 * figures([length], total)[0]


def set_aside_total_rows(table: Table, draft: Draft) -> None:
    totals = _TotalRows(table).find()
    for row in sorted(totals):
        draft.warn_of_row(table.sheet, row, "was left out as a total. Quote the name if it is not one.")
    table.rows = [row for row in table.rows if row not in totals]


class _TotalRows:
    def __init__(self, table: Table) -> None:
        self._table, self._sheet = table, table.sheet
        self._keys = table.having("model", "station", "order", "serial", "operation")
        self._demand = table.first("demand") if table.kind != "operations" else None
        self._columns = [*table.having("time", "sample"), *filter(None, [self._demand]), *table.having("length")]
        self._names = table.having("model", "station") if table.kind == "operations" else []
        self._figure = cache(figure_of)

    def find(self) -> set[int]:
        table, totals = self._table, set[int]()
        suspects = set[int]()
        for key in self._keys:
            texts = table.texts(key)
            words = {text: word(text) for text in set(texts) if not text[-1:].isdigit() and not is_quoted(text)}
            hinting = {text for text, plain in words.items() if has_total_word(plain)}
            # A list of operations leaves a repeated model or station blank.
            blank = {""} if any(texts) and (table.kind != "operations" or key is self._keys[-1]) else set()
            for row, text in zip(table.rows, texts, strict=True):
                if words.get(text) in TOTALS or (words.get(text) in AVERAGES and self._may_be_average(row)):
                    totals.add(row)
                elif text in hinting or text in blank:
                    suspects.add(row)
        rows = [row for row in table.rows if row not in totals]
        if not self._columns or len(rows) < 3:
            return totals
        totals |= self._subtotals(rows, suspects)
        rows = [row for row in rows if row not in totals]
        ends = ((rows[-1], rows[:-1]), (rows[0], rows[1:])) if len(rows) > 2 else ()
        return totals | {row for row, others in ends if self._is_grand_total(row, others)}

    def _may_be_average(self, row: int) -> bool:
        if self._demand is None:
            return not any(word(self._sheet.text(row, key.index)) in AVERAGES for key in self._names)
        return not self._sheet.text(row, self._demand.index)

    def _of(self, row: int, column: Column) -> float:
        return self._figure(self._sheet.text(row, column.index)) or 0

    def _filled(self, row: int) -> list[Column]:
        return [column for column in self._columns if self._of(row, column)]

    def _subtotals(self, rows: list[int], suspects: set[int]) -> set[int]:
        """Rows that add up the run above them: with a hint of it, or under a label that always does."""
        by_label = defaultdict(list)
        for key in self._keys[1:] if self._table.kind == "operations" else ():
            for row in rows:
                by_label[key, self._sheet.text(row, key.index)].append(row)
        place = {row: at for at, row in enumerate(rows)}
        found = set[int]()
        for row in sorted(suspects.intersection(rows)):
            run, start = self._run_summed(rows, place[row], found), place[row]
            is_whole_run = run > 1 and (run + len(found) == start or rows[start - run - 1] in found)
            if is_whole_run or (run and self._table.kind == "operations"):
                found.add(row)
        for (_, label), members in by_label.items():
            if (
                len(members) > 1
                and not is_quoted(label)
                and all(self._run_summed(rows, place[row], found, 50) for row in members)
            ):
                runs = [self._run_summed(rows, place[row], found, 50) for row in members]
                is_varied = len({self._of(row, self._columns[0]) for row in members}) > 1
                found.update(members if is_varied and 2 * sum(run > 1 for run in runs) > len(runs) else ())
        return found

    def _run_summed(self, rows: list[int], at: int, totals: set[int], longest: int = 10**9) -> int:
        """How many rows above this one add up to it, or 0."""
        if not (columns := self._filled(rows[at])):
            return 0
        sums, count = [0.0] * len(columns), 0
        wanted = [self._of(rows[at], column) for column in columns]
        for index in range(at - 1, max(-1, at - 1 - longest), -1):
            if rows[index] not in totals:
                sums, count = (
                    [part + self._of(rows[index], one) for part, one in zip(sums, columns, strict=True)],
                    count + 1,
                )
                if is_near(wanted[0], sums[0]) or sums[0] > wanted[0]:
                    return count if all(map(is_near, wanted, sums)) else 0
        return 0

    def _is_grand_total(self, row: int, others: list[int]) -> bool:
        columns = self._filled(row)
        if not columns or any(is_quoted(self._sheet.text(row, key.index)) for key in self._keys):
            return False
        demand = self._demand
        if demand and demand in columns and sum(self._of(one, demand) for one in others[:9]) > self._of(row, demand):
            return False  # the usual case, told without adding up a long list
        weights = [self._of(other, self._demand) if self._demand else 1 for other in others]
        plain = [1.0] * len(others)
        ways = [plain, weights]
        if self._demand and self._demand not in columns and sum(weights):
            ways += [[1 / len(others)] * len(others), [weight / sum(weights) for weight in weights]]

        def adds_up(column: Column, factors: list[float]) -> bool:
            parts = (self._of(other, column) * factor for other, factor in zip(others, factors, strict=True))
            return is_near(self._of(row, column), sum(parts))

        if not any(all(adds_up(one, plain if one is self._demand else way) for one in columns) for way in ways):
            return False
        return self._is_no_coincidence(row, others, columns)

    def _is_no_coincidence(self, row: int, others: list[int], columns: list[Column]) -> bool:
        """3, 3 and 6 may be three demands. A total matches more often, lacks something, or fits no station."""
        sheet, length = self._sheet, self._table.row_of("length")
        lacks = any(
            not sheet.text(row, column.index) and all(sheet.text(other, column.index) for other in others)
            for column in self._table.columns
        )
        if length is not None and not lacks:
            return any(self._of(row, one) > self._of(length, one) > 0 for one in columns) or len(columns) > 2
        return lacks or len(columns) > 2 or (len(columns) > 1 and not self._demand) or len(others) > 3
