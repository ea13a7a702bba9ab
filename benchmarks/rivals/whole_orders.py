"""A plain search for the best order of whole orders. It shares no code with the solver.

It takes open lines with fixed times, no cost for idle time, due dates, and changeovers that cost money or time.
"""

import math
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numba
import numpy as np

from benchmarks.drawn import Line

RESTARTS, MOVES_PER_PAIR, FEWEST_MOVES = 12, 300, 500_000


class Book(NamedTuple):
    """Arrays by order. Times are those beyond the launch interval."""

    quantity: np.ndarray
    due: np.ndarray
    late_cost: np.ndarray
    price: np.ndarray  # [order, next order]
    gaps: np.ndarray  # the same
    excess: np.ndarray  # [order, station]
    room: np.ndarray
    interval: float


@numba.njit(nogil=True)
def _rule_cost(book: Book, orders: np.ndarray) -> float:
    cost, position = 0.0, 0
    for at, order in enumerate(orders):
        if at:
            cost, position = cost + book.price[orders[at - 1], order], position + book.gaps[orders[at - 1], order]
        first, position = max(0, position - book.due[order]), position + book.quantity[order]
        last = max(0, position - book.due[order])
        cost += book.late_cost[order] * (last * (last + 1) - first * (first + 1)) / 2
    return cost


@numba.njit(nogil=True)
def _utility_time(book: Book, orders: np.ndarray) -> float:
    time = 0.0
    for station, room in enumerate(book.room):
        start = 0.0
        for at, order in enumerate(orders):
            start = max(0.0, start - book.interval * book.gaps[orders[at - 1], order]) if at else 0.0
            start += book.quantity[order] * book.excess[order, station]
            time, start = time + max(0.0, start - room), min(room, max(0.0, start))
    return time


@numba.njit(nogil=True)
def _anneal(book: Book, seed: int, moves: int, hot: float) -> tuple[float, np.ndarray]:
    """Two stretches of orders change places. One that the rules alone refuse by far is not shown to the stations."""
    np.random.seed(seed)
    count = len(book.quantity)
    now = np.random.permutation(count)
    best, trial, rules, stations, least = now.copy(), now.copy(), np.inf, 0.0, np.inf
    for move in range(moves):
        one, other = 1 + int(count ** np.random.random() / 3), int((count + 1) ** np.random.random() / 3)
        other *= np.random.randint(2)
        between = np.random.randint(count - one - other + 1)
        one, other = (one, other) if np.random.randint(2) else (other, one)
        at = first = np.random.randint(count - one - other - between + 1)
        for begin, length in (first + one + between, other), (first + one, between), (first, one):
            for index in range(begin, begin + length):
                trial[at], at = now[index], at + 1
        most = rules - hot * 0.002 ** (move / moves) * math.log(1 - np.random.random())
        new_rules = _rule_cost(book, trial)
        new_stations = _utility_time(book, trial) if new_rules <= most + book.room.sum() / 2 else np.inf
        is_made = new_rules + new_stations <= most + stations
        for index in range(first, at):
            now[index] = trial[index] = trial[index] if is_made else now[index]
        if is_made:
            rules, stations = new_rules, new_stations
            if rules + stations < least:
                least, best = rules + stations, now.copy()
    return least, best


def _book(line: Line) -> Book:
    orders, interval = line["orders"], line.get("launch_interval", 1)
    models = {model["name"]: model for model in line["models"]}
    price, gaps = np.zeros((len(orders), len(orders))), np.zeros((len(orders), len(orders)), np.int64)
    for rule in line["rules"]:
        values = [({"model": one["model"]} | models[one["model"]]["features"])[rule["feature"]] for one in orders]
        pairs = {(pair["after"], pair["next"]): pair for pair in rule.get("pairs", ())}
        changes = [[pairs.get((one, other), rule) if one != other else {} for other in values] for one in values]
        price += [[change.get("cost", 0) for change in row] for row in changes]
        gaps = np.maximum(gaps, [[math.ceil(change.get("time", 0) / interval) for change in row] for row in changes])
    return Book(
        quantity=np.array([order["quantity"] for order in orders]),
        due=np.array([order["due"] for order in orders]),
        late_cost=np.array([order["late_cost"] for order in orders]),
        price=price + gaps * line.get("gaps", {}).get("cost", 0),
        gaps=gaps,
        excess=np.array([models[order["model"]].get("mean", ()) for order in orders], float) - interval,
        room=np.array([station["length"] for station in line.get("stations", ())], float) - interval,
        interval=float(interval),
    )


def best_whole_orders(line: Line) -> tuple[float, list[str]]:
    """The least cost that any restart finds, and the id of each unit of that sequence."""
    book = _book(line)
    moves = max(FEWEST_MOVES, MOVES_PER_PAIR * len(book.quantity) ** 2)
    hot = max(book.price.max() / 2, float(np.mean(book.late_cost * book.quantity**2)))
    with ThreadPoolExecutor(2) as pool:
        found = pool.map(lambda seed: _anneal(book, seed, moves, hot), range(RESTARTS))
        cost, best = min(found, key=lambda one: one[0])
    return cost, [line["orders"][order]["id"] for order in best for _ in range(book.quantity[order])]
