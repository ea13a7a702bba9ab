"""An instance as a day behind a buffer: its `stability` rule is the release, and its `frozen` units have gone."""

from collections import Counter, defaultdict

import numpy as np

from solver.arrays import Ints
from solver.buffer.choosing import Chooser
from solver.buffer.contents import Released
from solver.buffer.searching import Outlook
from solver.line.problem import Problem
from solver.orders.lots import GAP
from solver.request.buffer import Buffer
from solver.request.instance import Instance
from solver.rules.stability import Stability
from solver.schema.choice import Choice
from solver.schema.fields import quoted, refuse


class Day:
    def __init__(self, instance: Instance, outlook: Outlook | None = None) -> None:
        if instance.horizon != "open":
            refuse(("horizon",), "A buffer needs horizon 'open': the order of its units does not repeat.")
        rules = [rule for rule in instance.rules if rule.type == "stability"]
        if len(rules) > 1:
            refuse(("rules",), "A buffer takes one stability rule as its release, and this line has several.")
        self.problem = problem = Problem.from_instance(instance)
        self._lots = lots = problem.orders.lots
        self._rule = rules[0] if rules else Stability(type="stability", plan=[], cost=0)
        named = lots.find([name for name in self._rule.plan if name])
        self._count, self._places = len(named), defaultdict(list)
        for place, lot in zip(
            np.flatnonzero(named > GAP).tolist(), lots.deal(named[named > GAP]).tolist(), strict=True
        ):
            self._places[lots.names[lot]].append(place)
        self._lot = dict(zip(lots.names, lots.find(lots.names).tolist(), strict=True))
        kinds = {name: int(problem.orders.of_lot[lot]) for name, lot in self._lot.items()}
        self._chooser = Chooser(problem, kinds, outlook or Outlook())

    def choose(self, gone: Ints, buffer: Buffer, seconds: float | None) -> Choice:
        """`gone` has the lot of each position so far."""
        went, wanted = np.bincount(gone[gone != GAP], minlength=len(self._lots.names)), Counter[str]()
        for path, name in buffer.units():
            if name not in self._lot:
                refuse(path, f"There is no model or order named {quoted(name)}.")
            wanted[name] += 1
            if wanted[name] > (left := self._lots.quantity[self._lot[name]] - went[self._lot[name]]):
                refuse(path, f"The buffer has more units of {quoted(name)} than the {left:,} that are still to go.")
        count, rule = int(went.sum()), self._rule
        places = {name: [at - count for at in self._places[name][went[self._lot[name]] :]] for name in wanted}
        released = Released(places, self._count - count, rule.cost, rule.tolerance)
        return self._chooser.choose(self.problem.orders.of_sequence(gone), buffer, released, seconds)
