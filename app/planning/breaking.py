"""The hard rules that a given sequence of a saved line breaks. The solver's own terms count them."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np

from app.planning.lumping import Entry, lumped
from solver.orders.kinds import Kinds
from solver.plant.parts import Gaps
from solver.schema.fields import quoted
from solver.terms.counting import amounts
from solver.terms.table import Frame, tabulate

MOST_OF_A_RULE = 100


@cache
def load_kernel() -> None:
    """Call it before a line is locked, since the first call may have to compile."""
    one = np.zeros(1, np.int32)
    amounts(tabulate([], Frame(one + 1, one[:0], False, np.zeros((2, 1), np.int32), one > 0)), one)


def broken_rules(fields: dict[str, Any], sequence: Sequence[Entry | None], kept: int) -> list[str]:
    """A sentence for each breach.

    `fields` are those of an instance with the line's past, and None is a gap. The units at the first `kept` positions
    are not blamed for what they alone break.
    """
    ids = [entry and entry.id for entry in sequence]
    gaps = {"gaps": Gaps()} if None in ids else {}
    line, lumps = lumped(fields | gaps, filter(None, sequence), ids[:kept])
    kinds, found = Kinds(line), []
    rows = kinds.of_sequence(kinds.lots.find([lumps[name] for name in ids]))
    units = kinds.units.with_length(len(rows))
    for index, rule in enumerate(line.rules):
        for term, explain, _ in rule.binding(units) if rule.is_hard else ():
            if explain and term.price is None:
                (amount,) = amounts(tabulate([term], units.frame), rows, by_position=True)
                for at in np.flatnonzero(amount)[:MOST_OF_A_RULE].tolist():
                    where = quoted(name) if (name := ids[min(at, len(ids) - 1)]) else "a gap"
                    found.append(f"R{rule.title(index)[1:]} is broken at {where}. {explain(at + 1, int(amount[at]))}")
    return found
