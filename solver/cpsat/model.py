"""One Boolean for each position and model; start, utility and idle time for each position and station."""

from collections.abc import Callable

import numpy as np
from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr, LinearExprT

from solver.arrays import Ints
from solver.cpsat.scaling import Scaled
from solver.line.problem import Problem


class LineModel:
    """Every variable is hinted with its value in `hint`, so that the search starts from a whole solution."""

    def __init__(self, problem: Problem, scaled: Scaled, hint: Ints) -> None:
        self.problem, self.scaled, self.hint = problem, scaled, hint
        self.model = CpModel()
        self.launched = [self._choices(position) for position in range(problem.units)]
        self._terms: list[IntVar] = []
        self._weights: list[int] = []
        for model in np.flatnonzero(problem.demand).tolist():
            places = [choices[model] for choices in self.launched if model in choices]
            self.model.add(LinearExpr.sum(places) == int(problem.demand[model]))

    def add_stations(self) -> None:
        for station in range(self.problem.stations):
            self._add_station(station)

    def variable(self, low: int, high: int, hinted: int, cost: int = 0) -> IntVar:
        variable = self.model.new_int_var(low, high, "")
        self.model.add_hint(variable, hinted)
        self.charge(variable, cost)
        return variable

    def charge(self, variable: IntVar, cost: int) -> None:
        if cost:
            self._terms.append(variable)
            self._weights.append(cost)

    def minimise(self) -> None:
        self.model.minimize(LinearExpr.weighted_sum(self._terms, self._weights))

    def sequence(self, value: Callable[[IntVar], int]) -> Ints:
        return np.array([next(m for m, chosen in row.items() if value(chosen)) for row in self.launched], np.int32)

    def _choices(self, position: int) -> dict[int, IntVar]:
        problem, (earliest, latest) = self.problem, self.problem.frame.positions
        if position < len(problem.frozen):
            models = [int(problem.frozen[position])]
        else:
            allowed = (problem.free_demand > 0) & (earliest <= position) & (position <= latest)
            models = np.flatnonzero(allowed).tolist()
        choices = {model: self.variable(0, 1, int(model == self.hint[position])) for model in models}
        self.model.add_exactly_one(choices.values())
        return choices

    def _add_station(self, station: int) -> None:
        """start + step − utility + idle = next start, and the domains keep the operator inside the station."""
        scaled, units = self.scaled, self.problem.units
        step = scaled.step[:, station].tolist()
        utility_cost, idle_cost = int(scaled.utility_cost[station]), int(scaled.idle_cost[station])
        shortest, longest = min(step), max(step)
        hinted = latest = int(scaled.start[station])
        start: LinearExprT = hinted
        for position, choices in enumerate(self.launched):
            last = position == units - 1
            room = int((scaled.last_room if last else scaled.room)[station])
            reach = start + LinearExpr.weighted_sum(list(choices.values()), [step[model] for model in choices])
            hinted += step[self.hint[position]]
            utility = self.variable(0, max(0, latest + longest - room), max(0, hinted - room), utility_cost)
            if last and not self.problem.cyclic:
                self.model.add(reach - utility <= room)
                return
            done, latest = min(hinted, room), max(0, min(room, latest + longest))
            idle = self.variable(max(0, -room), max(0, -room, -shortest), max(0, -done), idle_cost)
            hinted = max(0, done)
            start = self.variable(0, latest, hinted)
            self.model.add(reach - utility + idle == start)
