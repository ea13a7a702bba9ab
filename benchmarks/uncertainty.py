"""Plans made for the means, for the chance constraint and for the expected cost, on days that none of them saw."""

from benchmarks.common import Library, table
from solver import Instance, Options, evaluate, solve

RUNS, UNSEEN_SEED = 40_000, 12_345


def _real_utility(instance: Instance, sequence: list[str | None]) -> tuple[float, float]:
    """Its mean and standard error. With these costs, cost is utility time."""
    counting = instance.model_copy(update={"utility_cost": 1.0, "idle_cost": 0.0})
    real = evaluate(counting, sequence, simulation_runs=RUNS, seed=UNSEEN_SEED).simulation
    assert real
    return real.expected_cost, real.standard_error


def plans(library: Library) -> str:
    rows = []
    for name in library.names("noisy-*"):
        instance = library.load(name)
        fixed = [instance.model_copy(update={"confidence": level}) for level in (0.5, instance.confidence, 0.69)]
        found = [_real_utility(instance, solve(one, Options(simulation_runs=0)).sequence) for one in fixed]
        found.append(_real_utility(instance, library.solve(name, 10, objective="expected").sequence))
        rows.append((f"`{name}`", *(f"{mean:,.2f} ± {error:.2f}" for mean, error in found)))
    return table(
        ("Instance", "For the means", "For confidence 0.975", "For confidence 0.69", "For expected cost"), rows
    )
