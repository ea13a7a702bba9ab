"""The one verdict on a result, for the page, the command line and the workbook."""

from collections import Counter
from collections.abc import Iterator
from typing import Any, Literal

import numpy as np

from app.bodies.reports import Figure, Verdict
from app.wording.tally import Tally, counted, duration, tally
from solver.arrays import Ints
from solver.line.evaluator import score, station_totals
from solver.line.problem import Problem
from solver.line.report import baseline_lots
from solver.line.simulation import simulate
from solver.request.instance import Instance
from solver.rules.features import listed
from solver.schema.fields import rounded
from solver.schema.result import Result

BASELINES = {"even_spread": "even spreading", "current_sequence": "the current sequence"}
REMEDIES = "The trade-offs say which rules are in the way."
DRAWS = 2_000_000
WIDEST_GAP = 0.5  # A wider one says that the bound is weak, and nothing about the sequence.
_MISPLACED = {
    "frozen": "in the place of a frozen one",
    "earliest": "before the earliest position",
    "latest": "after the latest position",
}


def was_chosen(request: dict[str, Any], result: Result) -> bool:
    """Whether a search had any say in the sequence."""
    is_frozen = sum(map(bool, request["instance"].get("frozen", ()))) == len(result.sequence) - result.gaps
    return not is_frozen and request.get("solver", {}).get("name") != "none"


def judge(request: dict[str, Any], result: Result) -> Verdict:
    """`request` is the job request, as it was submitted. Where times have a spread, every figure is a real day's.

    Where a pass is repeated, the figures are for all passes.
    """
    problem = Problem.from_instance(Instance.model_validate(request["instance"]).taking(result.sequence))
    ours, theirs = _tallies(problem, result, int(request.get("solver", {}).get("seed", 0)))
    tone, standing, explanation = _standing(request, result)
    name = BASELINES[result.baseline].capitalize()
    # The baseline would pay for every place that it is from the old plan, so a saving against it would say nothing.
    stays_near = any(rule.type == "stability" for rule in problem.instance.rules)
    comparison = "" if stays_near and result.baseline_feasible else _comparison(result, theirs)
    return Verdict(
        headline=_headline(result, ours),
        tone=tone,
        standing=standing,
        explanation=" ".join(filter(None, (_left_out(request), explanation, comparison, ours.gaps_in_words()))),
        problems=problems(result),
        figures=list(_figures(result, ours, theirs)),
        baseline=name
        if result.baseline_feasible
        else f"{name}, which breaks {counted(theirs.hard_rules, 'hard rule')}",
        terms=list(_terms(result, ours)),
    )


def figures_in_words(verdict: Verdict) -> list[str]:
    """A line for each, and one that says what stands in brackets."""
    lines = [
        f"{one.label}: {one.text} ({one.baseline})" if one.baseline else f"{one.label}: {one.text}"
        for one in verdict.figures
    ]
    return [*lines, f"In brackets: {verdict.baseline[0].lower()}{verdict.baseline[1:]}."]


