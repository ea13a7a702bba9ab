"""Making one plan the one that holds."""

from collections import Counter, defaultdict
from dataclasses import replace
from datetime import UTC, datetime
from itertools import repeat, takewhile
from typing import NamedTuple

from app.bodies.line_replies import Release
from app.bodies.line_requests import ReleaseRequest
from app.errors import ConflictError
from app.lines.loading import load_with_past
from app.lines.stored import AsReleased, LineJob, order_of
from app.planning.draft import Draft
from app.planning.facts import BookOrder
from app.planning.firm import firm_units
from app.planning.line_calendar import Calendar
from app.planning.view import LineView
from app.store.line_changes import LineEdit
from app.store.line_queries import LineReader
from app.store.line_records import ReleaseRow, UnitRow, state_of
from solver.clock import FARTHEST
from solver.rules.features import listed

NAMED_BREACHES = 3


class Proposal(NamedTuple):
    """A job, beside the line as it is now."""

    line: LineView  # as it would be with the job released
    refusal: ConflictError | None  # why it cannot be released, whatever its sequence is like


def propose(rows: LineReader, line: LineView, job_id: str, job: LineJob) -> Proposal:
    """Units that have been launched since the job was planned drop out of it, as do those whose order is gone."""
    closed = rows.orders(job.orders.keys() - line.orders.keys())
    book = line.orders | {name: order_of(row) for name, row in closed.items()}
    since = rows.count_reported_after(job.version)
    turns, units = {name: book[name].launched - since[name] for name in job.orders if name in book}, []
    known = [(position, name) for position, name in enumerate(job.units) if name in book]
    # A job's first unit has had the gaps that were reported before it was planned.
    past = replace(line.past, gaps=[gap for gap in line.past.gaps if gap.reported <= job.version])
    needed = (
        replace(line, orders=book, past=past).needed_before([name for _, name in known]) if any(job.gaps) else repeat(0)
    )
    for (position, name), need in zip(known, needed, strict=False):
        order, turn = book[name], turns[name] + 1
        turns[name], spare = turn, max(0, job.gaps[position] - need)
        units.append(UnitRow(position, name, turn, state_of(turn, order.launched, order.quantity), spare=spare))
    release = ReleaseRow(
        number=(line.row.release or 0) + 1,
        job=job_id,
        note=None,
        created_at=datetime.now(UTC),
        made=line.row.version + 1,
        planned=job.version,
        launched=job.launched,
        units=len(units),
        start=job.start,
        pinned=job.pinned,
        resumes=job.resumes,
        kept=job.frozen,
    )
    return Proposal(replace(line, release=release, units=units), _refusal(line, job_id, job, book, since))


def _refusal(
    line: LineView, job_id: str, job: LineJob, book: dict[str, BookOrder], since: Counter[str]
) -> ConflictError | None:
    if line.release and line.release.job == job_id:
        return ConflictError(f"The job has been released already, as number {line.release.number}.", "released")
    if job.line_id != line.row.id:
        return ConflictError("The job is another line's.", "foreign_job")
    if job.time_zone != line.calendar.time_zone and job.version >= line.row.saved:
        return ConflictError("The job's clock is not the line's. Ask the line for a plan.", "foreign_job")
    if cause := _why_stale(line, job, since.total()) or _why_orders_differ(line, job, book, since):
        return ConflictError(f"The job is stale: {cause}. Plan again.", "stale")
    return None


def _why_stale(line: LineView, job: LineJob, launched_since: int) -> str | None:
    if line.release and line.release.made > job.version:
        return f"there has been another release since it was planned, number {line.release.number}"
    if line.row.saved > job.version or job.version > line.row.version:
        return "the line has changed since it was planned"
    if line.row.launched - launched_since != job.launched:
        return "launches that it was planned from have been taken back"
    return None


def _why_orders_differ(line: LineView, job: LineJob, book: dict[str, BookOrder], since: Counter[str]) -> str | None:
    if missing := [name for name in job.orders if name not in book]:
        return f"the line does not have, or no longer has, the orders {listed(missing)}"

    def differs(planned: BookOrder, booked: BookOrder) -> bool:
        """A plan may adjust an order's dates, but not those of one that was added to it by hand."""
        is_other = planned.model != booked.model or not line.spelling.are_alike(planned.features, booked.features)
        is_other |= booked.added > job.version and planned.dates != booked.dates
        return is_other or booked.changed > job.version or planned.quantity > booked.left + since[booked.id]

    if changed := [name for name, planned in job.orders.items() if differs(planned, book[name])]:
        return f"the orders {listed(changed)} have changed since it was planned, or are not as the line has them"
    if any(hold.placed > job.version for hold in line.holds):
        orders = (book[name] for name in job.orders if book[name].left)
        if held := [one.id for one in orders if any(hold.placed > job.version for hold in line.holds_on(one))]:
            return f"the orders {listed(held)} have been held since it was planned"
    return None


def breaches_of(proposal: Proposal, line: LineView) -> list[str]:
    """What the job's remaining units break, less what a plan that was made now would excuse.

    Working out the excuses takes as long as a plan, so that is done only if there is anything to excuse.
    """
    new = proposal.line
    if not ((found := new.breaches()) and new.release and new.next_takt):
        return found
    frozen = [unit for unit in new.coming if unit.number <= new.release.kept]
    firm = filter(None, firm_units(line, len(line.units), new.next_takt).kept)
    same = takewhile(lambda pair: pair[0].order.id == pair[1].id, zip(frozen, firm, strict=False))
    kept = [one for unit, order in same for one in (*[None] * unit.gaps, order)]
    return new.breaches(Draft(line, new.next_takt, kept, FARTHEST).excuses)


def release(rows: LineEdit, asked: ReleaseRequest, job: LineJob) -> Release:
    line = load_with_past(rows)
    proposal = propose(rows, line, str(asked.job), job)
    if proposal.refusal:
        raise proposal.refusal
    if not asked.accept_violations and (found := breaches_of(proposal, line)):
        more = [f"There are {len(found) - NAMED_BREACHES:,} more."] * (len(found) > NAMED_BREACHES)
        raise ConflictError(
            f"The job's sequence breaks a hard rule, a hold or a window. {' '.join(found[:NAMED_BREACHES] + more)} "
            "Plan again, or set accept_violations to release it all the same.",
            "violations",
        )
    new = proposal.line
    assert new.release
    row = new.release._replace(note=asked.note)
    rows.add_release(row, _as_released(new, row).record, new.units)
    reply = described(row, line.calendar)
    rows.add_event("release.made", reply.model_dump_json())
    return reply


def _as_released(line: LineView, row: ReleaseRow) -> AsReleased:
    days = defaultdict(list)
    for unit in line.coming:
        if slot := line.slot_at(unit.position):
            days[slot.day].append(unit.order.id)
    skipped = [unit.position for unit in line.units if unit.state != "open"]
    gaps = [unit.gaps for unit in line.coming if unit.at is not None]
    return AsReleased(line.calendar.starting(line.next_takt or row.start), days, skipped, gaps * any(gaps))


def described(row: ReleaseRow, calendar: Calendar) -> Release:
    return Release(**row._asdict(), start_time=calendar.moment(row.start))
