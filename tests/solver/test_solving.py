"""What every solver promises."""

import pickle
import subprocess
import sys
import threading

import pytest

import solver
from solver import Instance, Monitor, Options, solve
from solver.line.construction import even_spread, repair
from solver.line.generator import generate
from solver.line.problem import Problem
from tests.support import plain
from tests.support.lines import (
    ROOT,
    generated,
    load,
    long_job,
    shuffled,
    unprovable_line,
    valid_lines_with_rules,
    worked_example,
)

SOLVERS = ["auto", "ihs", "cpsat"]
CELL = Instance.model_validate(generated("cell-60"))
UNPROVABLE = Instance.model_validate(unprovable_line())


@pytest.mark.parametrize("name", SOLVERS)
def test_the_time_limit_ends_a_search_that_could_go_on(name):
    result = solve(UNPROVABLE, Options.model_validate(long_job(0.3, name, threads=None)["solver"]))
    assert result.runtime >= 0.2 and not result.optimal
    assert result.cost == pytest.approx(plain.cost(unprovable_line(), result.sequence))


@pytest.mark.slow
def test_the_line_of_a_long_job_is_far_from_a_proof():
    """If this fails, the tests that interrupt a job race the prover, and need a harder line."""
    result = solve(UNPROVABLE, Options(time_limit=3, threads=1))
    utility_costs = 2 * result.utility_time  # The rest of the cost is the same for every sequence.
    assert result.cost - result.lower_bound > utility_costs / 4


@pytest.mark.slow
@pytest.mark.parametrize("name", SOLVERS)
@pytest.mark.parametrize("delay", [0, 1.5])
def test_a_stop_request_returns_the_best_reported(name, delay):
    seen = []
    monitor = Monitor(seen.append)
    threading.Timer(delay, monitor.stop).start()
    result = solve(UNPROVABLE, Options.model_validate(long_job(3600, name, threads=None)["solver"]), monitor)
    assert seen[-1].cost == result.cost == monitor.best().cost


@pytest.mark.slow
@pytest.mark.parametrize(
    "options",
    [
        {"max_iterations": 60_000, "exact_memory_mb": 2},
        {"max_iterations": 30_000, "objective": "expected"},
        {"name": "ihs"},
        {"name": "cpsat", "max_iterations": 20},
    ],
    ids=["auto", "expected", "ihs", "cpsat"],
)
def test_one_thread_repeats_its_sequence(options):
    instance = Instance.model_validate(generate(4, 4, 12, 0) if "cpsat" in options.values() else generated("shift-300"))
    first, again, other = (
        solve(instance, Options(threads=1, time_limit=60, seed=seed, **options)).sequence for seed in (1, 1, 2)
    )
    assert first == again
    assert first != other or options.get("name") == "cpsat"


