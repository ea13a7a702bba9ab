"""`auto` for the cost at planning times: anneal briefly, try for a proof, then anneal with the time that is left."""

from collections.abc import Iterator

from solver.auto.annealing.budget import Budget
from solver.auto.annealing.chain import Chain
from solver.auto.annealing.cooling import Cooling
from solver.auto.annealing.dear import tamed
from solver.auto.annealing.search import Search
from solver.auto.annealing.selection import goes_by_stations
from solver.auto.annealing.stages import plan_stages
from solver.auto.annealing.threads import work_together
from solver.auto.lanes import planned_lanes
from solver.auto.proof import Prover
from solver.running.run import Run

# Shares of the time limit. The exact search gets more when other chains go on annealing beside it.
EXACT_ALONE, EXACT_BESIDE, BOUNDS = 0.5, 0.9, 0.04


def minimise_planned_cost(run: Run) -> None:
    prover = Prover(run, planned_lanes(run.problem))
    prover.settle_if_tiny()
    if run.done:
        return
    stages = plan_stages(tamed(run.problem))

    def with_bounds(coolings: Iterator[Cooling], chain: Chain) -> Iterator[Cooling]:
        for cooling in coolings:
            chain.work += prover.bound(BOUNDS * cooling.likely_work)
            yield cooling

    def work(chain: Chain, budget: Budget, number: int) -> None:
        search = Search(stages, chain, budget, run.offer)
        search.open(run.sequence)
        if number == 0:
            chain.work += prover.prove(EXACT_BESIDE * budget.work if budget.chains > 1 else budget.aside(EXACT_ALONE))
        sequence = search.settle_dearer_tiers(run.sequence)
        coolings = budget.reheatings(chain) if stages[-1].tiers[-1].station_step else budget.rest(chain)
        search.finish(sequence, with_bounds(coolings, chain) if number == 0 else coolings)

    by_stations = goes_by_stations(run.problem, stages[-1].grid.step.size > 0)
    work_together(run, work, needs_far_moves=by_stations and not stages[-1].is_confined)
