"""A result in a few lines, for a person."""

from collections.abc import Iterator
from itertools import cycle
from typing import Any

from app.bodies.reports import Verdict
from app.wording.tally import GAP_MARK
from app.wording.verdict import figures_in_words, judge
from solver.schema.moments import shown_moment
from solver.schema.result import Result

SHOWN_UNITS = 60
SHOWN_RULES, SHOWN_VIOLATIONS = 20, 5


def printable(text: str) -> str:
    """Control characters in a name must not reach the terminal."""
    return "".join(char if char.isprintable() or char in "\u200c\xa0" else "?" for char in text)


def summarise(request: dict[str, Any], result: Result) -> str:
    return "\n".join(printable(f"{label:<11}{text}") for label, text in _lines(judge(request, result), result))


def _lines(verdict: Verdict, result: Result) -> Iterator[tuple[str, str]]:
    yield "Verdict", f"{verdict.headline}."
    yield "", f"{verdict.standing}. {verdict.explanation}"
    yield from _headed("Problems", verdict.problems[:SHOWN_RULES])
    yield from _headed("Figures", figures_in_words(verdict))
    hidden = len(result.sequence) - SHOWN_UNITS
    models = [model or GAP_MARK for model in result.sequence[:SHOWN_UNITS]]
    yield "Sequence", ", ".join(models) + f", and {hidden:,} more (see --schedule)" * (hidden > 0)
    if result.orders:
        shown = zip(result.orders[:SHOWN_UNITS], cycle(result.sequence))
        yield (
            "Orders",
            ", ".join(order or ("-" if model else GAP_MARK) for order, model in shown) + ", …" * (hidden > 0),
        )
    if result.launch_at:
        yield "Launches", f"from {shown_moment(result.launch_at[0])} to {shown_moment(result.launch_at[-1])}"
    if result.repeats > 1:
        yield "Repeats", f"{result.repeats:,} times; the figures are for one pass"
    yield from _headed(
        "Rules", [rule.message for rule in result.rules if rule.cost and not rule.violations][:SHOWN_RULES]
    )
    yield from _headed("Violations", [violation.message for violation in result.violations[:SHOWN_VIOLATIONS]])
    yield "Runtime", f"{result.runtime:.1f} s"
    for warning in result.warnings:
        yield "Warning", warning
    yield from _headed("Terms", verdict.terms)


def _headed(label: str, texts: list[str]) -> Iterator[tuple[str, str]]:
    return ((label * (at == 0), text) for at, text in enumerate(texts))
