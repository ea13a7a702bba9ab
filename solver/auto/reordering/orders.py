"""The order that one cooling works on: of single units, or of portions."""

import math
from functools import cached_property

import numpy as np

from solver.arrays import Ints, numbered_rows
from solver.auto.annealing.parameters import Parameters
from solver.auto.annealing.stages import find_tiers
from solver.auto.annealing.temperature import Schedule
from solver.auto.reordering.loading import NO_OUTLINE, course_of, order_of, outline_of
from solver.auto.reordering.loop import reorder
from solver.auto.reordering.portions import Portions, cut_anew, goes_alone, grouped
from solver.auto.reordering.walking import Heat, Order
from solver.line.laying_out import free_units
from solver.line.problem import Problem
from solver.terms.definitions import Gaps, Neighbours, Places, Term
from solver.terms.stepping import start

PORTION_KNEE = 0.7


class UnitOrder:
    """Spare gaps stay with their units only where a place has a price. Others come again if a unit must wait."""

    def __init__(self, problem: Problem, sequence: Ints, parameters: Parameters, random: np.random.Generator) -> None:
        self._problem, self._parameters, self._random = problem, parameters, random
        self._units, spare = free_units(problem, sequence)
        self._waits = (spare * (problem.has_plan or problem.for_rules.early_cost.any())).astype(np.int32)
        steps, memory = start(problem.table, problem.demand, problem.frozen, problem.units)
        self._course, self._first = course_of(problem, steps, memory)

    def schedule(self) -> Schedule:
        """From what a changeover or a whole order's move costs, down to the cheapest step."""
        problem, parameters = self._problem, self._parameters
        tiers = [tier for tier in find_tiers(problem, parameters.tier_gap) if not tier.is_hard]
        steps = [step for tier in tiers for step in (*tier.rule_steps, tier.station_step) if step] or [1.0]
        free = problem.free_demand[~problem.frame.is_gap]
        need = max(
            (float(np.median(term.table[term.table > 0])) for term in problem.needs if term.table.any()), default=1.0
        )
        size = 1.0 if problem.has_plan else max(need, float(free @ free) / free.sum())
        first = parameters.rule_temperature * max(steps) * size / math.log(free.sum() + 1)
        return Schedule((0, 1), (first, parameters.final_rule_temperature * min(steps)))

    def anneal(self, heat: Heat) -> Order:
        """One round. The order that it returns has its tally and its best line."""
        reorder(self._course, self._order, NO_OUTLINE, heat)
        return self._order

    @cached_property
    def _order(self) -> Order:
        return self._loaded(self._units, self._waits)

    def _loaded(self, units: Ints, waits: Ints) -> Order:
        return order_of(self._course, self._first, units, waits, waits[:0], int(self._random.integers(2**62)))


class PortionOrder(UnitOrder):
    """Each round has new cuts, so an order is split wherever that pays, and joined again where it does not."""

    def __init__(self, problem: Problem, sequence: Ints, parameters: Parameters, random: np.random.Generator) -> None:
        super().__init__(problem, sequence, parameters, random)
        units = self._units if problem.has_plan else grouped(problem, self._units, parameters.long_run)
        self._portions, self._alone = Portions(units, np.ones_like(units), self._waits), goes_alone(problem)
        self._outline = outline_of(problem)
        self._has_outline = parameters.outlines and all(map(_is_in_outline, problem.terms))
        kind, family = self._course.grain
        changes = (term.value for term in problem.terms if isinstance(term, Neighbours))
        grains = kind, numbered_rows(np.column_stack((family, *changes))), family
        self._course = self._course._replace(stride=1, grain=np.unique(grains, axis=0))

    def schedule(self) -> Schedule:
        """In what a changeover costs, or what an order pays for going behind another, if that is more.

        From the knee on, it falls to where single units settle, which finds the best place for each split.
        """
        problem, outline = self._problem, self._outline
        kinds = np.flatnonzero(problem.free_demand * ~problem.frame.is_gap)
        change = (outline.price + outline.gap_price * outline.need)[np.ix_(kinds, kinds)].mean()
        sizes, off_date = problem.free_demand[kinds], problem.for_rules.late_cost + problem.for_rules.early_cost
        step = max(change, np.mean(off_date[kinds] * sizes) * sizes.mean())
        of_units, (first, knee) = super().schedule(), (step * share for share in self._parameters.portion_temperatures)
        return Schedule((0, PORTION_KNEE, 1), (first, knee, min(knee, of_units.at(1)))) if step else of_units

    def anneal(self, heat: Heat) -> Order:
        self._portions = portions = cut_anew(self._portions, self._alone, self._parameters.cuts, self._random)
        order = self._loaded(portions.units, portions.waits)._replace(counts=portions.counts)
        sums = np.tile([len(self._problem.frozen), 0.0], ((len(portions.units) + 1) * self._has_outline, 1))
        reorder(self._course, order, self._outline._replace(sums=sums), heat)
        return order


def _is_in_outline(term: Term) -> bool:
    """Or else is hard, and so costs nothing while it is met."""
    return not term.price or isinstance(term, Neighbours | Gaps) or (isinstance(term, Places) and not term.is_plan)
