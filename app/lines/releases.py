"""Making one plan the one that holds."""

import json
from collections import Counter, defaultdict
from dataclasses import dataclass
from datetime import UTC, datetime
from uuid import UUID

from app.bodies.line_replies import Release
from app.bodies.line_requests import ReleaseRequest
from app.bodies.parsing import compact
from app.errors import ConflictError
from app.lines.book import row_of
from app.lines.expected import start_of
from app.lines.saving import features_of_models
from app.planning.holding import Holds
from app.planning.timing import Timing, timing_of
from app.store.line_changes import LineEdit, unit_of
from app.store.line_queries import LineReader
from app.store.line_records import OrderRow, ReleaseRow, UnitRow
from app.store.records import Plan
from solver.plant.parts import Order
from solver.rules.features import listed
from solver.schema.fields import quoted


@dataclass(frozen=True)
class Candidate:
    """What a release needs of a job."""

    line_id: str
    version: int  # the line's, when the job was planned
    launched: int  # the same
    feasible: bool
    clock: str
    units: list[str]  # each one's order
    orders: dict[str, OrderRow]  # as the job has them
    days: str


def candidate_of(plan: Plan) -> Candidate:
    request, result = json.loads(plan.request), json.loads(plan.result)
    if not (origin := request.get("from_line")):
        raise ConflictError("The job is not one of this line's. Ask the line for a plan.", "foreign_job")
    instance, units = request["instance"], result["orders"] or [None]
    given = {order["id"]: Order.model_validate(order) for order in instance.get("orders", ())}
    if result["repeats"] > 1 or not given.keys() >= set(units):
        raise ConflictError(
            "The job has units that are no order of the line. Send them as orders, and plan again.", "foreign_job"
        )
    timing = Timing.model_validate(instance)
    if not timing.start_time or (timing.start_time.tzinfo and not timing.time_zone):
        raise ConflictError("The job's clock is not the line's. Ask the line for a plan.", "foreign_job")
    days = defaultdict(list)
    for slot, order in zip(timing.clock(timing.ticks(timing.start_time)).slots(len(units)), units, strict=True):
        days[slot.day.isoformat()].append(order)
    return Candidate(
        line_id=str(UUID(origin["id"])),
        version=int(origin["version"]),
        launched=int(origin["launched"]),
        feasible=result["feasible"],
        clock=timing.model_dump_json(exclude_defaults=True),
        units=units,
        orders={name: row_of(given[name]) for name in units},
        days=compact(days),
    )


def book_for(line: LineReader, job: Candidate, open_orders: list[OrderRow]) -> dict[str, OrderRow]:
    """The line's open orders, and those others of the job's that it has."""
    book = {order.id: order for order in open_orders}
    return book | line.orders(job.orders.keys() - book.keys())


def refusal(line: LineReader, job_id: str, job: Candidate, book: dict[str, OrderRow]) -> str | None:
    """Why the job cannot be released, whatever its sequence is like."""
    if line.release and line.release.job == job_id:
        return f"The job has been released already, as number {line.release.number}."
    if job.line_id != line.row.id:
        return "The job is another line's."
    if timing_of(job.clock).time_zone != timing_of(line.saved.instance).time_zone and job.version >= line.row.saved:
        return "The job's clock is not the line's. Ask the line for a plan."
    launched = _launched_since(line, job)
    if cause := _why_stale(line, job, launched) or _why_orders_differ(line, job, book, Counter(launched)):
        return f"The job is stale: {cause}. Plan again."
    return None


def units_of(line: LineReader, job: Candidate, book: dict[str, OrderRow]) -> list[UnitRow]:
    """As a release would have them, but for those whose order is gone."""
    turns, units = Counter({name: book[name].launched for name in job.orders if name in book}), []
    turns.subtract(_launched_since(line, job))
    for position, name in enumerate(job.units):
        if name in book:
            turns[name] += 1
            units.append(unit_of(position, turns[name], book[name]))
    return units


def _launched_since(line: LineReader, job: Candidate) -> list[str]:
    return [launch.order for launch in line.launches_reported_after(job.version)]


def release(line: LineEdit, asked: ReleaseRequest, job: Candidate) -> Release:
    book = book_for(line, job, line.open_orders())
    if cause := refusal(line, str(asked.job), job, book):
        raise ConflictError(cause, "stale")
    if not (job.feasible or asked.accept_violations):
        raise ConflictError(
            "The job's sequence breaks a hard rule. To release it all the same, set accept_violations.", "violations"
        )
    units = units_of(line, job, book)
    row = ReleaseRow(
        number=(line.row.release or 0) + 1,
        job=str(asked.job),
        note=asked.note,
        created_at=datetime.now(UTC),
        made=line.version,
        planned=job.version,
        launched=job.launched,
        units=len(units),
        clock=job.clock,
    )
    line.add_release(row, job.days, units)
    return described(row)


def _why_stale(line: LineReader, job: Candidate, launched: list[str]) -> str | None:
    if line.release and line.release.made > job.version:
        return f"there has been another release since it was planned, number {line.release.number}"
    if line.row.saved > job.version or job.version > line.row.version:
        return "the line has changed since it was planned"
    if line.row.launched - len(launched) != job.launched:
        return "launches that it was planned from have been taken back"
    if launched != job.units[: len(launched)]:
        odd = (name for at, name in enumerate(launched) if [name] != job.units[at : at + 1])
        return f"units were launched that are not its first, such as {quoted(next(odd))}"
    return None


def _why_orders_differ(
    line: LineReader, job: Candidate, book: dict[str, OrderRow], launched: Counter[str]
) -> str | None:
    if missing := [name for name in job.orders if name not in book]:
        return f"the line does not have, or no longer has, the orders {listed(missing)}"

    def differs(planned: OrderRow, booked: OrderRow) -> bool:
        """A plan may adjust an order's dates, but not those of one that was added to it by hand."""
        is_other = (planned.model, planned.features) != (booked.model, booked.features)
        is_other |= booked.added > job.version and planned.dates != booked.dates
        return is_other or booked.changed > job.version or planned.quantity > booked.left + launched[booked.id]

    if changed := [name for name, planned in job.orders.items() if differs(planned, book[name])]:
        return f"the orders {listed(changed)} have changed since it was planned, or are not as the line has them"
    holds = Holds([hold for hold in line.holds() if hold.placed > job.version], features_of_models(line))
    if held := [name for name in job.orders if holds.all and book[name].left and holds.on(book[name])]:
        return f"the orders {listed(held)} have been held since it was planned"
    return None


def described(row: ReleaseRow) -> Release:
    timing, start = start_of(row)
    return Release(**row._asdict(), start_time=timing.moment(start))
