"""A result in a few lines, for a person."""

from collections.abc import Iterator

from solver.schema.moments import shown_moment
from solver.schema.result import Result

SHOWN_UNITS = 60
SHOWN_RULES, SHOWN_VIOLATIONS = 20, 5
BASELINES = {"even_spread": "even spreading", "current_sequence": "the current sequence"}


def printable(text: str) -> str:
    """Control characters in a name must not reach the terminal."""
    return "".join(char if char.isprintable() or char in "\u200c\xa0" else "?" for char in text)


def summarise(result: Result) -> str:
    return "\n".join(printable(f"{label:<11}{text}") for label, text in _lines(result))


def _saving(cost: float, baseline: float, result: Result) -> str:
    share = f" ({abs(baseline - cost) / baseline:.1%})" if baseline else ""
    return (
        f"{abs(baseline - cost):,.2f}{share} {'less' if cost <= baseline else 'more'} than {BASELINES[result.baseline]}"
    )


def _lines(result: Result) -> Iterator[tuple[str, str]]:
    hidden = len(result.sequence) - SHOWN_UNITS
    yield (
        "Sequence",
        ", ".join(result.sequence[:SHOWN_UNITS]) + f", and {hidden:,} more (see --schedule)" * (hidden > 0),
    )
    if result.orders:
        yield "Orders", ", ".join(order or "-" for order in result.orders[:SHOWN_UNITS]) + ", …" * (hidden > 0)
    if result.launch_at:
        yield "Launches", f"from {shown_moment(result.launch_at[0])} to {shown_moment(result.launch_at[-1])}"
    if result.repeats > 1:
        yield "Repeats", f"{result.repeats:,} times; the figures are for one pass"
    yield "Cost", f"{result.cost:,.2f} at planning times, {_saving(result.cost, result.baseline_cost, result)}"
    if result.optimal:
        yield "Proof", "proved optimal"
    elif result.gap is not None:
        yield "Proof", f"no sequence costs less than {result.lower_bound:,.2f} (gap {result.gap:.2%})"
    if result.stations:
        yield "Times", f"utility {result.utility_time:,.2f}, idle {result.idle_time:,.2f}"
    if result.late_units:
        yield "Late", f"{result.late_units:,} unit{'s' * (result.late_units > 1)}"
    if result.rule_cost or result.violations:
        yield "Rules", f"cost {result.rule_cost:,.2f}, {len(result.violations):,} violations"
    for rule in [rule for rule in result.rules if rule.cost or rule.violations][:SHOWN_RULES]:
        yield "", rule.message
    for violation in result.violations[:SHOWN_VIOLATIONS]:
        yield "", violation.message
    if real := result.simulation:
        yield (
            "Real day",
            f"{real.expected_cost:,.2f} expected, {_saving(real.expected_cost, real.baseline_expected_cost, result)}",
        )
        yield "", f"19 days in 20 stay under {real.cost_p95:,.2f}"
    yield "Runtime", f"{result.runtime:.2f} s"
    for warning in result.warnings:
        yield "Warning", warning
