"""The page's own calls about a saved line, which its `line` parameter names."""

from collections import Counter
from collections.abc import Callable
from functools import partial
from typing import Annotated

from fastapi import APIRouter, Query, Response
from starlette.concurrency import run_in_threadpool

from app.api.dependencies import Author, Context, Ctx, IdempotencyKey, RawBody
from app.api.line_names import attachment
from app.api.openapi import MEDIA_TYPES
from app.api.receipts import Once
from app.api.routes.line_plans import HEAVY_UNITS
from app.bodies.line_requests import NextRequest
from app.bodies.parsing import compact, parse
from app.lines.loading import load_for_buffer, load_line, load_next, load_with_past
from app.planning.firm import firm_count
from app.store.line_queries import LineReader
from app.views import board, buffer, launching, sheets
from app.views.arrivals import load_for_station
from app.views.replies import Overview
from app.views.shown import load_again
from app.views.stocks import stocks_of
from app.views.week import week_of
from solver.schema.fields import Name, Text

router = APIRouter()


def fresh(content: str | None) -> Response:
    """None says that what the page knows still holds."""
    return Response(content, 200 if content else 204, {"Cache-Control": "no-store"}, "application/json")


def _read(context: Context, line: str, reader: Callable[[LineReader], object]) -> Response:
    return fresh(compact(context.connections.lines.read(line, reader)))


@router.get("/overview")
def get_overview(context: Ctx, known: str = "") -> Response:
    with context.connections.lines.reading_all() as lines:
        if (tag := board.tag_of(*lines)) == known:
            return fresh(None)
        return fresh(compact(Overview(tag=tag, lines=[board.standing_of(rows, load_line(rows)) for rows in lines])))


@router.get("/board")
def get_board(context: Ctx, line: Name, known: str = "") -> Response:
    with context.connections.lines.reading(line) as rows:
        return fresh(None if board.tag_of(rows) == known else compact(board.board_of(rows)))


@router.get("/week")
def get_week(context: Ctx, line: Name) -> Response:
    return _read(
        context, line, lambda rows: week_of(view := load_again(rows), rows.waiting_of_release(), firm_count(view))
    )


@router.get("/orders")
def search_orders(context: Ctx, line: Name, search: Text = "") -> Response:
    return _read(context, line, lambda rows: board.open_orders(load_again(rows), search))


@router.get("/ids")
def find_ids(context: Ctx, line: Name, typed: Annotated[list[Name], Query()]) -> Response:
    return _read(context, line, lambda rows: board.ids_as_booked(rows, typed))


@router.get("/unit")
def find_unit(context: Ctx, line: Name, text: Name, whole: bool = False) -> Response:
    return _read(context, line, lambda rows: launching.find_unit(load_next(rows, None), text, whole=whole))


@router.get("/stocks")
def get_stocks(context: Ctx, line: Name) -> Response:
    return _read(context, line, lambda rows: list(stocks_of(load_again(rows))))


@router.get("/sheet")
async def get_sheet(context: Ctx, query: Annotated[sheets.SheetQuery, Query()]) -> Response:
    load = partial(load_for_station, station=query.station) if query.kind == "helper" else load_again
    line = await run_in_threadpool(context.connections.lines.read, query.line, load)
    sheet = await context.reports.run(
        sheets.sheet_of, line, query, heavy=query.kind == "helper" and len(line.units) > HEAVY_UNITS
    )
    if query.format == "json":
        return fresh(compact(sheet))
    what = " ".join(str(part) for part in (sheet["title"], query.day, query.shift) if part)
    content = await context.reports.run(sheets.sheet_file, sheet, query, heavy=len(sheet["rows"]) > HEAVY_UNITS)
    headers = {"Content-Disposition": attachment(query.line, query.format, what)}
    return Response(content, headers=headers, media_type=MEDIA_TYPES[query.format])


@router.post("/launches")
async def report_by_number(context: Ctx, line: Name, body: RawBody, by: Author, key: IdempotencyKey = None) -> Response:
    asked, sent = await context.intake.digest(parse, body, launching.Pointed, context.connections.limits)
    once = Once(context.connections.lines, line, by, "pointed launches", key, sent)
    return await once.change(partial(launching.report, asked=asked))


@router.post("/take-back")
async def take_back(context: Ctx, line: Name, body: RawBody, by: Author, key: IdempotencyKey = None) -> Response:
    limits = context.connections.limits
    asked, sent = await context.intake.digest(parse, body, launching.TakingBack, limits)
    once = Once(context.connections.lines, line, by, "taking back", key, sent)
    return await once.change(partial(launching.take_back, asked=asked, limits=limits))


@router.post("/pull")
async def explain_pull(context: Ctx, line: Name, body: RawBody) -> Response:
    asked, _ = await context.intake.digest(parse, body, NextRequest, context.connections.limits)
    load, read = (
        partial(load_for_buffer, counts=Counter(name for _, name in asked.units())),
        context.connections.lines.read,
    )
    return fresh(await run_in_threadpool(lambda: compact(buffer.pull_of(read(line, load), asked))))


@router.post("/replay")
async def replay_sizes(context: Ctx, line: Name, body: RawBody) -> Response:
    asked, _ = await context.intake.digest(parse, body, buffer.Replay, context.connections.limits)
    view = await run_in_threadpool(context.connections.lines.read, line, load_with_past)
    return fresh(compact(await context.reports.run(buffer.replay_of, view, asked, heavy=True)))
