"""A chain's way through the stages of a problem."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial

from solver.arrays import Ints
from solver.auto.annealing.budget import SECOND, Budget
from solver.auto.annealing.chain import Chain
from solver.auto.annealing.choice import among_long_runs
from solver.auto.annealing.parameters import Parameters
from solver.auto.annealing.stages import Stage
from solver.auto.annealing.stopping import Cooling
from solver.auto.bounds.terms import terms_bound
from solver.auto.reordering.chain import Reordering
from solver.auto.reordering.portions import has_large_orders, mean_run
from solver.line.batching import batched
from solver.line.construction import timely
from solver.line.evaluator import Score, rule_score, score
from solver.line.problem import Problem
from solver.running.run import Run

# Each makes other sequences to start from, and none if it does not apply.
_STARTS: dict[str, Callable[[Problem, Ints], list[Ints]]] = {
    "batched": lambda problem, _: [] if (fewest := batched(problem)) is None else [fewest],
    "timely": timely,
}


@dataclass(frozen=True)
class Search:
    run: Run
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
        if self._has_large_orders:
            sequence = self._reorder(sequence, lambda: self.budget.one_cooling(self.budget.opening_work))
        stages = self.stages[-1:] if self.stages[-1].problem.has_plan or self._is_in_runs(sequence) else self.stages
        work = self.budget.opening_work / len(stages)
        for stage in stages[:-1]:
            sequence = self._settle(stage, self.budget.one_cooling(work), self._best_start(stage, sequence))
        self.finish(self._best_start(self.stages[-1], sequence), self.budget.one_cooling(work))

    def settle_dearer_tiers(self, sequence: Ints) -> Ints:
        """Every stage but the last. Returns the sequence that the last should start from.

        Where large orders go in long runs, what a run costs in lateness is as dear as its changeover. So reordering
        them by all costs takes the place of the soft stages.
        """
        budget, is_in_runs = self.budget, self._is_in_runs(sequence)
        for number, stage in enumerate(self.stages[:-1]):
            if stage.tiers[-1].is_hard:
                # Most lines meet their hard rules in a short cooling.
                coolings = budget.growing_coolings(budget.opening_work, budget.after(self.parameters.hard_share))
            elif is_in_runs:
                break
            else:
                coolings = budget.equal_coolings(budget.after(1 / (len(self.stages) - number)))
            sequence = self._settle(stage, coolings, sequence)
        if is_in_runs:
            first, until = self.parameters.first_reordering * SECOND, budget.after(self.parameters.reordering_share)
            sequence = self._reorder(sequence, lambda: budget.growing_coolings(first, until))
        return sequence

    def finish(self, sequence: Ints, coolings: Iterable[Cooling]) -> None:
        """The last stage, from this sequence."""
        if not self.budget.is_spent:
            parameters = among_long_runs(self.parameters) if self._is_in_runs(sequence) else self.parameters
            self.chain.load(self.stages[-1], self.stages[-1].grid, sequence, parameters)
            self.follow(coolings)

    def follow(self, coolings: Iterable[Cooling]) -> None:
        """Cool whatever the chain has loaded, and offer what it finds."""
        for sequence in self._rounds(coolings):
            self.offer(sequence)

    @cached_property
    def _has_large_orders(self) -> bool:
        return has_large_orders(self.stages[-1].problem, self.parameters.large_order)

    def _is_in_runs(self, sequence: Ints) -> bool:
        return self._has_large_orders and mean_run(self.stages[-1].problem, sequence) >= self.parameters.long_run

    def _reorder(self, sequence: Ints, coolings: Callable[[], Iterable[Cooling]]) -> Ints:
        """Each thread reorders portions by itself. Returns the best sequence. With gaps, that has been done before."""
        problem = self.stages[-1].problem
        if problem.is_elastic:
            return sequence

        def reorder(reordering: Reordering) -> Ints:
            best, least = sequence, score(problem, sequence)
            for cooling in coolings():
                for found in reordering.cool(best, cooling):
                    is_placed = not any(wrong.any() for wrong in problem.misplaced(found).values())
                    if is_placed and (scored := score(problem, found)) < least:
                        best, least = found.copy(), scored
                        self.offer(best)
            return best

        numbers = self.chain.thread_numbers
        threads = (
            Reordering(self.run, problem, self.budget, number, self.parameters, random)
            for number, random in zip(numbers, self.chain.random.spawn(len(numbers)), strict=True)
        )
        return min(self.chain.at_once([partial(reorder, one) for one in threads]), key=partial(score, problem))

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
