"""Keeping each quota's and supply's tally of launches, as the line and its launches change."""

from collections.abc import Mapping

from app.bodies.parsing import compact
from app.lines.stored import StoredTally, tallies_of
from app.planning.matching import texts_of
from app.planning.past import first_counted
from app.store.line_changes import LineEdit
from solver.plant.line import Plant
from solver.rules import Rule
from solver.rules.quota import Quota
from solver.rules.supply import Supply

# A quota is first matched with one that differs in no more than these fields, and only then by what it counts. So a
# second quota for the same units does not take over the count of one that is still there.
_CLOSEST = ({"name"}, {"name", "at_most", "at_least", "penalty"}, None)


def store_tallies(line: LineEdit, counted: Mapping[int, StoredTally]) -> None:
    """Takes them by their rule's index."""
    if counted:
        line.set_tallies(compact([counted.get(at, one) for at, one in enumerate(tallies_of(line.row.tallies))]))


def carry_over(line: LineEdit, old: Plant | None, new: Plant) -> None:
    """A rule that counts the same units from the same point goes on counting, whatever its limits are now."""
    left = list(zip(old.rules, tallies_of(line.row.tallies), strict=True)) if old else []
    found: dict[int, StoredTally] = {}
    for ignored in _CLOSEST:
        for index, rule in enumerate(new.rules):
            if rule.type in ("quota", "supply") and index not in found:
                same = (one for one in left if _identity(one[0], ignored) == _identity(rule, ignored))
                if match := next(same, None):
                    found[index] = match[1]
                    left.remove(match)
    tallies = [found.get(index, (line.version, None, None)) for index in range(len(new.rules))]
    if old and _counted_by(old) != _counted_by(new):
        tallies = [(since, None, None) for since, _, _ in tallies]
    line.set_tallies(compact(tallies))


def _identity(rule: Rule, ignored: set[str] | None) -> object:
    """All its other fields, or else only what it counts."""
    if ignored or not isinstance(rule, Quota | Supply):
        return rule.model_dump_json(exclude=ignored)
    how = (rule.per, rule.by_amount) if isinstance(rule, Quota) else None
    return rule.feature.casefold(), texts_of(rule.value), first_counted(rule), how


def _counted_by(plant: Plant) -> object:
    """What a tally depends on besides its rule."""
    return plant.time_zone, [(model.name, model.features) for model in plant.models]
