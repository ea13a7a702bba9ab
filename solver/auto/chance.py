"""`auto` for the cost at planning times: anneal briefly, try for a proof, then anneal with the time that is left."""

from collections.abc import Iterator

from solver.auto.annealing.budget import SECOND, Budget
from solver.auto.annealing.chain import Chain
from solver.auto.annealing.dear import with_moderate_prices
from solver.auto.annealing.parameters import Parameters
from solver.auto.annealing.search import Search
from solver.auto.annealing.stages import plan_stages
from solver.auto.annealing.stopping import Cooling
from solver.auto.annealing.threads import work_together
from solver.auto.gauges import planned_gauges
from solver.auto.proof import Prover
from solver.running.run import Run


def minimise_planned_cost(run: Run, parameters: Parameters) -> None:
    """Offers the run sequences and bounds until it is done. The first chain does the proving and bounding."""
    prover = Prover(run, planned_gauges(run.problem))
    prover.settle_if_tiny()
    if run.done:
        return
    stages = plan_stages(with_moderate_prices(run.problem, parameters.dear_station), parameters)

    def proof_work(budget: Budget) -> float:
        """The exact search gets more when other chains go on annealing beside it."""
        if budget.chains > 1:
            return parameters.proof_share_beside * budget.work.limit
        return budget.aside(parameters.proof_share)

    def with_bounds(coolings: Iterator[Cooling], budget: Budget) -> Iterator[Cooling]:
        """The same coolings, with a turn for the bound before each."""
        for cooling in coolings:
            budget.work.used += prover.bound(parameters.bound_share * cooling.work)
            yield cooling

    def work(chain: Chain, budget: Budget, number: int) -> None:
        """One chain's whole search."""
        search = Search(run, stages, parameters, chain, budget, run.offer)
        search.open(run.sequence)
        coolings = budget.growing_coolings(parameters.first_cooling * SECOND)
        if number == 0:
            budget.work.used += prover.prove(proof_work(budget))
            coolings = with_bounds(coolings, budget)
        search.finish(search.settle_dearer_tiers(run.sequence), coolings)

    work_together(run, parameters, work)
