"""What each column means. The first line of a ranked table that fits it decides, and nothing changes that later."""

from collections.abc import Callable

from app.formats.headers import KNOWN, LOOSE
from app.formats.reading.draft import Draft
from app.formats.reading.layout.evidence import NEAR, Evidence
from app.formats.reading.layout.ids import counts_rows
from app.formats.reading.layout.kinds import PARTS, Survey
from app.formats.reading.layout.table import Decision, Kind, Table
from app.formats.reading.layout.totals import LEFT_OUT, is_called_a_total, total_column

Ranking = list[tuple[Callable[[Evidence], object], Decision]]

_NO_STATION = "holds codes or other figures, so it became a feature. If it is a station, say so with `column={}:time`."
_NEEDS_CLOCK = "was left out. Due dates need the rows `start time, 2031-05-06 06:00` and `time unit, s`."
UNUSED = Decision("ignore", "Such a table has no use for it.")
ADDS_UP = Decision("total", "It is the sum of the other times, and no other table has its name.", LEFT_OUT)
_BESIDE = Decision("ignore", "It stands beside the table.", "stands beside the table, and was left out.")
_CALLED_A_TOTAL = (is_called_a_total, Decision("total", "Its header says so.", LEFT_OUT))

# Where a row is a model, an order or some work, and a column of times is a station.
BESIDE_A_MODEL: Ranking = [
    _CALLED_A_TOTAL,
    (lambda it: it.is_known_station, Decision("time", "Another table has a station of this name.")),
    (lambda it: it.is_in_a_side_table and not it.is_in_a_rule, _BESIDE),
    (
        lambda it: it.has_length and (it.claim in ("", "time", "sample") or it.column.is_quoted),
        Decision("time", "It has a length."),
    ),
    (lambda it: not it.texts and not it.is_in_a_rule, Decision("ignore", "It is empty.")),
    (lambda it: it.is_long, Decision("ignore", "Its text is too long for a feature.", "was left out as a note.")),
    (lambda it: it.is_in_a_rule, Decision("feature", "A rule or `where` names it.")),
    (
        lambda it: it.claim == "note" and it.table.kind != "orders",
        Decision("ignore", "Its header says that it is a note.", "was left out as a note."),
    ),
    (lambda it: it.stands_apart and (it.claim or it.holds_figures), _BESIDE),
    (lambda it: it.holds_text or it.holds_flags, Decision("feature", "It holds text, or yes and no.")),
    (lambda it: it.claim == "demand", Decision("feature", "Another column has the better claim to be the quantity.")),
    (
        lambda it: not _may_be_a_station(it) and (it.table.kind != "orders" or it.has_length),
        Decision("feature", "Its header says that its figures are no times.", _NO_STATION, is_in_doubt=True),
    ),
    (lambda it: not _may_be_a_station(it), Decision("feature", "Its header says that its figures are no times.")),
    (lambda it: _times_are_elsewhere(it), Decision("feature", "Another table has the times.", is_in_doubt=True)),
    (lambda it: it.has_time_unit or it.claim == "time", Decision("time", "Its header has a time's word or unit.")),
    (
        lambda it: it.is_far_from_the_takt,
        Decision("feature", "Its figures are far above the launch interval.", _NO_STATION, is_in_doubt=True),
    ),
    (
        lambda it: it.table.kind == "orders" and _stations_are_others(it),
        Decision("feature", "It has no length, and is like no station.", is_in_doubt=True),
    ),
    (
        lambda it: it.table.kind == "orders" and not it.table.labelled and _is_nothing_like_a_time(it),
        Decision("feature", "No column of its list has figures near the launch interval.", is_in_doubt=True),
    ),
    # This leads to a question about its length, or to a warning if the option `length` answers that.
    (lambda it: True, Decision("time", "It holds figures, and nothing says what else they are.", is_in_doubt=True)),
]
# Where a row is a station, and a column of times is a model.
BESIDE_A_STATION: Ranking = [
    _CALLED_A_TOTAL,
    (lambda it: it.is_known_model, Decision("time", "Another table has a model of this name.")),
    (lambda it: it.has_own_demand, Decision("time", "It has a demand.")),
    (
        lambda it: it.holds_figures and _may_be_a_station(it) and not it.elsewhere.has_times,
        Decision("time", "It holds figures, and no other table has times."),
    ),
    (lambda it: True, UNUSED),
]
BESIDE_AN_OPERATION: Ranking = [
    (
        lambda it: it.holds_flags and not _names_models(it.table),
        Decision("applies", "It marks the operations that a model needs."),
    ),
    (lambda it: True, UNUSED),
]
RANKINGS: dict[Kind, Ranking] = {"stations": BESIDE_A_STATION, "operations": BESIDE_AN_OPERATION}


