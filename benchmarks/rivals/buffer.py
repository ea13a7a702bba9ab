"""A plain search over a buffer, for lines of soft spacing rules alone. It shares no code with the solver.

Each takt it anneals the order in which the lanes are pulled, and each later position's violations weigh less.
"""

import math

import numba
import numpy as np

from benchmarks.drawn import Line

MOVES, FADING, FIRST_HEAT, LAST_HEAT = 30_000, 0.95, 20.0, 1.0


@numba.njit
def _cost(
    pulls: np.ndarray, lanes: np.ndarray, past: np.ndarray, marks: np.ndarray, rules: np.ndarray, price: float
) -> float:
    """Units are numbered by their released places. A rule is a row of at most, in any, and the penalty."""
    line, taken = np.empty(len(past) + len(pulls), np.int64), np.zeros(len(lanes), np.int64)
    first = max(0, len(past) - int(rules[:, 1].max()))
    line[first : len(past)], cost, weight = past[first:], 0.0, 1.0
    for at in range(len(past), len(line)):
        lane = pulls[at - len(past)]
        line[at], taken[lane] = lanes[lane, taken[lane]], taken[lane] + 1
        cost += price * abs(at - line[at])
        for rule in range(len(rules)):
            count = 0
            for back in range(max(0, at + 1 - rules[rule, 1]), at + 1):
                count += marks[line[back], rule]
            cost += weight * rules[rule, 2] * max(0, count - rules[rule, 0])
        weight *= FADING
    return cost


@numba.njit
def _anneal(
    pulls: np.ndarray, lanes: np.ndarray, past: np.ndarray, marks: np.ndarray, rules: np.ndarray, price: float
) -> tuple[float, np.ndarray]:
    np.random.seed(len(past))
    best, cost = pulls.copy(), _cost(pulls, lanes, past, marks, rules, price)
    least = cost
    for move in range(MOVES):
        one, other = np.random.randint(len(pulls)), np.random.randint(len(pulls))
        tried, way = pulls.copy(), 1 if one < other else -1
        for at in range(one, other, way if move % 2 else (other - one or 1)):
            to = at + way if move % 2 else other
            tried[at], tried[to] = tried[to], tried[at]
        new, heat = (
            _cost(tried, lanes, past, marks, rules, price),
            FIRST_HEAT * (LAST_HEAT / FIRST_HEAT) ** (move / MOVES),
        )
        if new <= cost - heat * math.log(1 - np.random.random()):
            pulls, cost = tried, new
            if cost < least:
                best, least = pulls, cost
    return least, best


def day_by_plain_search(day: Line) -> list[str | None]:
    """An arriving unit goes behind the unit that was planned nearest before it, or else into the shortest lane."""
    orders, spacings = day["orders"], day["line"]["rules"]
    marks = np.array([[one["feature"] in order.get("features", {}) for one in spacings] for order in orders], np.int64)
    rules = np.array([[one["at_most"], one["in_any"], one["penalty"]] for one in spacings], np.int64)
    place = {order["id"]: at for at, order in enumerate(orders)}
    coming, past = [place[name] for name in day["arrivals"]][::-1], list[int]()
    lanes, length = [list[int]() for _ in range(day["lanes"] or day["fill"])], day["lane_length"] if day["lanes"] else 1
    while len(past) < len(orders):
        while coming and sum(map(len, lanes)) < day["fill"]:
            unit, with_room = coming.pop(), [lane for lane in lanes if len(lane) < length]
            before = [lane for lane in with_room if lane and lane[-1] < unit]
            (max(before, key=lambda lane: lane[-1]) if before else min(with_room, key=len)).append(unit)
        table = np.array([lane + [0] * (length - len(lane)) for lane in lanes])
        turns = sorted((max(lane[: depth + 1]), at) for at, lane in enumerate(lanes) for depth in range(len(lane)))
        pulls = np.array([at for _, at in turns])
        best = _anneal(pulls, table, np.array(past, np.int64), marks, rules, float(day["stability_cost"]))[1]
        past.append(lanes[best[0]].pop(0))
    return [orders[at]["id"] for at in past]
