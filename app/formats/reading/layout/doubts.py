"""Columns that look as if they decide the plan, and got no such role. Each is named, with its option."""

import re
from collections.abc import Callable

from app.formats.reading.cells.moments import is_dated, is_moment
from app.formats.reading.cells.sheet import literal
from app.formats.reading.cells.units import figure_of
from app.formats.reading.draft import Draft
from app.formats.reading.layout.evidence import Evidence
from app.formats.words import URGENCY, is_closed, is_open, word
from solver.rules.features import listed

_URGENCY = re.compile("prio|urgen|rush|expedit|dringl|öncelik|oncelik|优先|優先|우선")


def _holds_dates(it: Evidence) -> bool:
    return 2 * sum(map(is_moment if it.claim == "code" else is_dated, it.texts)) > len(it.texts)


def _holds_urgency(it: Evidence) -> bool:
    is_urgent = any(URGENCY.get(word(text), 0) > URGENCY["high"] for text in it.texts)
    return is_urgent or bool(_URGENCY.search(word(it.column.name)))


def _holds_counts(it: Evidence) -> bool:
    return it.table.kind == "orders" and it.is_whole and not it.claim and not it.holds_flags


def _may_be_delivered(it: Evidence) -> bool:
    table, demand = it.table, it.table.first("demand")
    if not (demand and _holds_counts(it)) or table.first("delivered"):
        return False
    pairs = zip(table.texts(it.column), table.texts(demand), strict=True)
    return all((figure_of(part) or 0) <= (figure_of(whole) or 0) for part, whole in pairs)


# What a column looks like, and the roles that it may have then.
LOOKS: list[tuple[Callable[[Evidence], object], str, tuple[str, ...]]] = [
    (_holds_dates, "dates", ("due", "earliest", "latest")),
    (_holds_urgency, "urgency", ("late_cost",)),
    (lambda it: it.claim in ("order", "serial"), "order ids", ("order",)),
    (lambda it: it.claim == "demand", "a second quantity", ("demand", "delivered")),
    (lambda it: _holds_counts(it) and not it.table.first("demand", "day"), "quantities", ("demand",)),
    (_may_be_delivered, "units that are built already", ("delivered",)),
    (lambda it: any(map(is_closed, set(it.table.texts(it.column)))), "states", ("status",)),
]


def name_doubts(columns: list[Evidence], draft: Draft) -> None:
    """In a table of orders or models. The user's word settles a column, and so does a rule or `where` that names it."""
    for it in (it for it in columns if it.texts and not it.is_in_a_rule):
        column, option = it.column, f"column={it.column.header[:250]}"
        if column.word == "status" and (column.meaning == "status" or it.table.kind == "orders"):
            column.doubt = _unknown_states(it)
        elif column.meaning in ("feature", "ignore") and not (it.is_given or column.word in ("feature", "note")):
            for _, what, (role, *others) in [look for look in LOOKS if look[0](it)][:1]:
                roles = " or ".join([f"`{option}:{role}`", *(f"`:{other}`" for other in others)])
                column.doubt = f"looks like {what}, and was not read so. If it is, say {roles}."
        if column.doubt:
            draft.warn(
                it.table.sheet.place, f"{column.shown} {column.doubt} If it decides nothing, say `{option}:feature`."
            )


def _unknown_states(it: Evidence) -> str:
    table, states = it.table, it.table.texts(it.column)
    unknown = [state for state in dict.fromkeys(states) if state and not (is_closed(state) or is_open(state))]
    if it.holds_flags or not unknown or not (key := table.first("order") or table.first("model")):
        return ""
    wanted, odd = next(filter(is_open, states), "STATE"), set(unknown)
    names = dict.fromkeys(literal(name) for name, state in zip(table.texts(key), states, strict=True) if state in odd)
    return (
        f"has {listed(unknown)}, which may mean not to build. These were planned all the same: {listed(names)}. "
        f"Name each state to build, as in `where={it.column.header[:250]}:{wanted[:200]}`."
    )


def name_groups(columns: list[Evidence], draft: Draft) -> None:
    """In a routing without models, whose rows would all be every model's: a column in which its steps recur."""
    table = columns[0].table
    steps = list(zip(*map(table.texts, table.having("station", "operation")), strict=True))
    if table.first("model", "applies", "serial") or len(set(steps)) == len(steps):
        return
    for it in (it for it in columns if it.column.meaning == "ignore" and not (it.is_given or it.holds_dates)):
        groups, option = table.texts(it.column), f"column={it.column.header[:250]}"
        if len(set(zip(groups, steps, strict=True))) == len(steps) > len(set(groups)) and (
            it.holds_text or it.is_whole
        ):
            it.column.doubt = (
                f"groups the rows as models would. If it names them, say `{option}:model`, and else `{option}:ignore`."
            )
            if len(it.elsewhere.models) > 1:
                raise table.sheet.place.error(f"{it.column.shown} {it.column.doubt}")
            draft.warn(table.sheet.place, f"{it.column.shown} {it.column.doubt}")
