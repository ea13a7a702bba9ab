"""What the settings, the rules and the options tell about the tables, before any of them is read."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from app.bodies.read_options import ReadOptions
from app.formats.reading.cells.moments import is_dated
from app.formats.reading.cells.names import Names
from app.formats.reading.cells.sheet import literal
from app.formats.reading.cells.units import figure_of, split_unit
from app.formats.reading.draft import Draft
from app.formats.reading.layout.evidence import Elsewhere
from app.formats.reading.tables.deliveries import supply_names
from app.formats.reading.tables.settings_rows import Statement
from app.formats.words import YES, word
from solver.rules import KINDS


def what_settings_say(rows: list[Statement], options: ReadOptions, draft: Draft) -> Elsewhere:
    rows = [row for row in rows if row.values]
    intervals = [(options.launch_interval or 0, 1.0)]  # each with its unit's size
    intervals += [(takt.value, 1.0)] if (takt := draft.settings.get("launch_interval")) else []
    for row in (row for row in rows if row.name == "launch_interval"):
        unit = split_unit(row.label.text)[1]
        intervals.append((figure_of(row.values[0].text) or 0, unit.size if unit else 1))
    starts = (row.values[0].text for row in rows if row.name == "start_time")
    return Elsewhere(
        models=Names(draft.models),
        stations=Names(draft.stations),
        features=Names([*_ruled_features(rows, draft), *(one.partition(":")[0] for one in options.where)]),
        supplies=Names(
            name for rule in outlines(rows, draft) if rule["type"] == "supply" for name in supply_names(rule)
        ),
        has_demand=bool(draft.models),
        has_times=bool(draft.stations) or draft.line_features is not None,
        has_figures=False,
        has_clock=bool(options.start_time) or "start_time" in draft.settings or any(map(is_dated, starts)),
        takt=max(figure_of(str(options.length)) or 0, *(value * size for value, size in intervals)),
        interval=max(value for value, _ in intervals),
        wants_orders=draft.line_features is not None,
        usual_ids=draft.usual_ids,
    )


def _ruled_features(rows: list[Statement], draft: Draft) -> Iterator[str]:
    yield from draft.line_features or ()
    yield from (rule["feature"] for rule in draft.settings.get("rules", ()) if "feature" in rule)
    for row in (row for row in rows if row.name in (*KINDS, "extra_time")):
        yield literal(row.values[0].text)
        yield from (literal(cell.text) for label, cell in pairwise(row.values) if word(label.text) == "before")


def outlines(rows: list[Statement], draft: Draft) -> Iterator[dict[str, Any]]:
    """The rules that the draft has, and as much of those in the rows as can be told before the tables are read."""
    yield from (rule for rule in draft.settings.get("rules", ()) if "feature" in rule)
    for kind, _, cells in (row for row in rows if row.name in KINDS and row.values):
        given = [(word(label.text), literal(cell.text)) for label, cell in zip(cells[1::2], cells[2::2], strict=False)]
        yield {
            "type": kind,
            "feature": literal(cells[0].text),
            "name": dict(given).get("name"),
            "value": [text for label, text in given if label in ("value", "values", "any of")] or None,
            "by_amount": word(dict(given).get("by amount", "")) in YES,
        }
