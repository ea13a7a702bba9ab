"""A chain's way through the stages of a problem."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial

from solver.arrays import Ints
from solver.auto.annealing.budget import Budget
from solver.auto.annealing.chain import Chain
from solver.auto.annealing.parameters import Parameters
from solver.auto.annealing.stages import Stage
from solver.auto.annealing.stopping import Cooling
from solver.auto.bounds.terms import terms_bound
from solver.line.batching import batched
from solver.line.construction import timely
from solver.line.evaluator import Score, rule_score, score
from solver.line.problem import Problem

# Each makes other sequences to start from, and none if it does not apply.
_STARTS: dict[str, Callable[[Problem, Ints], list[Ints]]] = {
    "batched": lambda problem, _: [] if (fewest := batched(problem)) is None else [fewest],
    "timely": timely,
}


@dataclass(frozen=True)
class Search:
    stages: list[Stage]
    parameters: Parameters
    chain: Chain
    budget: Budget
    offer: Callable[[Ints], None]
    stride: float = 0.0  # Where judging is dear, one sequence is offered in each such share of a cooling, and the last.

    def open(self, sequence: Ints) -> None:
        """One short cooling of each stage, for a good sequence early on.

        Only the last stage sees a plan. So it gets the first try at a plan's few breaches, before another melts it.
        """
        stages = self.stages[-1:] if self.stages[-1].problem.has_plan else self.stages
        work = self.budget.opening_work / len(stages)
        for stage in stages[:-1]:
            sequence = self._settle(stage, self.budget.one_cooling(work), self._best_start(stage, sequence))
        self.finish(self._best_start(self.stages[-1], sequence), self.budget.one_cooling(work))

    def settle_dearer_tiers(self, sequence: Ints) -> Ints:
        """Every stage but the last. Returns the sequence that the last should start from."""
        budget = self.budget
        for number, stage in enumerate(self.stages[:-1]):
            if stage.tiers[-1].is_hard:
                # Most lines meet their hard rules in a short cooling.
                coolings = budget.growing_coolings(budget.opening_work, budget.after(self.parameters.hard_share))
            else:
                coolings = budget.equal_coolings(budget.after(1 / (len(self.stages) - number)))
            sequence = self._settle(stage, coolings, sequence)
        return sequence

    def finish(self, sequence: Ints, coolings: Iterable[Cooling]) -> None:
        """The last stage, from this sequence."""
        if not self.budget.is_spent:
            self.chain.load(self.stages[-1], self.stages[-1].grid, sequence, self.parameters)
            self.follow(coolings)

    def follow(self, coolings: Iterable[Cooling]) -> None:
        """Cool whatever the chain has loaded, and offer what it finds."""
        for sequence in self._rounds(coolings):
            self.offer(sequence)

    def _best_start(self, stage: Stage, sequence: Ints) -> Ints:
        """The sequence, or a constructed one that is better by the stage's costs."""
        if self.budget.is_spent:
            return sequence
        built = [one for name in self.parameters.starts for one in _STARTS[name](stage.problem, sequence)]
        return min([sequence, *built], key=partial(score, stage.problem)) if built else sequence

    def _settle(self, stage: Stage, coolings: Iterable[Cooling], best: Ints) -> Ints:
        """Cool a stage until it meets its bound, at most. Returns the best sequence by its own rules."""
        if self.budget.is_spent:
            return best
        least, bound = rule_score(stage.problem, best), Score(0, terms_bound(stage.problem) * (1 + 1e-9))
        if least <= bound:
            return best
        self.chain.load(stage, stage.grid, best, self.parameters)
        for sequence in self._rounds(coolings):
            if (found := rule_score(stage.problem, sequence)) <= least:
                if found < least:
                    self.budget.note_gain()
                best, least = sequence, found
                self.offer(best)
            if least <= bound:
                break
        return best

    def _rounds(self, coolings: Iterable[Cooling]) -> Iterator[Ints]:
        """The best sequence of each round, or of one round in each stride."""
        for cooling in coolings:
            reported, unreported = 0.0, None
            for progress, unreported in self.chain.cool(cooling):
                if progress >= reported + self.stride:
                    yield unreported
                    reported, unreported = progress, None
            if unreported is not None:
                yield unreported
