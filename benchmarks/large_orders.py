"""`auto` on weeks of a few large orders, against the best order of whole orders."""

import sys
import threading

from benchmarks import drawn
from benchmarks.common import SEEDS, Library, table
from benchmarks.rivals.whole_orders import best_whole_orders
from solver import Instance, Monitor, Options, evaluate, solve, warm_up

ORDERS = (18, 40, 100)
FACTOR = 5  # the largest that a service's limit of 20,000 units allows
FIRST_SEED = 300  # of lines that no value was chosen by


def _cost(line: drawn.Line, seconds: float, seed: int = 0, monitor: Monitor | None = None) -> float:
    result = solve(Instance.model_validate(line), Options(time_limit=seconds, seed=seed, simulation_runs=0), monitor)
    assert result.feasible
    return result.cost


def _stopped_early(line: drawn.Line) -> float:
    monitor = Monitor()
    threading.Timer(1, monitor.stop).start()
    return _cost(line, 60, monitor=monitor)


def _of_whole_orders(line: drawn.Line) -> float:
    return evaluate(Instance.model_validate(line), best_whole_orders(line)[1], simulation_runs=0).cost


def against_whole_orders(_: Library) -> str:
    lines = {f"`batches-{count}`": drawn.own(f"batches-{count}") for count in ORDERS}
    for name, draw in ("cost", drawn.with_changeover_cost), ("time", drawn.with_changeover_time):
        lines |= {f"{count} orders, changeover {name}": draw(count, FIRST_SEED + count) for count in ORDERS}
    warm_up()
    rows = []
    for name, line in lines.items():
        whole, larger = _of_whole_orders(line), drawn.enlarged(line, FACTOR)
        costs = max(_cost(line, 1, seed) for seed in SEEDS), _cost(line, 10), _stopped_early(line)
        ratios = *(cost / whole for cost in costs), _cost(larger, 10) / _of_whole_orders(larger)
        rows.append((name, f"{whole:,.0f}", *(f"{ratio:.4f}" for ratio in ratios)))
        print(*rows[-1], sep=" | ", file=sys.stderr)
    return table(("Line", "Whole orders", "1 s", "10 s", "60 s, stopped at 1 s", f"{FACTOR} × the units, 10 s"), rows)
