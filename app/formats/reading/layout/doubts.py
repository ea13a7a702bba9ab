"""Columns that look as if they decide the plan, and got no such role. Each is named, with its option."""

import re
from collections.abc import Callable
from typing import NamedTuple

from app.formats.headers import is_still_open
from app.formats.reading.cells.moments import is_dated, is_moment, lacks_its_year
from app.formats.reading.cells.sheet import literal
from app.formats.reading.cells.units import figure_of
from app.formats.reading.draft import Draft
from app.formats.reading.layout.evidence import Evidence
from app.formats.reading.layout.ids import may_hold_ids
from app.formats.reading.layout.table import Column
from app.formats.words import NO, URGENCY, YES, closing_marks, is_closed, is_open, word
from solver.rules.features import listed

_URGENCY = re.compile("prio|urgen|rush|expedit|dringl|öncelik|oncelik|优先|優先|우선")
_HELD = re.compile(r"\b(hold|held|blocked|released|reject\w*)\b")
_LINE_STEP = 10  # by which an ERP numbers an order's lines


def _holds_dates(it: Evidence) -> bool:
    is_date = is_moment if it.claim == "code" else is_dated
    count = sum(is_date(text) or lacks_its_year(text) for text in it.texts)
    return 2 * count > len(it.texts) or ("due" in word(it.column.name).split() and not it.table.first("due"))


def _holds_urgency(it: Evidence) -> bool:
    is_urgent = any(URGENCY.get(word(text), 0) > URGENCY["high"] for text in it.texts)
    return is_urgent or bool(_URGENCY.search(word(it.column.name)))


def _holds_states(it: Evidence) -> bool:
    texts = set(it.table.texts(it.column))
    if it.holds_flags:
        return any(text.casefold() in closing_marks(it.column.name) for text in texts)
    return any(map(is_closed, texts)) or any(_HELD.search(word(text)) for text in (it.column.name, *texts))


def _holds_counts(it: Evidence) -> bool:
    """Under `Completed`, whole numbers are no end times."""
    return it.table.kind == "orders" and it.is_whole and it.claim in ("", "end") and not it.holds_flags


def _is_part_of_the_quantity(it: Evidence) -> bool:
    """An order may be overbuilt now and then."""
    table, demand = it.table, it.table.first("demand")
    if not (demand and _holds_counts(it)) or table.first("delivered"):
        return False
    pairs = zip(table.texts(it.column), table.texts(demand), strict=True)
    excess = [(figure_of(part) or 0) - (figure_of(whole) or 0) for part, whole in pairs]
    return sum(excess) <= 0 and 2 * sum(one > 0 for one in excess) < len(excess)


def _may_be_open(it: Evidence) -> bool:
    is_called_so = is_still_open(it.column.name, beside_delivered=True)
    return is_called_so and (it.claim == "demand" or _is_part_of_the_quantity(it))


def _has_its_open_units(it: Evidence) -> bool:
    """By the user's word, so that no other quantity matters."""
    return any(column.role == "open_quantity" for column in it.table.columns)


def _may_number_lines(it: Evidence) -> bool:
    table, ids = it.table, it.table.first("order")
    if not (ids and it.is_whole) or table.first("order_line"):
        return False
    rows = list(zip(table.texts(ids), table.texts(it.column), strict=True))
    is_counted = all(figure % _LINE_STEP == 0 for figure in it.figures) or max(it.figures) <= len(rows)
    return (
        is_counted and len(set(table.texts(ids))) < len(set(rows)) == len(rows) and min(it.figures) in (1, _LINE_STEP)
    )


def _may_be_the_ids(it: Evidence) -> bool:
    """By its header, or as well as the column that was guessed to be."""
    ids = it.table.first("order")
    is_guessed = ids and not (ids.is_given or ids.word in ("order", "serial") or it.elsewhere.usual_ids)
    is_unique = it.holds_text and len(set(it.texts)) == len(it.table.rows)
    return it.claim in ("order", "serial") or bool(is_guessed and is_unique and may_hold_ids(it))


def _may_name_versions(it: Evidence) -> bool:
    """As `Plan` and `Actual` do, where each model of a plan by days has a row for both."""
    table, models = it.table, it.table.first("model")
    if not (models and table.first("day") and it.holds_text):
        return False
    names, versions = table.texts(models), table.texts(it.column)
    return len(set(zip(names, versions, strict=True))) == len(set(names)) * len(set(versions)) > len(set(names))


