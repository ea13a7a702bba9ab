"""The commands and their flags."""

import json
import sys
from pathlib import Path
from typing import Annotated, Any
from uuid import UUID

import typer
from typer import Argument, Option

from app.cli import line_commands
from app.cli.flags import (
    LOCAL,
    AllowOpen,
    ApiKey,
    Columns,
    DataDir,
    Host,
    LineFile,
    Objective,
    ObjectiveFlag,
    Observations,
    Patience,
    Port,
    PriorityFlag,
    Schedule,
    Seed,
    Set,
    Solver,
    SolverFlag,
    StallLimit,
    Threads,
    TimeLimit,
    Url,
    Where,
    With,
    read_settings,
)

cli = typer.Typer(
    help="Decide in what order units go down a mixed-model assembly line.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


cli.add_typer(line_commands.cli, name="line")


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

    run_everything(read_settings(host=host, port=port, data_dir=data_dir, allow_open=allow_open or None))


@cli.command()
def api(host: Host = None, port: Port = None, allow_open: AllowOpen = False) -> None:
    """Run the HTTP API alone."""
    from app.runtime.parts import run_api

    run_api(read_settings(host=host, port=port, allow_open=allow_open or None))


@cli.command()
def worker(
    check: Annotated[
        bool, Option("--check", help="Only check that a worker on this host has lately reported.")
    ] = False,
) -> None:
    """Run one worker alone."""
    from app.runtime.parts import become_worker, check_worker

    (check_worker if check else become_worker)(read_settings())


@cli.command()
def migrate(data_dir: DataDir = None) -> None:
    """Create or upgrade the database's tables."""
    from app.runtime.parts import migrate_database

    migrate_database(read_settings(data_dir=data_dir))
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

    settings = read_settings()
    options = _options(solver, objective, time_limit=time_limit, stall_limit=stall_limit, seed=seed, threads=threads)
    request = load_request(file, Reading(overrides, columns, others, where, observations), options, settings.limits)
    raise typer.Exit(solve_request(request, settings, schedule, launch_list, as_json=as_json))


@cli.command()
def explain(
    file: LineFile,
    time_limit: Annotated[
        float | None, Option(help="Seconds for each search.  [default: 2 to 10, by their number]")
    ] = None,
    objective: ObjectiveFlag = None,
    seed: Seed = None,
    threads: Threads = None,
    overrides: Set = None,
    others: With = None,
    columns: Columns = None,
    where: Where = None,
    observations: Observations = None,
    as_json: Annotated[bool, Option("--json", help="Print the trade-offs as JSON, each with its sequence.")] = False,
) -> None:
    """Say what each rule costs, or which are in the way, without a server."""
    from app.cli.explain import explain_request
    from app.cli.loading import Reading, load_request

    settings = read_settings()
    options = _options(None, objective, time_limit=time_limit, seed=seed, threads=threads)
    request = load_request(file, Reading(overrides, columns, others, where, observations), options, settings.limits)
    raise typer.Exit(explain_request(request, time_limit, settings, as_json=as_json))


@cli.command()
def replay(
    file: LineFile,
    lanes: Annotated[int, Option(min=0, max=100, help="The buffer's lanes, or 0 for a store.")] = 6,
    lane_length: Annotated[int, Option(min=1, max=1_000, help="The units that a lane holds.")] = 6,
    fill: Annotated[
        int | None, Option(min=1, max=1_000, help="The units in the buffer.  [default: five sixths of its room]")
    ] = None,
    rework: Annotated[float, Option(metavar="SHARE", help="Of the units, from 0 to 1, that come late.")] = 0.08,
    delay: Annotated[tuple[int, int], Option(min=0, metavar="LEAST MOST", help="By so many places.")] = (20, 80),
    stability_cost: Annotated[
        float | None, Option(help="Of each place that a unit ends from its own.  [default: as on a saved line]")
    ] = None,
    choice_time: Annotated[float, Option(help="Seconds of search in each takt.")] = 0.02,
    time_limit: Annotated[float | None, Option(help="Seconds to plan the day.  [default: 10]")] = None,
    seed: Annotated[int, Option(min=0, help="Seeds the plan, and which units are reworked.")] = 0,
    overrides: Set = None,
    others: With = None,
    columns: Columns = None,
    where: Where = None,
    observations: Observations = None,
    as_json: Annotated[bool, Option("--json", help="Print the figures and the sequences as JSON.")] = False,
) -> None:
    """Plan a day, scramble it by rework, and say what a buffer would save, without a server."""
    from app.cli.loading import Reading, load_request
    from app.cli.replay import Trial, replay_request, shape_of

    trial = Trial(shape_of(lanes, lane_length, fill), rework, delay, seed, stability_cost, choice_time)
    settings, options = read_settings(), _options(None, None, time_limit=time_limit, seed=seed)
    request = load_request(file, Reading(overrides, columns, others, where, observations), options, settings.limits)
    replay_request(request, trial, settings, as_json=as_json)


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
    submitter = Submitter(Client(url, api_key, patience), out, reading, options, again, read_settings().limits)
    raise typer.Exit(submitter.run(files, priority and priority.value))


@cli.command()
def replan(
    job: Annotated[UUID, Argument(help="The id of the job to re-plan.")],
    keep: Annotated[
        str | None, Option(metavar="POSITION|TIME", help="Freeze the units and gaps up to there. They have gone.")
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

    changes = read_changes(keep, add or [], demand or [], read_settings().limits)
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

    convert_file(file, out, Reading(overrides, columns, others, where, observations), read_settings().limits)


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
        from app.errors import ConflictError, InvalidInputError, NotFoundError, SetupError

        if isinstance(error, InvalidInputError | NotFoundError | ConflictError | SetupError):
            print(error, file=sys.stderr)
            sys.exit(2 if isinstance(error, InvalidInputError | NotFoundError) else 1)
        raise
