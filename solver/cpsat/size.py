"""How large the exact model of a line would be. The service refuses one that is too large to build."""

import numpy as np

from solver.orders.kinds import Kinds
from solver.request.instance import Instance
from solver.terms.definitions import Level, Neighbours, Places, Runs, Term, Usage, Windows


def cpsat_size(instance: Instance) -> int:
    """About how many coefficients it has."""
    units = Kinds(instance).units
    models = int(np.count_nonzero(units.demand))
    rules = sum(_per_unit(term, models) for rule in instance.rules for term in rule.terms(units))
    return units.count * (models * max(1, len(instance.stations)) + rules)


def _per_unit(term: Term, models: int) -> int:
    match term:
        case Windows():
            return term.span
        case Neighbours():
            return len(np.unique(term.value)) ** (2 if len(term.table) > 1 else 1)
        case Runs():
            return len(np.unique(term.value)) * (term.longest or 1) + term.shortest
        case Level():
            return len(np.unique(term.part)) * models
        case Places():
            return len(term.weight) if term.in_turn else models
        case Usage():
            return models
    return 2