class Look(NamedTuple):
    fits: Callable[[Evidence], object]
    what: str
    roles: tuple[str, ...]  # that the column may have
    advice: str = ""

    def sentences(self, column: Column) -> str:
        roles = " or ".join(f"`:{role}`" if at else column.option(role) for at, role in enumerate(self.roles))
        parts = f"looks like {self.what}, and was not read so.", roles and f"If it is, say {roles}.", self.advice
        return " ".join(filter(None, parts))


LOOKS = [
    Look(_holds_dates, "dates", ("due", "earliest", "latest")),
    Look(
        _holds_urgency,
        "urgency",
        ("late_cost",),
        "Its cells must then be words such as low and urgent, or costs, of which the highest is the most urgent.",
    ),
    Look(_may_be_the_ids, "order ids", ("order",)),
    Look(_may_number_lines, "the numbers of an order's lines", ("order_line",)),
    Look(
        lambda it: _holds_counts(it) and it.table.first("day"),
        "more units",
        (),
        "If it is, head it with a whole date, as in 2031-05-06.",
    ),
    Look(_may_be_open, "units that are still to build", ("open_quantity",)),
    Look(lambda it: it.claim == "demand" and not _has_its_open_units(it), "a second quantity", ("demand", "delivered")),
    Look(lambda it: _holds_counts(it) and not it.table.first("demand"), "quantities", ("demand",)),
    Look(_is_part_of_the_quantity, "units that are built already", ("delivered",)),
    Look(_may_name_versions, "versions of one plan", (), "All its rows were added up. Choose one with `where`."),
    Look(_holds_states, "states", ("status",)),
]


def name_doubts(columns: list[Evidence], draft: Draft) -> None:
    """In a table of orders or models. The user's word settles a column, and so does a rule or `where` that names it."""
    for it in (it for it in columns if it.texts and not it.is_in_a_rule):
        column = it.column
        if column.word == "status" and (column.meaning == "status" or it.table.kind == "orders"):
            column.doubt = _unknown_states(it)
        elif column.meaning in ("feature", "ignore") and not (it.is_given or column.word in ("feature", "note")):
            column.doubt = next((look.sentences(column) for look in LOOKS if look.fits(it)), "")
        if column.doubt:
            remedy = f"If it decides nothing, say {column.option('feature')}."
            draft.warn(it.table.sheet.place, f"{column.shown} {column.doubt} {remedy}")


def _unknown_states(it: Evidence) -> str:
    table, states = it.table, it.table.texts(it.column)
    known = {"", *(YES | NO if closing_marks(it.column.name) else ())}
    unknown = [one for one in dict.fromkeys(states) if not (one.casefold() in known or is_closed(one) or is_open(one))]
    if not (unknown and (key := table.first("order") or table.first("model"))):
        return ""
    wanted, odd = next(filter(is_open, states), "STATE"), set(unknown)
    names = dict.fromkeys(literal(name) for name, state in zip(table.texts(key), states, strict=True) if state in odd)
    return (
        f"has {listed(unknown)}, which may mean not to build. These were planned all the same: {listed(names)}. "
        f"Name each state to build, as in {it.column.option(wanted, 'where')}. Rows in any other are then left out."
    ) + " An empty state is named by nothing after the colon." * ("" in states)


def name_groups(columns: list[Evidence], draft: Draft) -> None:
    """In a routing without models, whose rows would all be every model's: a column in which its steps recur."""
    table = columns[0].table
    steps = list(zip(*map(table.texts, table.having("station", "operation")), strict=True))
    if table.first("model", "applies", "serial") or len(set(steps)) == len(steps):
        return
    for it in (it for it in columns if it.column.meaning == "ignore" and not (it.is_given or it.holds_dates)):
        groups, column = table.texts(it.column), it.column
        is_grouped = len(set(zip(groups, steps, strict=True))) == len(steps) > len(set(groups))
        if is_grouped and (it.holds_text or it.is_whole):
            remedy = f"If it names them, say {column.option('model')}, and else {column.option('ignore')}."
            column.doubt = f"groups the rows as models would. {remedy}"
            if len(it.elsewhere.models) > 1:
                raise table.sheet.place.error(f"{column.shown} {column.doubt}")
            draft.warn(table.sheet.place, f"{column.shown} {column.doubt}")
