"""`auto` for the cost at planning times: anneal briefly, try for a proof, then anneal with the time that is left."""

from solver.auto.annealing.budget import Budget
from solver.auto.annealing.chain import Chain
from solver.auto.annealing.feasibility import meet_hard_rules
from solver.auto.annealing.grid import build_grid
from solver.auto.annealing.threads import work_together
from solver.auto.lanes import planned_lanes
from solver.auto.proof import Prover
from solver.running.run import Run

# Shares of the time limit. The exact search gets more when other chains go on annealing beside it.
EXACT_ALONE, EXACT_BESIDE, BOUNDS = 0.5, 0.9, 0.04


def minimise_planned_cost(run: Run) -> None:
    problem = run.problem
    lanes = planned_lanes(problem)
    prover = Prover(run, lanes)
    prover.settle_if_tiny()
    if run.done:
        return
    grid = build_grid(problem, lanes)

    def search(chain: Chain, budget: Budget, number: int) -> None:
        chain.load(problem, grid, run.sequence)
        for _, sequence in chain.cool(budget.opening()):
            run.offer(sequence)
        if number == 0:
            exact = EXACT_BESIDE if budget.chains > 1 else EXACT_ALONE
            chain.work += prover.prove(exact * budget.work, BOUNDS * budget.work)
        if run.score.breaches:
            meet_hard_rules(run, chain, budget, run.offer)
        chain.load(problem, grid, run.sequence)
        for cooling in budget.rest(chain):
            for _, sequence in chain.cool(cooling):
                run.offer(sequence)

    work_together(run, search)
