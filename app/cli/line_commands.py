"""`taktline line …` and its flags."""

import csv
import math
import re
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
Keep = Annotated[
    str | None, Option(metavar="UNITS|TIME", help='The firm horizon. It may also be "2 days" or "3 shifts".')
]
Price = Annotated[str | None, Option(metavar="NUMBER|default", help="For its plans.")]
Strict = Annotated[bool, Option("--strict", help="Change nothing if the list's columns differ from the last list's.")]
SetForAList = Annotated[
    list[str] | None, Option("--set", metavar="NAME=VALUE", help="Set an option such as dates, decimal or sheet.")
]
User = Annotated[str | None, Option(envvar="TAKTLINE_USER", help="Your name, for the line's events.")]
TimeLimit = Annotated[float | None, Option(help="Seconds of search at most.  [default: the line's]")]
Note = Annotated[str | None, Option(help="A remark for the release.")]


def _line(
    name: str, url: str, api_key: str | None, patience: float, user: str | None = None, *, as_json: bool = False
) -> "RemoteLine":
    from app.cli.client import Client
    from app.cli.line import RemoteLine

    return RemoteLine(Client(url, api_key, patience, user), name, read_settings().limits, as_json=as_json)


def _given(**fields: Any) -> dict[str, Any]:
    return {name: value for name, value in fields.items() if value is not None}


def _plan(keep: str | None, time_limit: float | None, **more: Any) -> dict[str, Any]:
    from app.cli.replan import position_or_time

    found = re.fullmatch(r"([0-9]{1,9}) ?(day|shift)s?", keep or "")
    if keep and not (found or re.fullmatch("[0-9]+|[0-9]{4}-.*", keep)):
        raise typer.BadParameter('--keep takes a number of units, a time, or such as "2 days" or "3 shifts".')
    horizon = {f"{found[2]}s": int(found[1])} if found else position_or_time(keep)
    return _given(keep=horizon, solver=_given(time_limit=time_limit) or None, **more)


def _prices(**flags: str | None) -> dict[str, float | None]:
    prices: dict[str, float | None] = {}
    for name, text in _given(**flags).items():
        try:
            prices[name] = None if text == "default" else _finite(float(text))
        except ValueError:
            raise typer.BadParameter(f"--{name.replace('_', '-')} takes a number, or `default`.") from None
    return prices


def _finite(number: float) -> float:
    """JSON has no other numbers."""
    if not math.isfinite(number):
        raise typer.BadParameter(f"{number} is not a finite number.")
    return number


def _list_query(
    overrides: list[str] | None, columns: list[str] | None, where: list[str] | None, *, strict: bool
) -> dict[str, Any]:
    from app.bodies.read_options import ListOptions
    from app.cli.loading import Reading, options_of

    options = options_of(Reading(overrides, columns, where=where), ListOptions, read_settings().limits)
    return options.model_dump(exclude_defaults=True) | _given(strict=strict or None)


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
    keep: Keep = None,
    late_weight: Price = None,
    stability_cost: Price = None,
    time_limit: Annotated[float | None, Option(help="Seconds of search for its plans.")] = None,
    user: User = None,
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
    settings |= _prices(late_weight=late_weight, stability_cost=stability_cost)
    reading = Reading(overrides, columns, others, where, observations)
    _line(name, url, api_key, patience, user, as_json=as_json).save(file, reading, settings)


@cli.command()
def orders(
    name: Name,
    files: Annotated[list[Path] | None, Argument(help="An order list, as spreadsheets or JSON.")] = None,
    remove: Annotated[list[str] | None, Option(metavar="ID", help="An order to cancel. Repeatable.")] = None,
    replace: Annotated[bool, Option("--replace", help="Remove the open orders that are not listed.")] = False,
    dry_run: Annotated[bool, Option("--dry-run", help="Say what would change, and change nothing.")] = False,
    strict: Strict = False,
    columns: Columns = None,
    where: Where = None,
    overrides: SetForAList = None,
    again: Again = "",
    user: User = None,
    url: Url = LOCAL,
    api_key: ApiKey = None,
    patience: Patience = 60,
    as_json: Json = False,
) -> None:
    """Send an order list, or cancel orders."""
    if bool(files) == bool(remove) or (replace and remove):
        raise typer.BadParameter("Give an order list, or else --remove.")
    line = _line(name, url, api_key, patience, user, as_json=as_json)
    query = _list_query(overrides, columns, where, strict=strict)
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
    user: User = None,
    url: Url = LOCAL,
    api_key: ApiKey = None,
    patience: Patience = 60,
    as_json: Json = False,
) -> None:
    """Make a job's sequence the one that holds."""
    _line(name, url, api_key, patience, user, as_json=as_json).release(job, note, accept_violations=accept_violations)


