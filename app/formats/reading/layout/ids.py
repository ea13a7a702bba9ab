"""Which column has an order list's ids, where no header says so. A row without one is a new order each night."""

from app.formats.headers import is_id, may_number_orders
from app.formats.reading.layout.evidence import Evidence
from app.formats.reading.layout.table import Column
from app.formats.words import TOTALS, has_total_word, word

LONG_CODE = 4  # characters


def may_hold_ids(it: Evidence) -> bool:
    is_free = not (it.is_given or it.is_in_a_rule or it.is_surely_times or it.column.unit or it.stands_apart)
    codes = [text for text in it.texts if word(text) not in TOTALS]
    is_numbered = it.is_whole or (it.holds_text and all(any(map(str.isdigit, text)) for text in codes))
    return is_free and is_numbered and may_number_orders(it.column.name) and not (it.holds_dates or it.is_long)


def counts_rows(texts: list[str]) -> bool:
    return texts == [str(number + 1) for number in range(len(texts))]


def likeliest_ids(columns: list[Evidence], parts: dict[Column, str]) -> Evidence | None:
    """Codes that tell the rows apart, alone or with the model and the due date. The more codes, the likelier."""
    table = columns[0].table
    keys = [table.texts(column) for part in ("model", "due") for column in parts if parts[column] == part]
    rests = list(zip(*keys, strict=True)) or [("any",)] * len(table.rows)
    totals = {name for name in {rest[0] for rest in rests} if not name or has_total_word(word(name))}
    counts = {}
    for it in (it for it in columns if it.column not in parts and may_hold_ids(it)):
        rows = [row for row in zip(table.texts(it.column), rests, strict=True) if row[1][0] not in totals]
        ids = [text for text, _ in rows]
        is_counter = counts_rows(ids)
        if all(ids) and len(set(rows)) == len(rows) and not (is_counter and word(it.column.name)[-2:] != "id"):
            count, is_long = len(set(ids)), min(map(len, ids)) >= LONG_CODE
            is_marked = is_id(it.column.name) or it is columns[0]
            if is_marked or (is_long and 2 * count > len(ids)) or (it.holds_text and count == len(ids)):
                counts[it] = count, not is_counter
    return max(counts, key=counts.__getitem__, default=None)


def ask_if_ids_are_the_models(columns: list[Evidence], parts: dict[Column, str]) -> None:
    """Where nothing but its place or a word such as `reference` made a column the model, and another could be."""
    for it in (it for it in columns if parts.get(it.column) == "model" and not {"order", "serial"} & {*parts.values()}):
        if len(set(it.texts)) < len(it.texts) or any(map(it.elsewhere.models.find, it.texts)) or not may_hold_ids(it):
            continue
        for other in (other for other in columns if other.column not in parts and other.holds_text):
            is_plain = other.claim in ("", "operation") and not (
                other.is_in_a_rule or other.holds_flags or other.holds_dates
            )
            if (
                is_plain
                and len(set(other.texts)) < len(other.texts)
                and not any(one.is_surely_times for one in columns)
            ):
                ours, theirs = it.column.option("model"), other.column.option("model")
                raise it.column.cell.error(
                    f"{it.column.cell.shown} could hold order ids or models. If they are ids, say which column has the "
                    f"models, as in {theirs}. If they are models, say {ours}."
                )
