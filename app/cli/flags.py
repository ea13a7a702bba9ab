"""Flags that several commands have."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

if TYPE_CHECKING:
    from app.setup.settings import Settings


class Solver(StrEnum):
    auto = "auto"
    ihs = "ihs"
    cpsat = "cpsat"


class Objective(StrEnum):
    chance = "chance"
    expected = "expected"


class Priority(StrEnum):
    high = "high"
    normal = "normal"
    low = "low"


PriorityFlag = Annotated[Priority | None, Option("--priority", help="Its place in the queue.  [default: normal]")]
Host = Annotated[str | None, Option(help="The address to listen on.  [default: 127.0.0.1]")]
Port = Annotated[int | None, Option(help="The port to listen on.  [default: 8000]", min=0, max=65535)]
DataDir = Annotated[Path | None, Option(help="The folder of the embedded database.  [default: taktline-data]")]
AllowOpen = Annotated[bool, Option("--allow-open", help="Listen beyond this machine although no API key is set.")]
SolverFlag = Annotated[Solver | None, Option("--solver", help="The solver.  [default: auto]")]
TimeLimit = Annotated[float | None, Option(help="Seconds of search at most.  [default: 10]")]
StallLimit = Annotated[float | None, Option(help="End once this many seconds have found nothing better.")]
ObjectiveFlag = Annotated[Objective | None, Option("--objective", help="What to minimise.  [default: chance]")]
Seed = Annotated[int | None, Option(help="Seeds the search and the simulation.  [default: 0]")]
Threads = Annotated[int | None, Option(help="Threads to search with.  [default: all cores]")]
Set = Annotated[
    list[str] | None,
    Option(
        "--set", metavar="NAME=VALUE", help="Set or override a file's setting, or an option such as length or sheet."
    ),
]
With = Annotated[list[Path] | None, Option("--with", metavar="FILE", help="Another file of the line. Repeatable.")]
Columns = Annotated[
    list[str] | None, Option("--column", metavar="HEADER:MEANING", help="Say what a column is. Repeatable.")
]
Where = Annotated[
    list[str] | None, Option("--where", metavar="HEADER:VALUE", help="Read only the rows with this value. Repeatable.")
]
Observations = Annotated[Path | None, Option(help="A time study that gives the means and deviations.")]
LineFile = Annotated[Path, Argument(help="A spreadsheet, a folder of one line's files, or JSON.")]
Schedule = Annotated[Path | None, Option(help="Also write the schedule, as .xlsx, .csv or .json.")]
Url = Annotated[str, Option(envvar="TAKTLINE_URL", help="The service.")]
ApiKey = Annotated[str | None, Option(envvar="TAKTLINE_API_KEY", help="Better given as TAKTLINE_API_KEY.")]
Patience = Annotated[float, Option(help="Seconds to keep retrying while the service is away.", min=0)]
LOCAL = "http://127.0.0.1:8000"


def read_settings(**flags: Any) -> "Settings":
    from app.setup.settings import load_settings

    return load_settings(**flags)