@cli.command()
def launch(
    name: Name,
    units: Annotated[
        list[str] | None,
        Argument(metavar="[ORDER@TIME]...", help="Units that went onto the line. @TIME alone is a gap."),
    ] = None,
    count: Annotated[int | None, Option("--next", metavar="UNITS", help="This many went as released.")] = None,
    through: Annotated[str | None, Option(metavar="TIME|DAY", help="All up to then went as released.")] = None,
    quantity: Annotated[int | None, Option(help="So many units of each ORDER went, the last at its TIME.")] = None,
    undo: Annotated[
        int | None, Option(metavar="ID", help="Take one launch back. `order` and `events` show ids.")
    ] = None,
    undo_since: Annotated[str | None, Option(metavar="TIME|DAY", help="Take the launches from then on back.")] = None,
    key: Key = None,
    user: User = None,
    url: Url = LOCAL,
    api_key: ApiKey = None,
    patience: Patience = 60,
    as_json: Json = False,
) -> None:
    """Report what went onto the line."""
    if not all("@" in unit for unit in units or ()):
        raise typer.BadParameter("Write each unit as ORDER@TIME, as in K501@2031-05-06T06:00.")
    listed = [{"order": order or None, "at": at} for order, _, at in (unit.rpartition("@") for unit in units or ())]
    if quantity is not None and not listed:
        raise typer.BadParameter("--quantity goes with ORDER@TIME.")
    body = _given(units=[unit | _given(quantity=quantity) for unit in listed] or None, next=count, through=through)
    if len(body | _given(undo=undo, undo_since=undo_since)) != 1:
        raise typer.BadParameter("Give units, --next, --through, --undo or --undo-since, and only one of those.")
    line = _line(name, url, api_key, patience, user, as_json=as_json)
    if undo is not None:
        line.delete("launches", undo, "Launches: 1 taken back.")
    elif undo_since is not None:
        line.take_back(undo_since)
    else:
        line.launch(body, key)


@cli.command("next")
def next_unit(
    name: Name,
    lane: Annotated[
        list[str] | None, Option(metavar="ID,ID,…", help='A lane, with its head first, or "" if empty. Repeatable.')
    ] = None,
    lane_length: Annotated[int | None, Option(help="The most units that a lane holds.")] = None,
    store: Annotated[list[str] | None, Option(metavar="ID,ID,…", help="Units of which any can be taken.")] = None,
    arriving: Annotated[str | None, Option(metavar="ID", help="A unit at the entrance.")] = None,
    at: Annotated[str | None, Option(metavar="TIME", help="The launch.  [default: when the next one is due]")] = None,
    stability_cost: Annotated[float | None, Option(help="Cost of each place that a unit is from its own.")] = None,
    time_limit: Annotated[float | None, Option(help="Seconds of search at most.  [default: 0.02]")] = None,
    url: Url = LOCAL,
    api_key: ApiKey = None,
    patience: Patience = 60,
    as_json: Json = False,
) -> None:
    """Ask which unit to pull from a buffer. It changes nothing."""
    numbers = _given(lane_length=lane_length, stability_cost=stability_cost, time_limit=time_limit)
    body = _given(arriving=arriving, at=at) | {field: _finite(number) for field, number in numbers.items()}
    body |= {"lanes": list(map(_ids, lane or ())), "store": [one for text in store or () for one in _ids(text)]}
    _line(name, url, api_key, patience, as_json=as_json).show_next(body)


def _ids(text: str) -> list[str]:
    """As a row of CSV, so an id with a comma goes in double quotes."""
    return [name for row in csv.reader(text.splitlines(), skipinitialspace=True) for name in row if name]


