"""`taktline solve`."""

import io
import signal
import sys
from pathlib import Path
from typing import Any

from rich.console import Console
from rich.live import Live
from rich.text import Text

from app.bodies.requests import JobRequest
from app.cli.loading import form_of, write_whole
from app.cli.summary import summarise
from app.formats.writing.launch_list import launch_list, launch_workbook
from app.formats.writing.schedule import write_schedule
from app.runtime.compiling import prepare_solvers
from app.setup.settings import Settings
from app.wording.infeasibility import infeasibility
from solver import Monitor, Result, solve


def solve_request(
    data: dict[str, Any], settings: Settings, schedule: Path | None, to_hang: Path | None, *, as_json: bool
) -> int:
    """Returns the exit status."""
    request = JobRequest.model_validate(data)
    form = schedule and form_of(schedule)
    if to_hang:
        form_of(to_hang, ["xlsx"])
    result = solve_in_sight(request, settings, monitor := Monitor())
    if monitor.stopped:
        print("Stopped early. This is the best sequence so far.", file=sys.stderr)
    print(result.model_dump_json() if as_json else summarise(data, result))
    if schedule and form:
        file = io.BytesIO()
        write_schedule(data, result, form, file)
        write_whole(schedule, file.getvalue())
    if to_hang:
        write_whole(to_hang, launch_workbook(launch_list(data, result)))
    if not result.feasible:
        print(infeasibility(result, request.solver.name, "taktline explain"), file=sys.stderr)
    return 0 if result.feasible else 1


def solve_in_sight(request: JobRequest, settings: Settings, monitor: Monitor, doing: str = "Searching") -> Result:
    """Shows its progress on a terminal. Ctrl-C stops the monitor."""
    prepare_solvers()
    console = Console(stderr=True)
    signal.signal(signal.SIGINT, lambda *_: monitor.stop())
    with Live(
        console=console,
        get_renderable=lambda: _progress(monitor, doing),
        transient=True,
        auto_refresh=console.is_terminal,
    ):
        result = solve(request.instance, settings.capped(request.solver), monitor)
    signal.signal(signal.SIGINT, signal.default_int_handler)
    return result


def _progress(monitor: Monitor, doing: str) -> Text:
    if (now := monitor.progress) is None:
        return Text("Starting")
    bound = "" if now.lower_bound is None else f", bound {now.lower_bound:,.2f}"
    rules = "" if now.feasible else ", hard rules not yet met"
    return Text(f"{doing}: cost {now.cost:,.2f}{bound}{rules}, at {now.runtime:.1f} s. Ctrl-C keeps this.")