def decide(survey: Survey, draft: Draft) -> None:
    """Gives each column of a table whose kind is known its meaning, and warns where that is due."""
    table = survey.table
    parts, ranking = survey.parts(table.kind), RANKINGS.get(table.kind, BESIDE_A_MODEL)
    decisions = {
        it: _stated(it, parts.get(it.column)) or next(decision for fits, decision in ranking if fits(it))
        for it in survey.columns
    }
    if total := total_column([it for it, decision in decisions.items() if decision.meaning == "time"]):
        decisions[total] = ADDS_UP
    for it, decision in decisions.items():
        it.column.decide(decision)
        if decision.warning:
            draft.warn(table.sheet.place, f"{it.column.shown} {decision.warning.format(it.column.header[:250])}")
    # A log's date and time of day are of no use here, and nobody expects them to be.
    unused = [it for it, decision in decisions.items() if decision == UNUSED and it.texts and not _is_stamp(it)]
    draft.warn_of_columns(table, [it.column for it in unused])


def _stated(it: Evidence, part: str | None) -> Decision | None:
    """What the user or a header says, which ranks above all else."""
    kind, word = it.table.kind, it.column.word
    if part == "due" and it.holds_due_dates and not it.elsewhere.has_clock:
        return Decision("ignore", "It holds dates, and the line has no clock.", _NEEDS_CLOCK)
    if it.is_given:
        # Among models, a station's column has its times. Among stations, so has a model's.
        names_its_times = not part and word == ("model" if kind == "stations" else "station") and kind != "operations"
        is_used = part or names_its_times or word in ("time", "ignore")
        warning = "" if is_used else f"was not used: a table of {kind} has no use for another `{word}`."
        meaning = "time" if names_its_times else part or (word if is_used else "ignore")
        return Decision(meaning, "You said so with `column`.", warning)
    if part is None:
        return None
    if part == "day":
        return Decision(part, "Its header is a date, so its figures are the units that are due then.")
    if part == "station" and word == "operation":
        warning = "names steps and no column names stations, so each step became a station."
        return Decision(part, "No other column names stations.", warning)
    if part == "order" and it.has_the_usual_ids and word not in ("order", "serial"):
        return Decision(part, "The line's last list had its ids there.")
    if part == "order" and it.claim not in ("order", "serial"):
        warning = "was taken for the order ids, since it tells the rows apart. "
        warning += "But it may only count them, and then launches go to other orders. " * counts_rows(it.texts)
        warning += "Say `column={0}:order`, or else `column={0}:feature`."
        return Decision(part, "Its codes tell the rows apart, and no header names the orders.", warning)
    if it.rank == KNOWN:
        return Decision(part, "Its names, or the other headers, are known from elsewhere.")
    if it.rank == LOOSE and part in ("demand", "order", "due"):
        warning = f"was taken for the {part} by one of its words. If it is not, say so with `column={{}}:feature`."
        return Decision(part, "One of its header's words says so.", warning)
    return Decision(part, "Its header says so." if word else "Its header has a unit of time.")


def _may_be_a_station(it: Evidence) -> bool:
    """Or among stations a model. Neither its header nor its unit says that its figures are something else."""
    is_something_else = it.claim in ("code", "line", *PARTS[it.table.kind])
    return not is_something_else and (it.column.unit is None or it.has_time_unit)


def _times_are_elsewhere(it: Evidence) -> bool:
    if it.table.labelled:
        return False
    return it.elsewhere.has_times or (it.table.kind == "orders" and it.elsewhere.has_figures)


def _stations_are_others(it: Evidence) -> bool:
    """In an order list, whose other columns are mostly features."""
    if not it.table.labelled:
        return bool(it.elsewhere.stations or (it.elsewhere.features and not it.elsewhere.takt))
    others = (Evidence(it.table, column, it.elsewhere) for column in it.table.columns)
    return not any(other.typical / NEAR < it.typical < other.typical * NEAR for other in others if other.has_length)


def _is_nothing_like_a_time(it: Evidence) -> bool:
    others = (Evidence(it.table, column, it.elsewhere) for column in it.table.columns)
    return all(other.typical * NEAR < it.elsewhere.interval for other in others if other.may_be_times)


def _names_models(table: Table) -> bool:
    return any(column.says and column.says.rank != LOOSE for column in table.saying("model"))


def _is_stamp(it: Evidence) -> bool:
    return it.column.name.casefold() in ("time", "date", "timestamp")
