"""Planned units by day and shift, and the orders that are late or left out. Releases and plans are shown alike."""

from collections import Counter
from collections.abc import Iterator
from datetime import date
from itertools import groupby, islice, pairwise
from operator import itemgetter
from typing import Literal

from app.lines.whereabouts import left_out, why_late
from app.planning.matching import text_of
from app.planning.view import ComingUnit, LineView
from app.views.board import features_in, shift_of
from app.views.pauses import from_to, gaps_before, hours_of
from app.views.replies import LateOrder, Stretch, WaitingOrder, Week, WeekRow
from app.wording.tally import counted

MOST_OPTIONS = 6
MOST_ROWS = 200
MOST_REASONS = 10  # Each looks at the whole sequence.
MOST_TIME_LINES = 21

Shift = tuple[date | None, str | None]
Kind = Literal["firm", "units", "changeover", "gap"]


def week_of(line: LineView, waiting: str | None, firm: int) -> Week:
    """`waiting` is that of the release's job, and so many `firm` first units lie within the firm horizon."""
    options = [name for name, values in features_in(line).items() if any(one is True for one in values)][:MOST_OPTIONS]
    batched = list(dict.fromkeys(rule.feature for rule in line.setup.plant.rules if rule.type == "changeover"))
    rows, time_lines, gone = list[WeekRow](), dict(islice(_time_lines(line, firm), MOST_TIME_LINES)), 0
    for (day, shift), group in groupby(line.coming, lambda unit: shift_of(line, unit)):
        units = list(group)
        first, last = (slot.at if (slot := line.slot_at(unit.position)) else None for unit in (units[0], units[-1]))
        with_the_last = line.coming[max(0, gone - 1) : gone + len(units)]
        rows.append(
            WeekRow(
                day=day,
                shift=shift,
                units=len(units),
                first=first,
                last=last,
                mix=dict(sorted(Counter(unit.order.model for unit in units).items())),
                counts=[*_options(line, units, options), *(_changes(line, with_the_last, name) for name in batched)],
                gaps=sum(unit.gaps for unit in units),
                firm=min(len(units), max(0, firm - gone)),
                late=sum(unit.is_late for unit in units),
                held=sum(unit.held is not None for unit in units),
                stretches=time_lines.get((day, shift), []),
            )
        )
        gone += len(units)
    late = list({unit.order.id: unit for unit in line.coming if unit.is_late}.values())
    lacking = list(left_out(line, waiting))
    return Week(
        rows=rows,
        counted=[*options, *(f"{name} changes" for name in batched)],
        late=[_late(line, unit, with_reason=at < MOST_REASONS) for at, unit in enumerate(late[:MOST_ROWS])],
        late_orders=len(late),
        waiting=[
            WaitingOrder(order=one["order"], units=one["units"], reason=one["reason"]) for one in lacking[:MOST_ROWS]
        ],
        waiting_orders=len(lacking),
    )


def _options(line: LineView, units: list[ComingUnit], names: list[str]) -> list[int]:
    features = [line.setup.features_of(unit.order.model, unit.order.features) for unit in units]
    return [sum(own.get(name) is True for own in features) for name in names]


def _changes(line: LineView, units: list[ComingUnit], feature: str) -> int:
    values = (text_of(line.setup, unit.order.id, unit.order.model, unit.order.features, feature) for unit in units)
    return sum(one != other for one, other in pairwise(values))


def _late(line: LineView, unit: ComingUnit, *, with_reason: bool) -> LateOrder:
    return LateOrder(
        order=unit.order.id,
        model=unit.order.model,
        due=line.window_of(unit.order).deadline.when,
        launch_at=line.calendar.moment(unit.at) if unit.at else None,
        reason=why_late(line, unit) if with_reason and unit.at else None,
    )


def _positions(line: LineView, firm: int) -> Iterator[tuple[Shift, tuple[Kind, str], int]]:
    """Each one's shift, what takes it, and its time."""
    times = line.clock.times(line.coming[-1].position) if line.clock and line.coming else []
    for index, unit in enumerate(line.coming):
        taken: list[tuple[Kind, str]] = [
            (one.kind, one.text) for one in gaps_before(line, index) for _ in range(one.length)
        ]
        taken.append(("firm" if index < firm else "units", ""))
        for position, what in enumerate(taken, unit.position - unit.gaps):
            if slot := line.slot_at(position):
                yield (slot.day, slot.shift), what, times[position - 1]


def _time_lines(line: LineView, firm: int) -> Iterator[tuple[Shift, list[Stretch]]]:
    """Breaks and stops come last, and lie over the units."""
    for (day, shift), group in groupby(_positions(line, firm), itemgetter(0)):
        if not (day and (hours := hours_of(line, day, shift))):
            continue
        runs = [(what, [at for *_, at in run]) for what, run in groupby(group, itemgetter(1))]
        ends = [times[0] for _, times in runs[1:]] + [
            min(hours.end, line.calendar.takt_after(runs[-1][1][-1]) or hours.end)
        ]
        stretches, span = list[Stretch](), hours.end - hours.start
        for ((kind, text), times), end in zip(runs, ends, strict=True):
            text = text or counted(len(times), "firm unit" if kind == "firm" else "unit")
            text += f", {from_to(line, times[0], end)}"
            stretches.append(
                Stretch(kind=kind, start=(times[0] - hours.start) / span, end=(end - hours.start) / span, text=text)
            )
        for pause in hours.pauses:
            start, end_share = ((at - hours.start) / span for at in (pause.start, pause.end))
            stretches.append(Stretch(kind=pause.kind, start=start, end=end_share, text=pause.text))
        yield (day, shift), stretches