def spaced_line(penalty):
    """Built around a sequence that meets its rules, with hardly any room to spare."""
    ratios = {"a": (1, 2), "b": (2, 3), "c": (1, 3), "d": (2, 5), "e": (1, 5)}
    kinds = ["".join(name for name, (most, span) in ratios.items() if (at + at // 7) % span < most) for at in range(90)]
    line = worked_example(
        horizon="open",
        rules=[
            {"type": "spacing", "feature": name, "at_most": most, "in_any": span}
            for name, (most, span) in ratios.items()
        ],
    )
    sequence = []
    for kind in kinds:
        for name in ratios:
            most, span = ratios[name]
            if sum(name in one for one in sequence[1 - span :]) >= most:
                kind = kind.replace(name, "")
        sequence.append(kind)
    line["models"] = [
        {"name": f"-{kind}", "demand": sequence.count(kind), "mean": [10], "features": dict.fromkeys(kind, True)}
        for kind in sorted(set(sequence))
    ]
    for rule in line["rules"] if penalty else ():
        rule["penalty"] = penalty
    return line


@pytest.mark.parametrize("penalty", [None, 1])
def test_tight_spacing_rules_are_met_and_the_search_stops_at_the_bound(penalty):
    line = spaced_line(penalty)
    first, again = (solve(Instance.model_validate(line), Options(threads=1, time_limit=300)) for _ in range(2))
    assert first.optimal and plain.rule_figures(line, first.sequence) == (0, 0)
    assert first.sequence == again.sequence


@pytest.mark.slow
@pytest.mark.parametrize("horizon", ["open", "cyclic"])
@pytest.mark.parametrize("objective", ["chance", "expected"])
def test_threads_that_share_a_long_sequence_keep_every_rule(horizon, objective):
    line = load(ROOT / "app" / "page" / "examples" / "paint-and-options.json") | {"horizon": horizon, "previous": []}
    for model in line["models"]:
        del model["orders"]
        model["demand"] *= 6 if "sunroof" in model["features"] else 8
    line["frozen"], line["models"][0]["latest"], line["models"][2]["earliest"] = [line["models"][0]["name"]], 200, 150
    result = solve(
        Instance.model_validate(line), Options(threads=2, time_limit=60, max_iterations=1_000_000, objective=objective)
    )
    assert result.feasible and plain.rule_figures(line, result.sequence)[0] == 0
    assert result.cost == pytest.approx(plain.cost(line, result.sequence))
    assert result.cost < 0.6 * result.baseline_cost


@pytest.mark.parametrize("name", SOLVERS)
def test_no_solver_does_worse_than_its_initial_sequence(name):
    good = solve(CELL, Options(threads=1, max_iterations=2_000_000, exact_memory_mb=1))
    assert solve(CELL, Options(name=name, time_limit=0.05, initial_sequence=good.sequence)).cost <= good.cost


def test_an_old_plan_is_repaired_around_added_and_removed_orders():
    line = worked_example(frozen=["B"])
    line["models"] = [{"name": name, "demand": demand, "mean": [9]} for name, demand in (("A", 2), ("B", 2), ("N", 1))]
    problem = Problem.from_instance(Instance.model_validate(line))
    repaired = repair(problem, problem.rows(["A", "B", "gone", "B", "A", "A"]))
    assert "".join("ABN"[model] for model in repaired) == "BABNA"


def test_constructed_sequences_keep_frozen_units_and_windows():
    for line, instance in valid_lines_with_rules(range(400), units=(5, 30), models=(3, 9)):
        problem = Problem.from_instance(instance)
        for rows in (even_spread(problem), repair(problem, problem.rows(shuffled(line, 5)[2:]))):
            sequence = [instance.models[model].name for model in rows]
            assert sorted(sequence) == sorted(shuffled(line, 0))
            assert plain.rule_figures(line | {"rules": []}, sequence)[0] == 0


@pytest.mark.parametrize(
    "change",
    [
        {"memory_size": 5},
        {"consideration_rate": 0.5},
        {"pitch_rate_min": 0.9},
        {"pitch_rate_max": 0.3},
        {"bandwidth_max": 0.5},
        {"bandwidth_min": 0.01},
        {"improvisations": 3000},
    ],
    ids=str,
)
def test_every_harmony_parameter_has_an_effect(change):
    usual, changed = (solve(CELL, Options(name="ihs", ihs={"improvisations": 500, **more})) for more in ({}, change))
    assert usual.sequence != changed.sequence


def test_harmony_search_scores_its_memory_and_then_each_improvisation(monkeypatch):
    scored, score = [], solver.ihs.score
    monkeypatch.setattr(solver.ihs, "score", lambda *arguments: scored.append(score(*arguments)) or scored[-1])
    result = solve(CELL, Options(name="ihs"))
    assert len(scored) == 20 + 100 and result.cost == min(scored).cost


@pytest.mark.parametrize("name", ["auto", "cpsat"])
@pytest.mark.parametrize(
    "changes",
    [
        {"launch_interval": 1e-9},
        {"launch_interval": 1e9, "idle_cost": 1e9},
        {"conveyor_speed": 1e-9},
        {"utility_cost": 1e9, "idle_cost": 1e-300},
        {"utility_cost": 5e-324, "idle_cost": 0},
        {"variance_ratio": 1e9},
    ],
    ids=str,
)
def test_extreme_magnitudes(name, changes):
    line = generate(3, 3, 6, 1) | changes
    result = solve(Instance.model_validate(line), Options(name=name, time_limit=30))
    assert result.cost == pytest.approx(plain.optimum(line), rel=1e-4, abs=1e-200)


@pytest.mark.slow
def test_no_job_pays_for_compilation():
    script = """
import gc, numba, solver
from tests.support.lines import ROOT, generated, load
solver.warm_up()
def compiled():
    return sum(len(one.signatures) for one in gc.get_objects() if isinstance(one, numba.core.dispatcher.Dispatcher))
before = compiled()
examples = [load(ROOT / f"app/page/examples/{name}.json") for name in ("paint-and-options", "rules-only")]
for line in (generated("cell-60"), generated("orders-500"), *examples):
    for options in ({}, {"objective": "expected"}, {"name": "ihs"}, {"threads": 1, "max_iterations": 999}):
        solver.solve(solver.Instance.model_validate(line), solver.Options(time_limit=0.3, **options))
assert compiled() == before > 0
"""
    subprocess.run([sys.executable, "-c", script], cwd=ROOT, check=True)


def test_the_library_imports_no_service():
    script = "import sys, solver; solver.solve; print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert "numba" in modules and not {"app", "worker", "fastapi", "celery", "sqlalchemy"} & set(modules)


@pytest.mark.parametrize("part", ["problem", "units", "clock"])
def test_a_problem_can_be_sent_to_cpsat_while_another_thread_reads_it(part):
    problem = Problem.from_instance(Instance.model_validate(worked_example()))
    shared = {"problem": problem, "units": problem.for_rules, "clock": problem.for_rules.clock}[part]

    class OtherThread:
        def __reduce__(self):
            vars(shared)["cached"] = True
            return int, ()

    vars(shared)["interruption"] = OtherThread()
    assert pickle.loads(pickle.dumps(problem)).units == problem.units
    assert shared.cached


@pytest.mark.parametrize("seconds", [1e-6, 60])
def test_a_search_that_got_no_time_says_so(seconds):
    line = Instance.model_validate(generated("shift-300"))
    result = solve(line, Options(time_limit=seconds, max_iterations=20_000, simulation_runs=0))
    assert any("had almost none of its" in warning for warning in result.warnings) == (seconds < 1)