@cli.command()
def stop(
    name: Name,
    start: Annotated[str | None, Option(metavar="TIME", help="When the line stopped, or will.")] = None,
    end: Annotated[str | None, Option(metavar="TIME", help="When it goes on.")] = None,
    minutes: Annotated[float | None, Option(help="How long it stands, instead of --end.")] = None,
    reason: Annotated[str | None, Option(help="Why.")] = None,
    remove: Annotated[str | None, Option(metavar="ID", help="Delete this stop instead.")] = None,
    key: Key = None,
    user: User = None,
    url: Url = LOCAL,
    api_key: ApiKey = None,
    patience: Patience = 60,
    as_json: Json = False,
) -> None:
    """Note that the line stands still. Without --start, list its stops."""
    body = _given(start=start, end=end, minutes=minutes and _finite(minutes), reason=reason)
    if body and remove:
        raise typer.BadParameter("Give --start to note a stop, or else --remove.")
    line = _line(name, url, api_key, patience, user, as_json=as_json)
    if remove:
        line.delete("stops", remove, "The stop has been deleted.")
    elif body:
        line.stop(body, key)
    else:
        line.show_stops()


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
    user: User = None,
    url: Url = LOCAL,
    api_key: ApiKey = None,
    patience: Patience = 60,
    as_json: Json = False,
) -> None:
    """Keep units out of the plans."""
    body = _given(feature=feature, value=value, orders=order, until=until, reason=reason)
    if bool(body) == bool(lift):
        raise typer.BadParameter("Give --feature or --order to place a hold, or else --lift.")
    line = _line(name, url, api_key, patience, user, as_json=as_json)
    if lift:
        line.delete("holds", lift, "The hold has been deleted.")
    else:
        line.hold(body, key)


@cli.command()
def show(
    name: Annotated[str | None, Argument(help="The line's name.  [default: list all lines]")] = None,
    limit: Annotated[int | None, Option(help="How many of the next units.  [default: 20, or all with --out]")] = None,
    day: Annotated[str | None, Option(help="Only the units of this production day, and its adherence.")] = None,
    release: Annotated[int | None, Option(help="The units of this release, as it was made.")] = None,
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
        line.show(_given(limit=limit, day=day, release=release), out)


@cli.command()
def order(
    name: Name,
    order_id: Annotated[str, Argument(metavar="ID", help="The order's id.")],
    url: Url = LOCAL,
    api_key: ApiKey = None,
    patience: Patience = 60,
    as_json: Json = False,
) -> None:
    """Say where one order is, and why it waits or is late."""
    _line(name, url, api_key, patience, as_json=as_json).show_order(order_id)


@cli.command()
def events(
    name: Name,
    after: Annotated[int, Option(metavar="ID", help="Only the events after this one.")] = 0,
    follow: Annotated[bool, Option("--follow", help="Go on, and print each new one, until Ctrl-C.")] = False,
    url: Url = LOCAL,
    api_key: ApiKey = None,
    patience: Patience = 60,
    as_json: Json = False,
) -> None:
    """List who changed what, oldest first."""
    _line(name, url, api_key, patience, as_json=as_json).show_events(after, follow=follow)


@cli.command()
def restore(
    name: Name,
    event: Annotated[int, Argument(min=1, help="The id of a `line.saved` event.")],
    user: User = None,
    url: Url = LOCAL,
    api_key: ApiKey = None,
    patience: Patience = 60,
    as_json: Json = False,
) -> None:
    """Save the line with an earlier set-up. Its orders, launches and release stay."""
    _line(name, url, api_key, patience, user, as_json=as_json).restore(event)


@cli.command()
def nightly(
    name: Name,
    files: Annotated[list[Path], Argument(help="The ERP's list of all open orders.")],
    through: Annotated[
        str | None, Option(metavar="TIME|DAY", help="First report that all up to then went as released.")
    ] = None,
    set_up: Annotated[Path | None, Option(metavar="FILE", help="First save the line from this file.")] = None,
    strict: Strict = False,
    start_time: Start = None,
    keep: Keep = None,
    time_limit: TimeLimit = None,
    note: Note = None,
    columns: Columns = None,
    where: Where = None,
    overrides: SetForAList = None,
    again: Again = "",
    user: User = None,
    url: Url = LOCAL,
    api_key: ApiKey = None,
    patience: Patience = 60,
) -> None:
    """Replace the open orders with a list, plan, and release. Running it again changes nothing."""
    line, query = _line(name, url, api_key, patience, user), _list_query(overrides, columns, where, strict=strict)
    if set_up:
        from app.cli.loading import Reading

        line.save(set_up, Reading(), {})
    raise typer.Exit(line.nightly(files, query, through, _plan(keep, time_limit, start_time=start_time), note, again))
