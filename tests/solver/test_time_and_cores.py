import threading

import pytest

from app.setup.settings import Settings
from solver import Instance, Monitor, Options, solve, warm_up
from solver.auto.annealing.chain import Chain
from solver.running.cores import cpu_quota
from tests.support.lines import generated, worked_example
from worker import sharing


@pytest.mark.parametrize(
    ("group", "files", "cores"),
    [
        ("0::/a/b", {"a/b/cpu.max": "max 100000", "a/cpu.max": "150000 100000"}, 1.5),
        ("0::/", {"cpu.max": "400000 100000\n"}, 4),
        ("3:cpu,cpuacct:/x", {"cpu/cpu.cfs_quota_us": "50000", "cpu/cpu.cfs_period_us": "25000"}, 2),
        ("3:cpu:/", {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "1000"}, float("inf")),
    ],
)
def test_a_containers_quota(tmp_path, group, files, cores):
    for name, text in {"proc/self/cgroup": group, **{f"sys/fs/cgroup/{one}": files[one] for one in files}}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert cpu_quota(tmp_path) == cores


def test_a_setting_caps_the_threads():
    assert [Settings(max_threads=1).capped(Options(threads=asked)).threads for asked in (None, 8)] == [1, 1]
    assert Settings().capped(Options(threads=8)).threads == 8


def test_jobs_share_a_workers_cores_and_a_killed_one_frees_its_own(monkeypatch):
    cores, clock = sharing.Cores(5, 3), [100.0]
    monkeypatch.setattr(sharing, "monotonic", lambda: clock[0])
    assert [cores.share(slot) for slot in (0, 2, 0)] == [5, 2, 3]
    clock[0] += 1
    assert cores.share(2) == 5
    cores.release(2)
    assert cores.share(1) == 5


@pytest.mark.parametrize(("name", "objective"), [("orders-500", "expected"), ("noisy-60", "chance")])
def test_a_search_that_is_limited_to_one_thread_uses_one(monkeypatch, name, objective):
    threads, anneal, monitor = set(), Chain._anneal, Monitor()
    monkeypatch.setattr(Chain, "_anneal", lambda *arguments: threads.add(threading.get_ident()) or anneal(*arguments))
    monitor.limit_threads(1)
    options = Options(
        objective=objective, max_iterations=100_000, threads=2, simulation_runs=0, exact_memory_mb=1, stall_limit=0.5
    )
    solve(Instance.model_validate(generated(name)), options, monitor)
    assert len(threads) == 1


@pytest.mark.parametrize(
    ("name", "rules", "stretches"),
    [
        ("orders-500", [], 1),
        ("day-1000", [], 2),
        ("windows-500", [], 2),
        ("shift-300", [{"type": "changeover", "feature": "model", "cost": 5}], 2),
    ],
)
def test_threads_share_a_line_unless_most_of_its_units_differ(monkeypatch, name, rules, stretches):
    warm_up()  # Its own small line would be counted too.
    counts, cut, line = set(), Chain._stretches, generated(name) | {"rules": rules}
    monkeypatch.setattr(Chain, "_stretches", lambda chain: counts.add(len(found := cut(chain))) or found)
    monkeypatch.setattr("solver.auto.annealing.threads.usable_cores", lambda: 2)
    solve(
        Instance.model_validate(line), Options(max_iterations=20_000, threads=2, simulation_runs=0, exact_memory_mb=1)
    )
    assert counts == {stretches}


@pytest.mark.slow
def test_a_small_line_under_the_expected_objective_ends_by_itself():
    line = Instance.model_validate(worked_example(variance_ratio=0.1, horizon="open"))
    result = solve(line, Options(objective="expected", time_limit=1e6))
    assert "".join(result.sequence) in ("AABA", "ABAA") and 0 < result.expected_lower_bound <= result.expected_cost
