"""A saved line's buffer on the page: why one unit is pulled, and what two sizes of buffer would be worth."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated

from pydantic import Field

from app.bodies.line_replies import NextUnit
from app.bodies.line_requests import NextRequest
from app.errors import ConflictError
from app.planning.prices import stability_cost_of
from app.planning.pulling import AtTheBuffer, instance_for, next_unit
from app.planning.replays import PRICELESS, day_of, figure_rows, figures_of, usual_shape
from app.planning.view import LineView
from app.views.replies import FigureTable, Pull
from app.wording.tally import counted
from solver.buffer.choosing import compile_kernels
from solver.buffer.replay import Shape, after_rework, replay
from solver.request.buffer import USUAL_SECONDS
from solver.schema.fields import Strict, quoted

MOST_RIVALS = 12
MOST_REPLAYED = 200  # units


def pull_of(buffer: AtTheBuffer, asked: NextRequest) -> Pull:
    choice = next_unit(buffer, asked)
    if not choice.order:
        return Pull(choice=choice, why=[choice.reason or ""])
    reached = dict.fromkeys([*(lane[0] for lane in asked.lanes if lane), *asked.store])
    rivals = [name for name in reached if name != choice.order][:MOST_RIVALS]
    return Pull(
        choice=choice, why=[*_for(buffer, choice, rivals), *(_against(buffer, name, choice) for name in rivals)]
    )


def _for(buffer: AtTheBuffer, choice: NextUnit, rivals: list[str]) -> Iterator[str]:
    assert choice.order
    name, places = quoted(choice.order), buffer.places.get(choice.order)
    if not places:
        yield f"{name} is not in the release."
    elif places[0]:
        side = "before" if places[0] > 0 else "after"
        yield f"{name} goes {counted(abs(places[0]), 'place')} {side} its turn in the release."
    else:
        yield f"It is the turn of {name} in the release."
    if not rivals:
        yield "No other unit can be reached."
    yield from (one.message for one in choice.violations)
    if choice.plain and rivals:
        yield "No search was run, so this is the first planned unit that breaks no hard rule."


def _against(buffer: AtTheBuffer, name: str, choice: NextUnit) -> str:
    line = replace(buffer.line, orders={name: buffer.line.orders[name]})
    alone = next_unit(buffer._replace(line=line), NextRequest(store=[name], time_limit=0.0))
    if not alone.order:
        return f"{quoted(name)} cannot go now. {alone.reason}"
    rules = line.setup.plant.rules
    if broken := dict.fromkeys(rules[one.rule].title(one.rule) for one in alone.violations if one.rule is not None):
        return f"{quoted(name)} would break {' and '.join(broken)}."
    cause = "it was planned later" if choice.plain else "no order of the whole buffer that begins with it was better"
    return f"{quoted(name)} could go too, but {cause}."


class Size(Strict):
    lanes: Annotated[int, Field(ge=1, le=30)]
    lane_length: Annotated[int, Field(ge=1, le=30)]


class Replay(Strict):
    sizes: Annotated[list[Size], Field(min_length=2, max_length=2)]
    rework: Annotated[float, Field(ge=0, le=100)]  # per cent of the units
    delay: Annotated[int, Field(ge=1, le=1_000)]  # places at most. The least is a quarter of that.


def replay_of(line: LineView, asked: Replay) -> FigureTable:
    """The next released units come in the same scrambled order to no buffer, and to each of the sizes."""
    if not (units := [unit for unit in line.coming[:MOST_REPLAYED] if unit.at]) or not line.next_takt:
        raise ConflictError("No released unit is left to launch.", "no_release")
    release, cost = [unit.order.id for unit in units], stability_cost_of(line)
    instance = instance_for(line, Counter(release), line.next_takt)
    day, arrivals = (
        day_of(instance, release, cost),
        after_rework(release, asked.rework / 100, (asked.delay // 4, asked.delay), 0),
    )
    compile_kernels()
    sequences = [
        [name for unit in units for name in (*[None] * unit.gaps, unit.order.id)],
        list(replay(day, arrivals, Shape(0, 1, 1), None)),
        *(list(replay(day, arrivals, usual_shape(one.lanes, one.lane_length), USUAL_SECONDS)) for one in asked.sizes),
    ]
    rows = figure_rows([figures_of(instance, release, sequence, cost) for sequence in sequences], instance.time_unit)
    places = f"{asked.delay // 4} to {asked.delay} places"
    late = f"{asked.rework:g} % of the next {counted(len(units), 'unit')} come {places} late."
    return FigureTable(
        header=[
            "Figure",
            "As released",
            "No buffer",
            *(f"{counted(one.lanes, 'lane')} of {one.lane_length}" for one in asked.sizes),
        ],
        rows=[[label, *cells] for label, cells in rows.items()],
        note=f"{late} {PRICELESS}" if "Of hard rules" in rows else late,
    )
