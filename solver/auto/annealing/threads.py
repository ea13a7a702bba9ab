"""Threads, shared out between chains."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from solver.auto.annealing.budget import Budget
from solver.auto.annealing.chain import WIDEST_GAP, Chain, Moves
from solver.running.cores import usable_cores
from solver.running.run import Run

# Threads share a sequence when each gets a stretch this long. On shorter ones they anneal their own.
SHORTEST_STRETCH = 120
# A search that lives on far moves finds too few partners in less.
SHORTEST_FOR_FAR_MOVES = 1_000

Task = Callable[[Chain, Budget, int], None]


def count_threads(run: Run) -> int:
    """More threads than cores would only wait for each other."""
    return min(run.threads, usable_cores())


def work_together(run: Run, task: Task, *, needs_far_moves: bool = False) -> None:
    """Run `task(chain, budget, number)` for each chain at once. Number 0 runs in the calling thread."""
    threads = count_threads(run)
    shortest = SHORTEST_FOR_FAR_MOVES if needs_far_moves else SHORTEST_STRETCH
    stretch = max(shortest, 8 * min(run.problem.table.reach, WIDEST_GAP))
    sharing = max(1, min(threads, int(run.problem.free_demand.sum()) // stretch))
    chains = threads // sharing
    moves = Moves(run.options.max_iterations)
    budget = Budget(run, moves, chains)

    def guarded(number: int) -> None:
        try:
            task(Chain(run, moves, number, sharing, pool), budget, number)
        except BaseException:
            run.abandon()
            raise

    with ThreadPoolExecutor(threads, "taktline-search") as pool:
        others = [pool.submit(guarded, number) for number in range(1, chains)]
        guarded(0)
        for other in others:
            other.result()
