"""`taktline explain`."""

import json
import sys
from typing import Any

from app.bodies.parsing import compact
from app.bodies.requests import JobRequest, TradeOffsRequest
from app.cli.solve import solve_in_sight
from app.cli.summary import printable
from app.planning.trade_offs import refuse_too_many, trade_off_jobs
from app.setup.settings import Settings
from app.store.records import Plan, Status, TradeOffJob
from app.wording.tally import GAP_MARK
from app.wording.trade_offs import trade_offs_of
from solver import Monitor, Result

SHOWN_UNITS = 30


def explain_request(data: dict[str, Any], time_limit: float | None, settings: Settings, *, as_json: bool) -> int:
    """Solves the line, and then each trade-off in turn. Returns the exit status. Ctrl-C ends with those so far."""
    request = JobRequest.model_validate(data)
    refuse_too_many(request.instance, 0, settings.limits)
    first = solve_in_sight(request, settings, monitor := Monitor())
    plan, jobs, results = Plan(compact(data), first.model_dump_json()), [], dict[str, Result]()
    new = trade_off_jobs(plan, None, TradeOffsRequest(time_limit=time_limit), settings.limits)
    seconds = json.loads(new[0].trade_off or "")["time_limit"]
    print(f"Searches to come: {len(new)}, in {len(new) * seconds:g} s at most.", file=sys.stderr)
    for number, job in enumerate(new, 1):
        result = None
        if not monitor.stopped:
            request, monitor = JobRequest.model_validate(json.loads(job.request)), Monitor()
            results[str(number)] = result = solve_in_sight(request, settings, monitor, f"Search {number} of {len(new)}")
        stored = result.model_dump_json() if result else None
        jobs.append(TradeOffJob(str(number), "", _status(result, monitor), job.trade_off or "", stored))
    found = trade_offs_of(plan, jobs, 1)
    if as_json:
        items = [item.model_dump(exclude={"job"}) | {"result": results.get(item.job)} for item in found.items]
        print(compact({"status": found.status, "message": found.message, "items": items, "control": results.get("1")}))
    else:
        print(printable(found.message))
        for item in found.items:
            print(printable(f"  {item.message}"))
            if item.feasible and not first.feasible:
                print(printable(f"    {_sequence(results[item.job])}"))
    return 130 if monitor.stopped else 0


def _status(result: Result | None, monitor: Monitor) -> Status:
    if result is None or monitor.stopped:
        return "cancelled"
    return "succeeded" if result.feasible else "failed"


def _sequence(result: Result) -> str:
    units = zip(result.sequence, result.orders or result.sequence, strict=False)
    names = [order or model or GAP_MARK for model, order in units]
    more = f", and {len(names) - SHOWN_UNITS:,} more (see --json)" if len(names) > SHOWN_UNITS else ""
    return ", ".join(names[:SHOWN_UNITS]) + more
