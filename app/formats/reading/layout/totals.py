"""Rows and columns that only sum up the others. Arithmetic alone never makes one of an order or a model."""

import math
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from app.formats.headers import NAMING
from app.formats.reading.cells.sheet import is_quoted
from app.formats.reading.cells.units import figure_of, split_unit
from app.formats.reading.draft import Draft
from app.formats.reading.layout.evidence import SAMPLE, Elsewhere, Evidence
from app.formats.reading.layout.table import Column, Table
from app.formats.words import AVERAGES, TOTALS, has_total_word, word

RUNS_TRIED = 50
LEFT_OUT = 'was left out as a total. If it is none, put its name in double quotes, which CSV writes as """Name""".'
_KEPT = "is the sum of other rows, and was kept. If it is a total, name it `Total`."


def _is_near(total: float, parts: float) -> bool:
    """A file may show a total rounded."""
    return math.isclose(total, parts, rel_tol=2e-3 * (total != int(total) or parts != int(parts)) + 1e-9)


def sums_up(last: Sequence[float], rows: Sequence[Sequence[float]]) -> bool:
    return len(rows) > 1 and any(last) and all(map(_is_near, last, map(math.fsum, zip(*rows, strict=True))))


def _figure(table: Table, row: int, column: Column) -> float:
    figure = figure_of(table.sheet.text(row, column.index)) or 0
    return figure if abs(figure) < 1e15 else 0


def is_called_a_total(it: Evidence) -> bool:
    name = word(split_unit(it.column.name)[0])
    is_total = name in TOTALS or name in AVERAGES or (has_total_word(name) and it.claim == "time" and not it.has_length)
    return is_total and it.holds_figures and not it.column.is_quoted


def total_column(times: list[Evidence]) -> Evidence | None:
    """The last or first column of times, if it is known nowhere else and is the others' sum in several rows."""
    for it in (times[-1], times[0]) if len(times) > 2 else ():
        if it.is_given or it.column.is_quoted or it.is_known_station or it.is_known_model:
            continue
        table, others = it.table, [other.column for other in times if other is not it]
        own = [
            row for row in (table.row_of("length"), table.row_of("demand")) if row and table.cell(row, it.column).text
        ]
        if it.has_length and it.typical > 1.5 * _figure(table, own[0], it.column):
            own = []  # It was given the stations' usual length, which its times far exceed.
        rows = table.rows[:SAMPLE] + own
        figures = [[_figure(table, row, column) for row in rows] for column in (it.column, *others)]
        if len(rows) > 1 and sums_up(figures[0], figures[1:]):
            return it
    return None


def leave_out_total_rows(table: Table, elsewhere: Elsewhere, draft: Draft) -> None:
    keys = table.having("model") if table.kind == "models" else table.having(*NAMING)
    figures = table.having("time", "sample", "demand", "day", "length")
    totals, suspects = _called_totals(table, keys, elsewhere)
    if figures and (suspects := suspects | _without_names(table, keys)):
        totals |= _subtotals(table, keys, figures, totals, suspects)
    if figures and (bare := _without_features(table) - totals):
        draft.warn_of_rows(table.sheet, _subtotals(table, keys, figures, totals, bare), _KEPT)
    records = [row for row in table.rows if row not in totals]
    for row, others in ((records[-1], records[:-1]), (records[0], records[1:])) if len(records) > 2 else ():
        if _is_a_stranger(table, row, keys, elsewhere) and (count := _columns_summed(table, row, others, figures)):
            if count > 1 and not _fits_the_stations(table, row):
                totals.add(row)
            else:
                draft.warn_of_rows(table.sheet, [row], _KEPT)
    if table.kind == "operations" and figures and _ends_in_a_subtotal(table, figures[0], records):
        draft.warn_of_rows(table.sheet, records[-1:], _KEPT)
    draft.leave_out(table, totals, LEFT_OUT)


def _called_totals(table: Table, keys: list[Column], elsewhere: Elsewhere) -> tuple[set[int], set[int]]:
    """The rows whose name is a word for a total, and those that have such a word or SAP's stars anywhere else."""
    totals, suspects, demand = set[int](), set[int](), table.first("demand")
    beside = set[int]()  # the suspects by a cell that names nothing
    for key in (*keys, *table.margin[-1:], *table.having("feature", "ignore")):
        words = {text: word(text) for text in set(table.texts(key)) if not text[-1:].isdigit() and not is_quoted(text)}
        hints = {
            text: plain
            for text, plain in words.items()
            if has_total_word(plain) or plain in AVERAGES or (set(text) == {"*"} and table.kind != "operations")
        }
        for row, text in zip(table.rows, table.texts(key), strict=True) if hints else ():
            if (plain := hints.get(text)) is None:
                continue
            if key in keys and (
                plain in TOTALS or (plain in AVERAGES and not _may_be_a_model(table, row, key, demand))
            ):
                totals.add(row)
            elif plain not in AVERAGES and not _is_known(text, elsewhere):
                (suspects if key in keys else beside).add(row)
    return totals, suspects | (beside and beside - _whole_orders(table))


