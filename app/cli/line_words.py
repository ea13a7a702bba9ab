"""A saved line's replies, as `taktline line` prints them."""

import json
from datetime import datetime
from typing import Any

from app.wording.tally import GAP_MARK

NAMED = 5

Reply = dict[str, Any]


def time_of(text: str | None) -> str:
    return f"{datetime.fromisoformat(text):%a %Y-%m-%d %H:%M:%S}" if text else ""


def release(made: Reply) -> str:
    note = f" {made['note']}" if made["note"] else ""
    return f"Release {made['number']}: {made['units']:,} units, planned from {time_of(made['start_time'])}.{note}"


def hold(placed: Reply) -> str:
    value = json.dumps(placed["value"], ensure_ascii=False)
    what = _some(placed["orders"]) if placed["orders"] else f"{placed['feature']} = {value}"
    until = f" until {placed['until']}" if placed["until"] else ""
    return f"Hold {placed['id']}: {what}{until}, {placed['units']:,} units. {placed['reason'] or ''}".strip()


def stop(noted: Reply) -> str:
    return f"Stop {noted['id']}: {time_of(noted['start'])} to {time_of(noted['end'])}. {noted['reason'] or ''}".strip()


def standing(line: Reply) -> list[str]:
    units = f"{line['open_units']:,} open units, {line['held_units']:,} held, {line['launched_units']:,} launched"
    released = release(line["released"]) if line["released"] else "No release."
    return [f"{line['name']}: {units}.", released, *(f"Attention: {one}" for one in line["attention"])]


def unit(coming: Reply) -> str:
    marks = coming["held"] and "HELD", coming["late"] and "LATE"
    cells = time_of(coming["launch_at"]), coming["shift"], coming["order"] or GAP_MARK, coming["model"], *marks
    return f"{coming['position']:>6}  {'  '.join(filter(None, cells))}"


def order(detail: Reply) -> list[str]:
    counts = f"{detail['launched']:,} launched, {len(detail['planned']):,} planned, {detail['waiting']:,} waiting"
    return [
        f"{detail['id']}: {detail['quantity']:,} × {detail['model']}, {counts}.",
        *filter(None, [detail["reason"]]),
        *(f"Launch {launch['id']}: {time_of(launch['at'])}" for launch in detail["launches"]),
        *map(unit, detail["planned"]),
    ]


def choice(made: Reply, asked: Reply) -> list[str]:
    source = f"lane {made['lane']}" if made["lane"] else "the store"
    instead = f"{'Let a gap go' if made['gap'] else 'Pull nothing'}. {made['reason']}"
    lines = [f"Pull {made['order']} from {source}." if made["order"] else instead]
    if asked.get("arriving") and asked["lanes"]:
        put = f"Put {asked['arriving']} into lane {made['put']}."
        lines.insert(0, put if made["put"] else f"No lane has room for {asked['arriving']}.")
    lines += [f"Then: {_some([name or GAP_MARK for name in made['then']])}."] * bool(made["then"])
    lines += [one["message"] for one in made["violations"]]
    return lines + ["This is a plain answer: no search was run."] * made["plain"]


def event(happened: Reply) -> str:
    """Its own time is in this machine's zone."""
    when = datetime.fromisoformat(happened["at"]).astimezone().isoformat()
    cells = time_of(when), happened["by"], happened["type"], _details(happened["type"], happened["data"])
    return f"{happened['id']:>6}  {'  '.join(filter(None, cells))}"


def _details(kind: str, data: Reply) -> str:
    match kind.partition(".")[0]:
        case "orders":
            return "; ".join(f"{what}: {_some(ids)}" for what, ids in data["orders"].items() if ids)
        case "launches":
            return _some([f"{one['order']} (launch {one['id']})" for one in data["launches"]])
        case "gaps":
            return _some(list(map(time_of, data["at"])))
        case "hold":
            return hold(data)
        case "stop":
            return stop(data)
        case "release":
            return release(data)
    return ""


def _some(names: list[str]) -> str:
    return ", ".join(names[:NAMED]) + f" and {len(names) - NAMED:,} more" * (len(names) > NAMED)
