"""Where units with windows and due dates are tried."""

import itertools

import numba
import numpy as np
import pytest

from solver import Instance
from solver.auto.annealing.position_windows import fits_window, position_windows_of, within_windows
from solver.auto.annealing.proposals import FITTING, Scan
from solver.line.problem import Problem
from tests.support.lines import worked_example


def problem_of(line):
    return Problem.from_instance(Instance.model_validate(line))


def position_windows_by_unit(**fields):
    problem = problem_of(worked_example(**fields))
    return sorted(map(tuple, position_windows_of(problem, step=6).T[problem.demand > 0].tolist()))


def test_position_window_is_the_window_or_as_late_as_one_step_pays_for():
    models = [{"name": name, "mean": [time]} for name, time in zip("ABCD", (8, 9, 11, 12), strict=True)]
    orders = [
        {"id": "free", "model": "A", "quantity": 36},
        {"id": "window", "model": "B", "earliest": 5, "latest": 9},
        {"id": "due", "model": "C", "due": 10, "late_cost": 2},
        {"id": "first", "model": "D", "due": 3, "late_cost": 2},
        {"id": "second", "model": "D", "due": 20, "late_cost": 2},
    ]
    assert position_windows_by_unit(models=models, orders=orders) == [(0, 5), (0, 12), (0, 22), (0, 39), (4, 8)]


def test_a_model_with_several_planned_places_has_the_position_window_of_them_all():
    models = [{"name": "A", "mean": [8], "demand": 38}, {"name": "B", "mean": [12], "demand": 2}]
    rule = {"type": "stability", "plan": ["A"] * 10 + ["B"] + ["A"] * 9 + ["B"] + ["A"] * 19, "cost": 2}
    assert position_windows_by_unit(models=models, rules=[rule]) == [(0, 39), (7, 23)]


@pytest.mark.slow
def test_a_scan_loses_no_partner_that_keeps_its_piece_in_its_position_window():
    narrowed = numba.njit(lambda scan, line, position_windows: within_windows(scan, line, position_windows))
    line = np.arange(40, dtype=np.int32)
    position_windows, saved = np.array([line - 6, line + 9]), 0
    for at, partner in itertools.product(range(36), (0, 1)):
        scan = narrowed(Scan(at, 1, partner, False, False, False, 0, 41 - partner, FITTING, 0), line, position_windows)
        others = [other for other in range(41 - partner) if other > at or other + partner <= at]
        fitting = {other for other in others if -6 <= (other if other < at else other + partner - 1) - at <= 9}
        assert fitting <= set(range(scan.lowest, scan.lowest + scan.choices))
        saved += 41 - partner - scan.choices
    assert saved > 72 * 15


@pytest.mark.slow
def test_a_partner_may_go_within_its_position_window_or_towards_it():
    allowed = numba.njit(lambda line, position_windows, at, target: fits_window(line, position_windows, at, target))
    line, position_windows = np.zeros(20, np.int32), np.array([[5], [9]], np.int32)
    for at, targets in ((7, range(5, 10)), (2, range(2, 10)), (15, range(5, 16))):
        assert [target for target in range(20) if allowed(line, position_windows, at, target)] == list(targets)