def _whole_orders(table: Table) -> set[int]:
    """Rows with a model and an id of their own. One is no total, even if its customer is called Total."""
    if table.kind != "orders" or not ((ids := table.first("order")) and (models := table.first("model"))):
        return set()
    counts = Counter(table.texts(ids))
    rows = zip(table.rows, table.texts(ids), table.texts(models), strict=True)
    return {row for row, name, model in rows if name and model and counts[name] == 1}


def _without_names(table: Table, keys: list[Column]) -> set[int]:
    """Rows that lack an order's id or all names, and have no name but that of the row above."""
    if table.kind not in ("models", "orders") and not table.first("operation"):
        return set()
    ids, names = table.first("order") if table.kind == "orders" else None, zip(*map(table.texts, keys), strict=True)
    return {
        row
        for row, (above, own) in zip(table.rows[1:], pairwise(names), strict=False)
        if not any(own) or (ids and not own[keys.index(ids)] and set(own) - {""} <= set(above))
    }


def _without_features(table: Table) -> set[int]:
    """In a list without ids, only this sets a model's subtotal apart from its orders."""
    if table.kind != "orders" or table.first("order") or not (features := table.having("feature")):
        return set()
    return {row for row, *texts in zip(table.rows, *map(table.texts, features), strict=True) if not any(texts)}


def _may_be_a_model(table: Table, row: int, key: Column, demand: Column | None) -> bool:
    """Although it is called Mean."""
    return bool(table.cell(row, demand).text) if demand else table.kind == "operations" and key.meaning == "model"


def _subtotals(
    table: Table, keys: list[Column], columns: list[Column], totals: set[int], suspects: set[int]
) -> set[int]:
    """The suspects that add up the records above them, from the top or from an earlier total."""
    found, sums = set[int](), [0.0] * len(columns)
    starts = [sums]
    for row in table.rows:
        own = [_figure(table, row, column) for column in columns]
        if row in suspects and any(own):
            runs = (
                [now - then for now, then in zip(sums, start, strict=True)]
                for start in starts[:1] + starts[-RUNS_TRIED:]
            )
            if any(all(_is_near(one, part) for one, part in zip(own, run, strict=True) if one) for run in runs):
                found.add(row)
        if row in totals or row in found:
            starts.append(sums)
        else:
            sums = [part + one for part, one in zip(sums, own, strict=True)]
    if found and found == set(table.rows[1:2]) and any(table.texts(key)[1] for key in keys):
        return set()  # A model may have the figures of the one before it.
    return found


def _is_known(name: str, elsewhere: Elsewhere) -> bool:
    return bool(is_quoted(name) or elsewhere.models.find(name) or elsewhere.stations.find(name))


def _is_a_stranger(table: Table, row: int, keys: list[Column], elsewhere: Elsewhere) -> bool:
    """Whether a row has one name at most, which no other row or table has."""
    names = [(key, text) for key in keys if (text := table.cell(row, key).text)]
    return len(names) < 2 and not any(
        _is_known(text, elsewhere) or table.texts(key).count(text) > 1 for key, text in names
    )


def _columns_summed(table: Table, row: int, others: list[int], columns: list[Column]) -> int:
    """How many figures a row has, if each is its column's sum, plain or weighted by the demands. Else 0 or 1."""
    demand, filled = table.first("demand"), [column for column in columns if table.cell(row, column).text]
    plain = [1.0] * len(others)
    weighted = [_figure(table, other, demand) for other in others] if demand else plain

    def adds_up(column: Column, weights: list[float]) -> bool:
        parts = (_figure(table, other, column) * weight for other, weight in zip(others, weights, strict=True))
        return _is_near(_figure(table, row, column), math.fsum(parts))

    if any(all(adds_up(one, plain if one is demand else weights) for one in filled) for weights in (plain, weighted)):
        return sum(1 for column in filled if _figure(table, row, column))
    # Beside the whole demand, times that are not whole may be averages. That is cause for doubt, and no more.
    units = sum(weighted)
    shares = [weight / units for weight in weighted] if units and demand in filled else []
    is_average = shares and all(adds_up(one, plain if one is demand else shares) for one in filled)
    return int(bool(is_average) and any(_figure(table, row, column) % 1 for column in filled))


def _fits_the_stations(table: Table, row: int) -> bool:
    """A total is longer than some station, unless it lacks the demand that a model has."""
    length, demand = table.row_of("length"), table.first("demand")
    if length is None or (demand and not table.cell(row, demand).text):
        return False
    return all(_figure(table, row, column) <= _figure(table, length, column) for column in table.having("time"))


def _ends_in_a_subtotal(table: Table, time: Column, records: list[int]) -> bool:
    """Whether the name in a routing's last row recurs, each time with the sum of the rows since the time before."""
    for key in table.having("station", "operation") if records else ():
        label, since, runs = table.cell(records[-1], key).text, list[float](), Counter[bool]()
        for row in records:
            if table.cell(row, key).text == label:
                runs[sums_up([_figure(table, row, time)], [[one] for one in since])] += 1
                since = []
            else:
                since.append(_figure(table, row, time))
        if runs[True] > 1 and not runs[False]:
            return True
    return False