def _tallies(problem: Problem, result: Result, seed: int) -> tuple[Tally, Tally]:
    """Of the sequence and of the baseline."""
    both = problem.orders.lots.of_result(result.sequence, result.orders), _baseline(problem, result)
    rows = [problem.orders.of_sequence(lots) for lots in both]
    if real := result.simulation:
        # A result lacks the baseline's utility work. Its difference is simulated, with the same draws for both.
        longer = max(rows, key=len)
        runs = int(np.clip(DRAWS // (len(longer) * problem.stations), 2, real.runs))
        first, second = (
            simulate(problem, one, longer, runs, seed, lambda: False).expected_utility_time for one in rows
        )
        utility = [real.expected_utility_time, max(0.0, real.expected_utility_time + second - first)]
    else:
        utility = [float(station_totals(problem, one)[0].sum()) for one in rows]
    ours, theirs = (tally(problem, both[at], utility[at]).times(result.repeats) for at in (0, 1))
    return ours, theirs


def _baseline(problem: Problem, result: Result) -> Ints:
    """The service that made the result may have had no room for the gaps of even spreading. Its cost shows that."""
    lots = baseline_lots(problem)
    if problem.is_elastic and not np.isclose(
        score(problem, problem.orders.of_sequence(lots)).cost, result.baseline_cost
    ):
        (shorter := problem.instance.model_copy()).limit_positions(len(lots) - 1)
        return baseline_lots(Problem.from_instance(shorter))
    return lots


def problems(result: Result) -> list[str]:
    hard = {one.rule for one in result.violations if one.hard}
    broken = sorted((at not in hard, at) for at, rule in enumerate(result.rules) if rule.violations)
    found = [f"{'Rule' if is_soft else 'Hard rule'} {at + 1}: {result.rules[at].message}" for is_soft, at in broken]
    misplaced = Counter(one.type for one in result.violations if one.type in _MISPLACED)
    found[:0] = [f"{counted(count, 'unit')} {_MISPLACED[kind]}." for kind, count in misplaced.items()]
    if too_many := sum(one.type == "gaps" for one in result.violations):
        found.insert(0, f"{counted(too_many, 'spare gap')} more than the line allows.")
    if result.late_units:
        orders = dict.fromkeys(one.order for one in result.violations if one.type == "due" and one.order)
        found.append(f"{counted(result.late_units, 'late unit')}{f': {listed(orders)}' * bool(orders)}.")
    return found


def _headline(result: Result, ours: Tally) -> str:
    if not result.feasible:
        return "This sequence breaks hard rules"
    facts = ours.in_words() or "no broken rule"
    return f"On a real day: {facts}" if result.simulation else facts[0].upper() + facts[1:]


def _left_out(request: dict[str, Any]) -> str:
    """A saved line's plan may look good only because it lacks some orders."""
    units = sum(int(one["units"]) for one in (request.get("from_line") or {}).get("waiting", ()))
    return f"The plan leaves {counted(units, 'unit')} waiting." if units else ""


def _comparison(result: Result, theirs: Tally) -> str:
    name, real = BASELINES[result.baseline], result.simulation
    if not result.feasible:
        return ""
    if not result.baseline_feasible:
        return f"{name.capitalize()} breaks {counted(theirs.hard_rules, 'hard rule')}, so it could not be run."
    cost, baseline = (real.expected_cost, real.baseline_expected_cost) if real else (result.cost, result.baseline_cost)
    if abs(baseline - cost) <= max(1e-9 * baseline, 2 * real.saving_standard_error if real else 0):
        return f"In all it costs {'about ' if real else ''}the same as {name}."
    share = f" ({_percent(abs(baseline - cost) / baseline)})" if baseline else ""
    side = "less" if cost < baseline else "more"
    return f"In all it costs {rounded(result.repeats * abs(baseline - cost))}{share} {side} than {name}."


def _percent(share: float) -> str:
    return f"{100 * share:.1f} %" if share >= 0.001 else f"{max(100 * share, 0.001):.3f} %"


def _standing(request: dict[str, Any], result: Result) -> tuple[Literal["good", "plain", "bad"], str, str]:
    if not was_chosen(request, result):
        tone: Literal["plain", "bad"] = "plain" if result.feasible else "bad"
        if request.get("solver", {}).get("name") == "none":
            return tone, "Kept as given", "No search was run."
        return tone, "Wholly frozen", "Every unit is frozen, so there was nothing to choose."
    if result.proved_infeasible:
        return "bad", "Cannot be met", f"That is proved. {REMEDIES}"
    if not result.feasible:
        return "bad", "None found", f"No sequence that meets them was found. {REMEDIES}"
    if result.simulation and result.objective == "chance":
        proof = "It is proved optimal at planning times, and not for a real day."
        gap = f"At planning times, at most {_percent(result.gap or 0)} of its cost could still be saved." * (
            result.gap is not None and result.gap <= WIDEST_GAP
        )
        remedy = "Minimising the expected cost usually does better on a real day."
        return "plain", "Planned for a slow day", " ".join(filter(None, (proof if result.optimal else gap, remedy)))
    if result.optimal:
        return "good", "Proved optimal", "No sequence costs less."
    share = result.gap
    if result.expected_cost and result.expected_lower_bound is not None:
        share = 1 - result.expected_lower_bound / result.expected_cost
    if share is None or not 0 < share <= WIDEST_GAP:
        return "plain", "Not proved optimal", "It is the best that the search found."
    return "plain", "Not proved optimal", f"At most {_percent(share)} of its cost could still be saved."


def _figures(result: Result, ours: Tally, theirs: Tally) -> Iterator[Figure]:
    of_baseline = dict(theirs.figures())  # A rule may lie past the end of the shorter of the two.
    for label, text in ours.figures():
        yield Figure(label=label, text=text, baseline=of_baseline.get(label, "0"), is_main=True)
    real, passes = result.simulation, result.repeats
    cost, baseline_cost = (
        (real.expected_cost, real.baseline_expected_cost) if real else (result.cost, result.baseline_cost)
    )
    if cost or baseline_cost:
        yield Figure(label="Total cost", text=rounded(passes * cost), baseline=rounded(passes * baseline_cost))
    if result.stations:
        yield Figure(
            label="Idle time",
            text=duration(passes * (real.expected_idle_time if real else result.idle_time), ours.time_unit),
        )
    if result.rule_cost and result.stations:
        yield Figure(label="Rule costs", text=rounded(passes * result.rule_cost))
    if real:
        yield Figure(label=f"19 {'passes' if passes > 1 else 'days'} in 20 cost under", text=rounded(real.cost_p95))


def _terms(result: Result, ours: Tally) -> Iterator[str]:
    if result.repeats > 1:
        yield f"The sequence is one pass of {result.repeats:,}. These figures are for all of them together."
    if ours.gaps:
        yield "A gap is a position without a unit. A spare gap is one that no changeover or clearance needs."
    if result.stations:
        yield "Utility work is what an operator cannot finish within the station, so that a helper must step in."
        yield "The total cost includes idle time, most of which no sequence can avoid."
    if result.simulation:
        yield f"A real day is the mean of {result.simulation.runs:,} simulated days, with every time drawn at random."
        if result.objective == "chance":
            yield "A planning time is padded to the line's confidence. At planning times, every unit is slow."
    if result.baseline == "even_spread":
        yield "Even spreading launches each model at a steady rate, as one would without a search. It is the baseline."
    else:
        yield "The current sequence is what the plant would otherwise run. It is the baseline."
