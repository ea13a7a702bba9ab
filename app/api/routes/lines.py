"""Saved lines, and their order books."""

import hashlib
from typing import Annotated, Literal

from fastapi import APIRouter, Header, HTTPException, Query, Request, Response
from pydantic import Field
from starlette.concurrency import run_in_threadpool

from app.api.dependencies import Author, Ctx, Cursor, IdempotencyKey, RawBody, only_parameters
from app.api.line_names import LineName, OrderId, path_of
from app.api.openapi import json_body, refusals
from app.api.receipts import Once
from app.api.tags import etag, has_tag
from app.api.uploads import UPLOAD, is_heavy, uploads_of
from app.bodies.line_replies import LineList, OrderChanges, OrderDetail, OrderPage, SavedLine
from app.bodies.line_requests import LineRequest, OrdersRequest
from app.bodies.parsing import compact, fingerprint
from app.bodies.read_options import ListOptions
from app.lines import book, differences, order_list, saving, standing
from app.lines.loading import load_line, load_setup
from app.lines.rehearsal import rehearse
from app.lines.stored import order_of, shape_of
from app.lines.whereabouts import detail_of
from app.store.line_changes import LineEdit
from app.store.line_queries import LineReader
from app.store.line_records import LineRow

router = APIRouter(prefix="/lines", tags=["lines"])

IfMatch = Annotated[str | None, Header(description="The `ETag` that the line must still have.")]

_ORDER_LIST = json_body(OrdersRequest)
_ORDER_LIST["requestBody"]["content"] |= UPLOAD


class OrdersQuery(ListOptions):
    replace: bool = Field(False, description="Remove the open orders that are not listed.")
    dry_run: bool = Field(False, description="Answer as usual, but change nothing.")
    strict: bool = Field(False, description="Refuse a file whose shape or reading differs from that of the last one.")


def revision_tag(row: LineRow) -> str:
    return f"{row.id[:8]}-{row.revision}"


def _check_revision(row: LineRow, if_match: str | None) -> None:
    if if_match is not None and not (row.revision and has_tag(if_match, revision_tag(row))):
        raise HTTPException(412, "The line has been changed or deleted since you read it. Read it again.")


def _line_reply(rows: LineReader, status: int = 200) -> Response:
    line = load_line(rows)
    content = compact(dict(standing.state_of(rows, line)) | saving.saved_fields(line))
    return Response(content, status, etag(revision_tag(line.row)), media_type="application/json")


@router.get("")
def list_lines(context: Ctx) -> LineList:
    """Each saved line, and how it stands."""
    with context.connections.lines.reading_all() as lines:
        return LineList(items=[standing.state_of(rows, load_line(rows)) for rows in lines])


@router.put(
    "/{line}",
    response_model=SavedLine,
    responses={201: {"model": SavedLine, "description": "The line is new."}, **refusals(409, 412, 413)},
    dependencies=only_parameters(),
    openapi_extra=json_body(LineRequest),
)
async def save_line(
    context: Ctx,
    line: LineName,
    body: RawBody,
    by: Author,
    if_match: IfMatch = None,
    if_none_match: Annotated[str | None, Header(description="`*` saves it only if it is new.")] = None,
    idempotency_key: Annotated[
        str | None, Header(description="A save with a condition that comes again with its key changes nothing.")
    ] = None,
) -> Response:
    """Save a line, or a new revision of it. Its orders, launches, holds and releases stay."""
    written = await context.intake.digest(saving.parse_line, body, context.connections.limits)
    context.intake.pool.prepare(rehearse)
    receipt = (if_match or if_none_match) and idempotency_key and fingerprint(["save", idempotency_key, written])

    def save() -> Response:
        with context.connections.lines.changing(line, by, create=True) as edit:
            is_new = not edit.row.revision
            if receipt and edit.receipt(receipt):
                return _line_reply(edit)
            _check_revision(edit.row, if_match)
            if if_none_match == "*" and not is_new:
                raise HTTPException(412, "There is already a line of this name.")
            saving.save(edit, written)
            if receipt:
                edit.keep_receipt(receipt, receipt, "{}")
            reply = _line_reply(edit, 201 if is_new else 200)
        reply.headers["Location"] = path_of(line)
        return reply

    return await run_in_threadpool(save)


