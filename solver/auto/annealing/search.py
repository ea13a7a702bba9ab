"""A chain's way through the stages of a problem."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial

from solver.arrays import Ints
from solver.auto.annealing.budget import Budget
from solver.auto.annealing.chain import Chain
from solver.auto.annealing.cooling import Cooling
from solver.auto.annealing.stages import Stage
from solver.auto.bounds.terms import terms_bound
from solver.line.batching import batched
from solver.line.construction import timely
from solver.line.evaluator import Score, rule_score, score

# The share of the time left that a stage before the last gets, unless it reaches its bound first. The dearest soft
# tier gets little, because without the others it has the most room and settles soonest.
HARD_SHARE, DEAREST_SHARE, MIDDLE_SHARE = 0.9, 0.22, 0.68


class Search:
    def __init__(
        self, stages: list[Stage], chain: Chain, budget: Budget, offer: Callable[[Ints], None], stride: float = 0.0
    ) -> None:
        """Where judging a sequence is dear, only one is offered in each `stride` of a cooling, and the last."""
        self._stages, self._chain, self._budget, self._offer, self._stride = stages, chain, budget, offer, stride

    def open(self, sequence: Ints) -> None:
        """One short cooling of each stage, for a good sequence early on."""
        for stage in self._stages[:-1]:
            sequence = self._settle(stage, self._opening(), self._best_start(stage, sequence))
        self.finish(self._best_start(self._stages[-1], sequence), self._opening())

    def settle_dearer_tiers(self, sequence: Ints) -> Ints:
        """Every stage but the last. Returns the sequence that the last should start from."""
        for number, stage in enumerate(self._stages[:-1]):
            soft_tiers, stages_left = sum(not tier.is_hard for tier in stage.tiers), len(self._stages) - 1 - number
            share = (HARD_SHARE, DEAREST_SHARE, MIDDLE_SHARE / stages_left)[min(soft_tiers, 2)]
            # Most lines meet their hard rules in a short cooling, so those start short.
            coolings = self._budget.rest(self._chain, self._budget.after(self._chain, share), growing=not soft_tiers)
            sequence = self._settle(stage, coolings, sequence)
        return sequence

    def finish(self, sequence: Ints, coolings: Iterable[Cooling]) -> None:
        """The last stage."""
        if not self._budget.spent:
            self._chain.load(self._stages[-1], self._stages[-1].grid, sequence)
            self.follow(coolings)

    def follow(self, coolings: Iterable[Cooling]) -> None:
        """Cool whatever the chain has loaded."""
        for sequence in self._rounds(coolings):
            self._offer(sequence)

    def _opening(self) -> Iterator[Cooling]:
        """Made only when it is due, since its time counts from then."""
        yield self._budget.opening(len(self._stages))

    def _best_start(self, stage: Stage, sequence: Ints) -> Ints:
        if self._budget.spent:
            return sequence
        others = [one for one in (batched(stage.problem), timely(stage.problem, sequence)) if one is not None]
        return min([sequence, *others], key=partial(score, stage.problem)) if others else sequence

    def _settle(self, stage: Stage, coolings: Iterable[Cooling], best: Ints) -> Ints:
        """The best sequence by the stage's own rules."""
        if self._budget.spent:
            return best
        least, bound = rule_score(stage.problem, best), Score(0, terms_bound(stage.problem) * (1 + 1e-9))
        if least <= bound:
            return best
        self._chain.load(stage, stage.grid, best)
        for sequence in self._rounds(coolings):
            if (found := rule_score(stage.problem, sequence)) <= least:
                if found < least:
                    self._budget.note_gain()
                best, least = sequence, found
                self._offer(best)
            if least <= bound:
                break
        return best

    def _rounds(self, coolings: Iterable[Cooling]) -> Iterator[Ints]:
        for cooling in coolings:
            reported, unreported = 0.0, None
            for progress, unreported in self._chain.cool(cooling):
                if progress >= reported + self._stride:
                    yield unreported
                    reported, unreported = progress, None
            if unreported is not None:
                yield unreported
