"""The commands and their flags."""

import json
import sys
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any
from uuid import UUID

import typer
from typer import Argument, Option

if TYPE_CHECKING:
    from app.setup.settings import Settings

cli = typer.Typer(
    help="Decide in what order units go down a mixed-model assembly line.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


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


def _settings(**flags: Any) -> "Settings":
    from app.setup.settings import load_settings

    return load_settings(**flags)


def _options(solver: Solver | None, objective: Objective | None, **more: Any) -> dict[str, Any]:
    given = {"name": solver and solver.value, "objective": objective and objective.value, **more}
    return {name: value for name, value in given.items() if value is not None}


def _print_version(wanted: bool) -> None:
    if wanted:
        from app.setup.version import VERSION

        print(f"taktline {VERSION}")
        raise typer.Exit


@cli.callback()
def _before_any_command(
    _: Annotated[bool, Option("--version", callback=_print_version, is_eager=True, help="Print the version.")] = False,
) -> None:
    pass


@cli.command()
def serve(host: Host = None, port: Port = None, data_dir: DataDir = None, allow_open: AllowOpen = False) -> None:
    """Run everything. The database and broker are embedded unless others are configured."""
    from app.runtime.parts import run_everything

    run_everything(_settings(host=host, port=port, data_dir=data_dir, allow_open=allow_open or None))


@cli.command()
def api(host: Host = None, port: Port = None, allow_open: AllowOpen = False) -> None:
    """Run the HTTP API alone."""
    from app.runtime.parts import run_api

    run_api(_settings(host=host, port=port, allow_open=allow_open or None))


@cli.command()
def worker(
    check: Annotated[
        bool, Option("--check", help="Only check that a worker on this host has lately reported.")
    ] = False,
) -> None:
    """Run one worker alone."""
    from app.runtime.parts import become_worker, check_worker

    (check_worker if check else become_worker)(_settings())


@cli.command()
def migrate(data_dir: DataDir = None) -> None:
    """Create or upgrade the database's tables."""
    from app.runtime.parts import migrate_database

    migrate_database(_settings(data_dir=data_dir))
    print("The database is up to date.")


@cli.command()
def solve(
    file: LineFile,
    solver: SolverFlag = None,
    time_limit: TimeLimit = None,
    stall_limit: StallLimit = None,
    objective: ObjectiveFlag = None,
    seed: Seed = None,
    threads: Threads = None,
    overrides: Set = None,
    others: With = None,
    columns: Columns = None,
    where: Where = None,
    observations: Observations = None,
    schedule: Schedule = None,
    launch_list: Annotated[Path | None, Option(help="Also write the list to hang on the line, as .xlsx.")] = None,
    as_json: Annotated[bool, Option("--json", help="Print the whole result as JSON.")] = False,
) -> None:
    """Solve a line without a server. Ctrl-C prints the best so far."""
    from app.cli.loading import Reading, load_request
    from app.cli.solve import solve_request

    settings = _settings()
    options = _options(solver, objective, time_limit=time_limit, stall_limit=stall_limit, seed=seed, threads=threads)
    request = load_request(file, Reading(overrides, columns, others, where, observations), options, settings.limits)
    raise typer.Exit(solve_request(request, settings, schedule, launch_list, as_json=as_json))


@cli.command()
def submit(
    files: Annotated[list[Path], Argument(help="Spreadsheets, JSON files, or folders of them.")],
    url: Url = LOCAL,
    out: Annotated[Path, Option(help="The folder for the results and summary.csv.")] = Path("taktline-results"),
    api_key: ApiKey = None,
    solver: SolverFlag = None,
    time_limit: TimeLimit = None,
    stall_limit: StallLimit = None,
    objective: ObjectiveFlag = None,
    seed: Seed = None,
    overrides: Set = None,
    others: With = None,
    columns: Columns = None,
    where: Where = None,
    priority: PriorityFlag = None,
    patience: Patience = 60,
    again: Annotated[str, Option(metavar="LABEL", help="Any new label solves unchanged files anew.")] = "",
) -> None:
    """Send many files, wait, and save the results. Running it again duplicates no job."""
    from app.cli.client import Client
    from app.cli.loading import Reading
    from app.cli.submit import Submitter

    options = _options(solver, objective, time_limit=time_limit, stall_limit=stall_limit, seed=seed)
    reading = Reading(overrides, columns, others, where)
    submitter = Submitter(Client(url, api_key, patience), out, reading, options, again, _settings().limits)
    raise typer.Exit(submitter.run(files, priority and priority.value))


@cli.command()
def replan(
    job: Annotated[UUID, Argument(help="The id of the job to re-plan.")],
    keep: Annotated[
        str | None, Option(metavar="POSITION|TIME", help="Freeze the units up to there. They have been launched.")
    ] = None,
    add: Annotated[
        list[str] | None, Option(metavar="FILE|JSON", help="An order, or a list of them, in JSON. Repeatable.")
    ] = None,
    remove: Annotated[list[str] | None, Option(metavar="ID", help="An order to cancel. Repeatable.")] = None,
    demand: Annotated[list[str] | None, Option(metavar="MODEL=UNITS", help="A new demand. Repeatable.")] = None,
    stability_cost: Annotated[float | None, Option(help="Cost of each position that a unit moves.")] = None,
    name: Annotated[str | None, Option(help="The new job's label.  [default: the old job's]")] = None,
    time_limit: Annotated[float | None, Option(help="Seconds of search at most.  [default: the old job's]")] = None,
    url: Url = LOCAL,
    api_key: ApiKey = None,
    schedule: Schedule = None,
    as_json: Annotated[bool, Option("--json", help="Print the whole job as JSON.")] = False,
    priority: PriorityFlag = None,
    patience: Patience = 60,
    again: Annotated[str, Option(metavar="LABEL", help="Any new label solves the same changes anew.")] = "",
) -> None:
    """Re-plan a job on a service, and wait for the new one. Running it again duplicates no job."""
    from app.cli.client import Client
    from app.cli.replan import read_changes, replan_job

    changes = read_changes(keep, add or [], demand or [], _settings().limits)
    changes |= {
        "remove": remove,
        "stability_cost": stability_cost,
        "name": name,
        "priority": priority and priority.value,
    }
    changes |= {"solver": _options(None, None, time_limit=time_limit) or None}
    given = {field: value for field, value in changes.items() if value is not None}
    raise typer.Exit(replan_job(Client(url, api_key, patience), str(job), given, again, schedule, as_json=as_json))


@cli.command()
def convert(
    file: LineFile,
    out: Annotated[Path | None, Argument(help="A .xlsx, .csv or .json file.  [default: print JSON]")] = None,
    overrides: Set = None,
    others: With = None,
    columns: Columns = None,
    where: Where = None,
    observations: Observations = None,
) -> None:
    """Turn a spreadsheet into an instance in JSON, or back."""
    from app.cli.loading import Reading, convert_file

    convert_file(file, out, Reading(overrides, columns, others, where, observations), _settings().limits)


@cli.command()
def generate(
    models: Annotated[int, Option(min=1, max=5_000, help="Models.")] = 6,
    stations: Annotated[int, Option(min=1, max=500, help="Stations.")] = 10,
    units: Annotated[int, Option(min=1, max=20_000, help="Units in all.")] = 20,
    seed: Annotated[int, Option(help="The same seed gives the same line.")] = 0,
) -> None:
    """Print a random instance by the paper's recipe."""
    from solver.line.generator import generate as draw

    print(json.dumps(draw(models, stations, units, seed)))


def main() -> None:
    try:
        cli(prog_name="taktline")
    except Exception as error:
        from app.errors import InvalidInputError, SetupError

        if isinstance(error, InvalidInputError | SetupError):
            print(error, file=sys.stderr)
            sys.exit(2 if isinstance(error, InvalidInputError) else 1)
        raise
