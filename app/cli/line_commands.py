"""`taktline line …` and its flags."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer import Argument, Option

from app.cli.flags import (
    LOCAL,
    ApiKey,
    Columns,
    LineFile,
    Observations,
    Patience,
    PriorityFlag,
    Schedule,
    Set,
    Url,
    Where,
    With,
    read_settings,
)

if TYPE_CHECKING:
    from app.cli.line import RemoteLine

cli = typer.Typer(help="Work with a saved line on a service.", no_args_is_help=True, rich_markup_mode=None)

Name = Annotated[str, Argument(help="The line's name.")]
Json = Annotated[bool, Option("--json", help="Print the service's reply as JSON.")]
Key = Annotated[str | None, Option(help="An idempotency key. Running the command again with it changes nothing more.")]
Again = Annotated[str, Option(metavar="LABEL", help="Any new label sends a list without ids a second time in one day.")]
Start = Annotated[str | None, Option(metavar="TIME", help="The first launch.  [default: when the next one is due]")]
Keep = Annotated[str | None, Option(metavar="UNITS|TIME", help="Leave the first released units as they are.")]
TimeLimit = Annotated[float | None, Option(help="Seconds of search at most.  [default: the line's]")]
Note = Annotated[str | None, Option(help="A remark for the release.")]


def _line(name: str, url: str, api_key: str | None, patience: float, *, as_json: bool = False) -> "RemoteLine":
    from app.cli.client import Client
    from app.cli.line import RemoteLine

    return RemoteLine(Client(url, api_key, patience), name, read_settings().limits, as_json=as_json)


def _given(**fields: Any) -> dict[str, Any]:
    return {name: value for name, value in fields.items() if value is not None}


def _plan(keep: str | None, time_limit: float | None, **more: Any) -> dict[str, Any]:
    from app.cli.replan import position_or_time

    return _given(keep=position_or_time(keep), solver=_given(time_limit=time_limit) or None, **more)


@cli.command()
def save(
    name: Name,
    file: LineFile,
    overrides: Set = None,
    others: With = None,
    columns: Columns = None,
    where: Where = None,
    observations: Observations = None,
    order_column: Annotated[
        list[str] | None, Option(metavar="HEADER:MEANING", help="As --column, for its order lists.")
    ] = None,
    order_where: Annotated[
        list[str] | None, Option(metavar="HEADER:VALUE", help="As --where, for its order lists.")
    ] = None,
    keep: Annotated[
        str | None, Option(metavar="UNITS", help="How many released units its plans leave as they are.")
    ] = None,
    time_limit: Annotated[float | None, Option(help="Seconds of search for its plans.")] = None,
    url: Url = LOCAL,
    api_key: ApiKey = None,
    patience: Patience = 60,
    as_json: Json = False,
) -> None:
    """Save a line from its files. Settings that neither they nor the flags give stay as they were."""
    from app.cli.loading import Reading

    lists = _given(column=order_column, where=order_where)  # An empty one clears the line's.
    settings = _plan(
        keep, time_limit, columns={name: list(filter(None, texts)) for name, texts in lists.items()} or None
    )
    reading = Reading(overrides, columns, others, where, observations)
    _line(name, url, api_key, patience, as_json=as_json).save(file, reading, settings)


@cli.command()
def orders(
    name: Name,
    files: Annotated[list[Path] | None, Argument(help="An order list, as spreadsheets or JSON.")] = None,
    remove: Annotated[list[str] | None, Option(metavar="ID", help="An order to cancel. Repeatable.")] = None,
    replace: Annotated[bool, Option("--replace", help="Remove the open orders that are not listed.")] = False,
    dry_run: Annotated[bool, Option("--dry-run", help="Say what would change, and change nothing.")] = False,
    columns: Columns = None,
    where: Where = None,
    again: Again = "",
    url: Url = LOCAL,
    api_key: ApiKey = None,
    patience: Patience = 60,
    as_json: Json = False,
) -> None:
    """Send an order list, or cancel orders."""
    if bool(files) == bool(remove) or (replace and remove):
        raise typer.BadParameter("Give an order list, or else --remove.")
    line, query = _line(name, url, api_key, patience, as_json=as_json), _given(column=columns, where=where)
    if remove:
        line.remove_orders(remove, dry_run=dry_run)
    else:
        line.send_orders(files or [], query | {"replace": replace, "dry_run": dry_run}, again)


@cli.command()
def plan(
    name: Name,
    start_time: Start = None,
    keep: Keep = None,
    stability_cost: Annotated[float | None, Option(help="Cost of each position that a unit moves. 0 frees it.")] = None,
    time_limit: TimeLimit = None,
    priority: PriorityFlag = None,
    schedule: Schedule = None,
    key: Key = None,
    url: Url = LOCAL,
    api_key: ApiKey = None,
    patience: Patience = 60,
    as_json: Json = False,
) -> None:
    """Plan the open orders, and wait for the job. Nothing changes on the line until it is released."""
    body = _plan(keep, time_limit, start_time=start_time, stability_cost=stability_cost, priority=priority)
    job = _line(name, url, api_key, patience, as_json=as_json).plan(body, key, schedule)
    raise typer.Exit(0 if job["status"] == "succeeded" else 1)


@cli.command()
def release(
    name: Name,
    job: Annotated[str | None, Argument(help="The job's id.  [default: the line's newest job]")] = None,
    note: Note = None,
    accept_violations: Annotated[bool, Option("--accept-violations", help="Even if it breaks a hard rule.")] = False,
    url: Url = LOCAL,
    api_key: ApiKey = None,
    patience: Patience = 60,
    as_json: Json = False,
) -> None:
    """Make a job's sequence the one that holds."""
    _line(name, url, api_key, patience, as_json=as_json).release(job, note, accept_violations=accept_violations)


