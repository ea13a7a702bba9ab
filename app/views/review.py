"""A new plan beside the release that holds, for a planner who is about to release it."""

from collections.abc import Iterator
from datetime import date, datetime
from typing import NamedTuple

from app.lines import releases
from app.lines.stored import LineJob
from app.planning.view import LineView
from app.store.line_queries import LineReader
from app.views.pauses import day_name
from app.views.replies import Review
from app.views.shown import load_again
from app.views.week import week_of
from app.wording.tally import counted

NEAR = 3  # places
MOST_CHANGES = 300


class Unit(NamedTuple):
    order: str
    launch_at: datetime | None
    day: date | None
    is_late: bool


Key = tuple[str, int]  # a unit's order and its turn
Units = dict[Key, Unit]


class Change(NamedTuple):
    what: str
    before: Unit | None
    now: Unit | None


def review_of(rows: LineReader, job_id: str, job: LineJob, waiting: str | None) -> Review:
    """`waiting` is the job's, as JSON. Units that have been launched since it was planned are on neither side."""
    line = load_again(rows)
    proposal = releases.propose(rows, line, job_id, job)
    released_as = rows.release_of(job_id)
    old, new = ({}, {}) if released_as else (_units_of(line), _units_of(proposal.line))
    moves = _moves(old, new)
    changes = list(_changes(old, new, moves)) if line.release else []
    return {
        "released_as": released_as,
        "refusal": str(proposal.refusal) if proposal.refusal else None,
        "breaches": [] if proposal.refusal else releases.breaches_of(proposal, line)[: releases.NAMED_BREACHES],
        "summary": list(_summary(old, new, moves, changes)),
        "changes": [
            {
                "order": unit.order,
                "what": what,
                "before": before.launch_at if before else None,
                "now": now.launch_at if now else None,
            }
            for what, before, now in changes[:MOST_CHANGES]
            if (unit := now or before)
        ],
        "change_count": len(changes),
        "week": week_of(line if line.release and line.release.job == job_id else proposal.line, waiting, 0),
    }


def _units_of(line: LineView) -> Units:
    slots = ((unit, line.slot_at(unit.position)) for unit in line.coming)
    return {
        (unit.order.id, unit.turn): Unit(
            unit.order.id, slot.at if slot else None, slot.day if slot else None, unit.is_late
        )
        for unit, slot in slots
    }


def _moves(before: Units, now: Units) -> dict[Key, int]:
    """How many places later each unit of both stands among the others of both. So one new unit moves none."""
    places = {key: place for place, key in enumerate(key for key in before if key in now)}
    return {key: place - places[key] for place, key in enumerate(key for key in now if key in before)}


def _changes(before: Units, now: Units, moves: dict[Key, int]) -> Iterator[Change]:
    """Those that matter most come first."""
    yield from (Change("Left out", unit, None) for key, unit in before.items() if key not in now)
    moved = []
    for key, move in moves.items():
        if now[key].is_late and not before[key].is_late:
            yield Change("Becomes late", before[key], now[key])
        elif now[key].day != before[key].day:
            moved.append(Change("On another day", before[key], now[key]))
        elif abs(move) > NEAR:
            moved.append(Change(f"{abs(move):,} places {'later' if move > 0 else 'earlier'}", before[key], now[key]))
    yield from (Change("New", None, unit) for key, unit in now.items() if key not in before)
    yield from moved


def _summary(released: Units, planned: Units, moves: dict[Key, int], changes: list[Change]) -> Iterator[str]:
    old, new = list(released.values()), list(planned.values())
    starts = [f"{day_name(at)} at {at:%H:%M}" for unit in (*new[:1], *old[:1]) if (at := unit.launch_at)]
    if starts and new:
        yield f"It has {counted(len(new), 'unit')}, and begins on {', instead of '.join(dict.fromkeys(starts))}."
    if not old:
        return
    pairs = enumerate(zip(old, new, strict=False))
    same = next((at for at, (one, other) in pairs if one.order != other.order), min(len(old), len(new)))
    yield f"The sequence is the same for {counted(same, 'unit')}." if same else "The very next unit is a different one."
    near = sum(abs(move) <= NEAR for move in moves.values())
    yield f"Of the {counted(len(moves), 'unit')} in both, {near:,} stay within {NEAR} places."
    added, dropped = len(new) - len(moves), len(old) - len(moves)
    other_days = sum(bool(before and now and before.day != now.day) for _, before, now in changes)
    yield f"New units: {added:,}. Left out: {dropped:,}. On another day: {other_days:,}."
    late = [len({unit.order for unit in units if unit.is_late}) for units in (new, old)]
    yield f"Late orders: {late[0]:,}, where the release has {late[1]:,}."
