"""Lanes rounded to the 16-bit grid that the annealer works on. Only its choices depend on this rounding."""

import math

import numpy as np

from solver.arrays import Floats, Ints, padded
from solver.auto.annealing.track import Grid
from solver.auto.lanes import Lanes
from solver.compiling.simd import SHORTS
from solver.line.problem import Problem
from solver.rules.table import HARD

# A start, a step and a need must add up without overflow.
WIDEST_ROOM = 10_900
SPARE_GUIDE_LANES = 64


def choose_scale(problem: Problem, rooms: Floats) -> float:
    """Grid units per unit of cost. One digit times a power of ten, so that round data stay exact and ties stay ties."""
    rules = problem.rules
    rule_rooms = np.maximum(0.0, rules.penalty) * rules.at_most * (rules.in_any - rules.at_most)
    widest = float(rooms.max(initial=0.0))
    # A huge penalty must not blur the stations: its guide takes several lanes instead.
    widest = max(widest, min(float(rule_rooms.max(initial=0.0)), 8 * widest or math.inf))
    scale = WIDEST_ROOM / max(widest or float(rules.change_cost.max(initial=0.0)) or 1.0, 1e-200)
    power = 10.0 ** math.floor(math.log10(scale))
    return math.floor(scale / power) * power


def to_grid(values: Floats, scale: float) -> np.ndarray:
    return np.rint(values * scale).clip(-WIDEST_ROOM, WIDEST_ROOM).astype(np.int16)


def build_grid(problem: Problem, lanes: Lanes) -> Grid:
    scale = choose_scale(problem, lanes.room)
    step, edge = to_grid(lanes.step, scale), to_grid(edges(lanes), scale)
    models = np.arange(len(problem.demand), dtype=np.int32)
    return assemble_grid(problem, step, edge, lanes.drift, lanes.last_extra, models, scale)


def edges(lanes: Lanes) -> Floats:
    return np.stack((lanes.room, lanes.start, lanes.room - lanes.last_room))


def assemble_grid(
    problem: Problem, step: np.ndarray, edge: np.ndarray, drift: Floats, last_extra: Floats, model: Ints, scale: float
) -> Grid:
    """Pad the stations' lanes to whole vectors, and put the rules' guide lanes behind them."""
    parts = [(step, edge)] if step.shape[1] or np.ptp(last_extra) > 0 else []
    paid_lanes = padded(edge, SHORTS).shape[1] if parts else 0
    if len(problem.rules.in_any) or not parts:
        guide_step, guide_edge = _guides(problem, scale, paid_lanes + SPARE_GUIDE_LANES)
        parts.append((guide_step[model], guide_edge))
    return Grid(
        step=np.hstack([padded(part[0], SHORTS) for part in parts]),
        edge=np.hstack([padded(part[1], SHORTS) for part in parts]),
        drift=padded(drift, SHORTS),
        last_extra=last_extra * scale * bool(paid_lanes),
        model=model,
        paid_lanes=paid_lanes,
        scale=scale,
    )


def _guides(problem: Problem, scale: float, lanes: int) -> tuple[np.ndarray, np.ndarray]:
    """A spacing rule as a station: a marked unit adds in_any − at_most, another removes at_most.

    Away from the ends its overload equals the rule's violations for "1 in N" and "N − 1 in N". For other ratios it is
    close enough to sift moves, which are then checked against the rule itself.
    """
    rules = problem.rules
    up, down = (rules.in_any - rules.at_most).astype(float), rules.at_most.astype(float)
    room = up * down
    steepest = WIDEST_ROOM / np.maximum(1.0, room)
    wanted = np.where(rules.penalty == HARD, steepest, rules.penalty * scale)
    # A penalty too steep for one lane is shared between copies of it.
    copies = np.clip(np.ceil(wanted / steepest), 1, max(1, lanes // max(1, len(room)))).astype(int)
    weight = np.floor(np.minimum(wanted / copies, steepest)) * (room > 0)
    step = np.repeat(np.where(rules.marked.T == 1, up, -down) * weight, copies, axis=1)
    room = np.repeat(room * weight, copies)
    start = np.zeros_like(room)
    for model in rules.history:
        start = np.clip(start + step[model], 0.0, room)
    return to_grid(step, 1.0), to_grid(np.stack((room, start, np.zeros_like(room))), 1.0)