@router.get("/{line}", response_model=SavedLine, responses=refusals(404))
def get_line(context: Ctx, line: LineName) -> Response:
    """What was saved, how the line stands, and why its release may be out of date."""
    with context.connections.lines.reading(line) as rows:
        return _line_reply(rows)


@router.delete("/{line}", status_code=204, responses=refusals(404, 412), dependencies=only_parameters())
def delete_line(context: Ctx, line: LineName, if_match: IfMatch = None) -> None:
    """Remove the line with all that it holds. Its jobs stay, as jobs of no line."""
    with context.connections.lines.changing(line, None) as edit:
        _check_revision(edit.row, if_match)
        edit.delete()


@router.post(
    "/{line}/orders",
    response_model=OrderChanges,
    responses=refusals(400, 404, 409, 412, 413),
    openapi_extra=_ORDER_LIST,
)
async def send_orders(
    context: Ctx,
    request: Request,
    line: LineName,
    query: Annotated[OrdersQuery, Query()],
    by: Author,
    key: IdempotencyKey = None,
    if_match: Annotated[
        str | None, Header(description="The `ETag` of a dry run, whose changes it must still make.")
    ] = None,
) -> Response:
    """Add, change and remove orders: as JSON, or as an order list in any form that an import takes."""
    uploads, lines, limits = await uploads_of(request), context.connections.lines, context.connections.limits
    # Stored receipts may be from before these fields.
    asked = query.model_dump(exclude={name for name in ("strict", "dates") if not getattr(query, name)})
    sent = fingerprint([asked, [hashlib.sha256(upload.data).hexdigest() for upload in uploads]])
    once = Once(lines, line, by, "orders", None if query.dry_run else key, sent)
    if earlier := await once.earlier():
        return earlier
    row, setup, last = await run_in_threadpool(
        lines.read, line, lambda rows: (rows.row, load_setup(rows), shape_of(rows.last_list()))
    )
    options = ListOptions(**query.model_dump(include=set(ListOptions.model_fields)))
    listing = await context.intake.run(
        order_list.parse_orders, uploads, options, setup, last, limits, heavy=is_heavy(uploads)
    )

    def changes_to(rows: LineReader) -> book.BookChanges:
        if revision_tag(rows.row) != revision_tag(row):
            raise HTTPException(503, "The line was saved anew meanwhile. Send the list again.", {"Retry-After": "0"})
        with order_list.with_tables(listing.reading):
            changes = book.changes_to_the_book(rows, listing, limits, replace=query.replace, strict=query.strict)
        if if_match and not has_tag(if_match, differences.tag_of(changes.differences)):
            raise HTTPException(412, "The list would no longer do what its dry run said. Try it again.")
        return changes

    def rehearse_list(rows: LineReader) -> Response:
        _, found, _, _, reply = changes_to(rows)
        reply.differences = list(differences.described(found))
        return Response(compact(reply), headers=etag(differences.tag_of(found)), media_type="application/json")

    def take_list(edit: LineEdit) -> OrderChanges:
        book.apply(edit, changes := changes_to(edit))
        return changes.reply

    if query.dry_run:
        return await run_in_threadpool(lines.read, line, rehearse_list)
    return await once.change(take_list)


@router.get("/{line}/orders", response_model=OrderPage, responses=refusals(404))
def list_orders(
    context: Ctx,
    line: LineName,
    state: Annotated[
        Literal["open", "launched"] | None, Query(description="Only orders with units left, or only those with none.")
    ] = None,
    limit: Annotated[int, Query(ge=1, le=20_000, description="Orders on a page.")] = 1_000,
    cursor: Cursor = None,
) -> Response:
    """The order book, in the order of arrival."""
    with context.connections.lines.reading(line) as rows:
        found = rows.order_page(state and state == "open", int(cursor or 0), limit + 1)
    more = str(found[limit - 1][0]) if len(found) > limit else None
    page = {"items": [book.fields_of(order_of(order)) for _, order in found[:limit]], "next_cursor": more}
    return Response(compact(page), media_type="application/json")


@router.get("/{line}/orders/{order_id}", response_model=OrderDetail, responses=refusals(404))
def get_order(context: Ctx, line: LineName, order_id: OrderId) -> Response:
    """One order: its launches, its planned places and times, and why it waits or is late."""
    with context.connections.lines.reading(line) as rows:
        return Response(compact(detail_of(rows, order_id)), media_type="application/json")