@cli.command()
def launch(
    name: Name,
    units: Annotated[
        list[str] | None, Argument(metavar="[ORDER@TIME]...", help="Units that went onto the line.")
    ] = None,
    count: Annotated[int | None, Option("--next", metavar="UNITS", help="This many went as released.")] = None,
    through: Annotated[str | None, Option(metavar="TIME|DAY", help="All up to then went as released.")] = None,
    undo_since: Annotated[str | None, Option(metavar="TIME|DAY", help="Take the launches from then on back.")] = None,
    key: Key = None,
    url: Url = LOCAL,
    api_key: ApiKey = None,
    patience: Patience = 60,
    as_json: Json = False,
) -> None:
    """Report what went onto the line."""
    if not all("@" in unit for unit in units or ()):
        raise typer.BadParameter("Write each unit as ORDER@TIME, as in K501@2031-05-06T06:00.")
    listed = [dict(zip(("order", "at"), unit.rsplit("@", 1), strict=True)) for unit in units or ()]
    body = _given(units=listed or None, next=count, through=through)
    if len(body) + (undo_since is not None) != 1:
        raise typer.BadParameter("Give units, --next, --through or --undo-since, and only one of those.")
    line = _line(name, url, api_key, patience, as_json=as_json)
    if undo_since is None:
        line.launch(body, key)
    else:
        line.take_back(undo_since)


@cli.command()
def hold(
    name: Name,
    feature: Annotated[str | None, Option(help="Hold the units that have this feature.")] = None,
    value: Annotated[list[str] | None, Option(help="With this value. Repeatable.  [default: true]")] = None,
    order: Annotated[list[str] | None, Option(metavar="ID", help="Hold this order. Repeatable.")] = None,
    until: Annotated[str | None, Option(metavar="TIME|DAY", help="When they may go.  [default: never]")] = None,
    reason: Annotated[str | None, Option(help="Why.")] = None,
    lift: Annotated[str | None, Option(metavar="ID", help="Delete this hold instead.")] = None,
    key: Key = None,
    url: Url = LOCAL,
    api_key: ApiKey = None,
    patience: Patience = 60,
    as_json: Json = False,
) -> None:
    """Keep units out of the plans."""
    body = _given(feature=feature, value=value, orders=order, until=until, reason=reason)
    if bool(body) == bool(lift):
        raise typer.BadParameter("Give --feature or --order to place a hold, or else --lift.")
    line = _line(name, url, api_key, patience, as_json=as_json)
    if lift:
        line.lift(lift)
    else:
        line.hold(body, key)


@cli.command()
def show(
    name: Annotated[str | None, Argument(help="The line's name.  [default: list all lines]")] = None,
    limit: Annotated[int | None, Option(help="How many of the next units.  [default: 20, or all with --out]")] = None,
    day: Annotated[str | None, Option(help="Only the units of this production day, and its adherence.")] = None,
    out: Annotated[Path | None, Option(help="Also write the sequence, as .xlsx, .csv or .json.")] = None,
    url: Url = LOCAL,
    api_key: ApiKey = None,
    patience: Patience = 60,
    as_json: Json = False,
) -> None:
    """Say how a line stands, and what is to be launched next."""
    line = _line("all" if name is None else name, url, api_key, patience, as_json=as_json)
    if name is None:
        line.show_all()
    else:
        line.show(_given(limit=limit, day=day), out)


@cli.command()
def nightly(
    name: Name,
    files: Annotated[list[Path], Argument(help="The ERP's list of all open orders.")],
    through: Annotated[
        str | None, Option(metavar="TIME|DAY", help="First report that all up to then went as released.")
    ] = None,
    start_time: Start = None,
    keep: Keep = None,
    time_limit: TimeLimit = None,
    note: Note = None,
    columns: Columns = None,
    where: Where = None,
    again: Again = "",
    url: Url = LOCAL,
    api_key: ApiKey = None,
    patience: Patience = 60,
) -> None:
    """Replace the open orders with a list, plan, and release. Running it again changes nothing."""
    line, query = _line(name, url, api_key, patience), _given(column=columns, where=where)
    raise typer.Exit(line.nightly(files, query, through, _plan(keep, time_limit, start_time=start_time), note, again))
