"""The one verdict on a result, for the page, the command line and the workbook."""

from collections import Counter
from collections.abc import Iterator
from typing import Any, Literal

from app.bodies.reports import Figure, Verdict
from solver.rules.features import listed
from solver.schema.result import Result

BASELINES = {"even_spread": "even spreading", "current_sequence": "the current sequence"}
WIDEST_GAP = 0.5  # A wider one says that the bound is weak, and nothing about the sequence.
_MISPLACED = {
    "frozen": "in the place of a frozen one",
    "earliest": "before the earliest position",
    "latest": "after the latest position",
}


def rounded(value: float) -> str:
    text = f"{value:,.0f}" if abs(value) >= 1_000 else f"{value:.2f}" if abs(value) >= 1 else f"{value:.3g}"
    return "0" if abs(value) < 1e-9 else text.rstrip("0").rstrip(".") if "." in text and "e" not in text else text


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def was_chosen(request: dict[str, Any], result: Result) -> bool:
    """Whether a search had any say in the sequence."""
    is_frozen = len(request["instance"].get("frozen", ())) == len(result.sequence)
    return not is_frozen and request.get("solver", {}).get("name") != "none"


def judge(request: dict[str, Any], result: Result) -> Verdict:
    """`request` is the job request, as it was submitted."""
    tone, standing, explanation = _standing(request, result)
    unit = request["instance"].get("time_unit")
    return Verdict(
        headline=_headline(result),
        tone=tone,
        standing=standing,
        explanation=" ".join(filter(None, (explanation, _caveat(result)))),
        problems=problems(result),
        figures=[Figure(label=label, text=text) for label, text in _figures(result, f" {unit}" if unit else "")],
        terms=list(_terms(result)),
    )


def problems(result: Result) -> list[str]:
    hard = {one.rule for one in result.violations if one.hard}
    broken = sorted((at not in hard, at) for at, rule in enumerate(result.rules) if rule.violations)
    found = [f"{'Rule' if is_soft else 'Hard rule'} {at}: {result.rules[at].message}" for is_soft, at in broken]
    misplaced = Counter(one.type for one in result.violations if one.type in _MISPLACED)
    found[:0] = [f"{counted(count, 'unit')} {_MISPLACED[kind]}." for kind, count in misplaced.items()]
    if result.late_units:
        orders = dict.fromkeys(one.order for one in result.violations if one.type == "due" and one.order)
        found.append(f"{counted(result.late_units, 'late unit')}{f': {listed(orders)}' * bool(orders)}.")
    return found


def _headline(result: Result) -> str:
    if not result.feasible:
        return "This sequence breaks hard rules"
    real = result.simulation
    cost, baseline = (real.expected_cost, real.baseline_expected_cost) if real else (result.cost, result.baseline_cost)
    subject, name = "On a real day, this sequence" if real else "This sequence", BASELINES[result.baseline]
    if not result.baseline_feasible:
        return f"{subject} meets every hard rule and costs {rounded(cost)}"
    if abs(baseline - cost) <= max(1e-9 * baseline, 2 * real.saving_standard_error if real else 0):
        return f"{subject} costs {'about ' * (real is not None)}the same as {name}"
    share = abs(baseline - cost) / baseline if baseline else 0
    figure = rounded(abs(baseline - cost)) + f" ({_percent(share)})" * bool(share)
    return f"{subject} costs {figure} {'less' if cost < baseline else 'more'} than {name}"


def _percent(share: float) -> str:
    return f"{100 * share:.1f} %" if share >= 0.001 else f"{max(100 * share, 0.001):.3f} %"


def _standing(request: dict[str, Any], result: Result) -> tuple[Literal["good", "plain", "bad"], str, str]:
    if not was_chosen(request, result):
        tone: Literal["plain", "bad"] = "plain" if result.feasible else "bad"
        if request.get("solver", {}).get("name") == "none":
            return tone, "Kept as given", "No search was run."
        return tone, "Wholly frozen", "Every unit is frozen, so there was nothing to choose."
    if result.proved_infeasible:
        return "bad", "Cannot be met", "It is proved that no sequence meets them. Loosen a rule, or give it a penalty."
    if not result.feasible:
        return "bad", "None found", "No sequence that meets them was found. Allow more time, or loosen a rule."
    if result.simulation and result.objective == "chance":
        proof = "It is proved optimal at planning times, and not for a real day."
        gap = f"At those, at most {_percent(result.gap or 0)} more could be saved." * (
            result.gap is not None and result.gap <= WIDEST_GAP
        )
        remedy = "Minimising the expected cost usually does better on a real day."
        return "plain", "Planned for planning times", " ".join(filter(None, (proof if result.optimal else gap, remedy)))
    if result.optimal:
        return "good", "Proved optimal", "No sequence costs less."
    share = result.gap
    if result.expected_cost and result.expected_lower_bound is not None:
        share = 1 - result.expected_lower_bound / result.expected_cost
    if share is None or not 0 < share <= WIDEST_GAP:
        return "plain", "Not proved optimal", "It is the best that the search found."
    return "plain", "Not proved optimal", f"At most {_percent(share)} more could be saved."


def _caveat(result: Result) -> str:
    is_unfair = result.feasible and not result.baseline_feasible
    return f"No saving is quoted, because {BASELINES[result.baseline]} breaks a hard rule." * is_unfair


def _figures(result: Result, unit: str) -> Iterator[tuple[str, str]]:
    real, compares = result.simulation, result.feasible and result.baseline_feasible
    yield ("Cost of a real day", rounded(real.expected_cost)) if real else ("Cost", rounded(result.cost))
    if compares:
        yield (
            f"With {BASELINES[result.baseline]}",
            rounded(real.baseline_expected_cost if real else result.baseline_cost),
        )
    if result.stations:
        yield "Utility work", rounded(real.expected_utility_time if real else result.utility_time) + unit
        yield "Idle time", rounded(real.expected_idle_time if real else result.idle_time) + unit
    if result.rule_cost and result.stations:
        yield "Rule costs", rounded(result.rule_cost)
    if real:
        yield "19 days in 20 stay under", rounded(real.cost_p95)
        yield "Cost at planning times", rounded(result.cost)


def _terms(result: Result) -> Iterator[str]:
    if result.stations:
        yield "Utility work is what an operator cannot finish within the station, so that a helper must step in."
    if result.simulation:
        yield f"A real day is the mean of {result.simulation.runs:,} simulated days, with every time drawn at random."
        yield "A planning time is padded to the line's confidence. At planning times, every unit is slow."
    if result.baseline == "even_spread":
        yield "Even spreading launches each model at regular gaps, as one would without a search. It is the baseline."
    else:
        yield "The current sequence is the order that the plant would otherwise run. It is the baseline."
