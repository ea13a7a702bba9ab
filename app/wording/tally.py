"""What a sequence decides, in the plant's terms."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from solver.arrays import Ints
from solver.line.problem import Problem
from solver.plant.line import Plant
from solver.schema.fields import rounded
from solver.terms.counting import amounts
from solver.terms.table import tabulate

SECONDS = {"s": 1, "min": 60, "h": 3600}
MOST_FEATURES = 3
OTHER_CAUSES = {"windows": "the position windows", "due_dates": "the due dates", "frozen": "the frozen units"}


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"


def duration(time: float, unit: str | None) -> str:
    """In minutes, or in seconds below two of those. A line without a unit has the figure alone."""
    if unit is None:
        return rounded(time)
    if (seconds := time * SECONDS[unit]) < 120:
        return f"{round(seconds, 1 if seconds < 10 else None):g} s"
    return (
        f"{round(seconds / 60, 1 if seconds < 600 else None):,g} minutes"
        if seconds < 6e6
        else f"{seconds / 60:,.0f} minutes"
    )


def name_of(cause: int | str, plant: Plant) -> str:
    """Of a rule by its index, or of one of the other things that bind a sequence."""
    return plant.rules[cause].title(cause) if isinstance(cause, int) else OTHER_CAUSES[cause]


def joined(parts: list[str]) -> str:
    return " and ".join(filter(None, (", ".join(parts[:-1]), *parts[-1:])))


@dataclass(frozen=True)
class Tally:
    """A figure is None where the line has no such thing."""

    time_unit: str | None
    utility: float | None
    changes: dict[str, int]  # by the feature of each changeover
    late_orders: int | None
    violations: dict[int | str, int]  # by the index of each rule that can be broken, and by `windows` and `frozen`
    hard_rules: int  # how many of the broken ones are hard

    @property
    def broken_rules(self) -> int:
        return sum(map(bool, self.violations.values()))

    def figures(self) -> Iterator[tuple[str, str]]:
        if self.utility is not None:
            yield "Utility work", duration(self.utility, self.time_unit)
        for feature, count in self.changes.items():
            yield f"{feature[0].upper()}{feature[1:]} changes", f"{count:,}"
        if self.late_orders is not None:
            yield "Late orders", f"{self.late_orders:,}"
        if self.violations:
            places = f" with {counted(sum(self.violations.values()), 'violation')}" if self.broken_rules else ""
            yield "Broken rules", f"{self.broken_rules}{places}"

    def in_words(self) -> str:
        parts = []
        if self.utility is not None:
            parts.append(f"{self._work(self.utility)} of utility work" if self.utility > 1e-9 else "no utility work")
        counts = [(count, f"{feature} change") for feature, count in list(self.changes.items())[:MOST_FEATURES]]
        counts += [] if self.late_orders is None else [(self.late_orders, "late order")]
        counts += [(self.broken_rules, "broken rule")] if self.violations else []
        return joined(parts + [counted(count, noun) if count else f"no {noun}" for count, noun in counts])

    def beside(self, other: "Tally", without: int | str) -> tuple[list[str], list[str]]:
        """What it has less of than another of the same line, and what more. The rule that it does without is apart."""
        counts = [(count - other.changes[feature], f"{feature} change") for feature, count in self.changes.items()]
        counts.append(((self.late_orders or 0) - (other.late_orders or 0), "late order"))
        others = (count - other.violations[cause] for cause, count in self.violations.items() if cause != without)
        counts.append((sum(others), "violation"))
        gains = [counted(-more, f"fewer {noun}") for more, noun in counts if more < 0]
        losses = [counted(more, f"more {noun}") for more, noun in counts if more > 0]
        work = (self.utility or 0) - (other.utility or 0)
        if (amount := self._work(abs(work))) != self._work(0):
            (losses if work > 0 else gains).append(f"{amount} {'more' if work > 0 else 'less'} utility work")
        return gains, losses

    def _work(self, time: float) -> str:
        return duration(time, self.time_unit) if self.time_unit else f"{rounded(time)} time units"


def tally(problem: Problem, lots: Ints, utility: float) -> Tally:
    """`utility` is the sequence's utility time, by whichever yardstick the caller uses."""
    instance, units, sequence = problem.instance, problem.for_rules, problem.orders.of_sequence(lots)
    line = np.concatenate((sequence[-1:] if problem.cyclic else problem.previous[-1:], sequence))
    features = dict.fromkeys(rule.feature for rule in instance.rules if rule.type == "changeover")
    violations, hard = dict[int | str, int](), set[int | str](("windows", "frozen"))
    for index, rule in enumerate(instance.rules):
        for term in (clause.term for clause in rule.binding(units) if clause.explain):
            violations[index] = violations.get(index, 0) + int(amounts(tabulate([term], problem.frame), sequence)[0])
            hard.update([index] if term.price is None else [])
    misplaced = problem.misplaced(sequence)
    if problem.table.has_positions:
        violations["windows"] = int(misplaced["earliest"].sum() + misplaced["latest"].sum())
    if len(problem.frozen):
        violations["frozen"] = int(misplaced["frozen"].sum())
    late = np.unique(lots[np.arange(len(lots)) > units.due[sequence]])
    return Tally(
        time_unit=instance.time_unit,
        utility=utility if problem.stations else None,
        changes={feature: int(np.count_nonzero(np.diff(units.columns[feature].code[line]))) for feature in features},
        late_orders=len(late) if any(order.due is not None for order in instance.orders) else None,
        violations=violations,
        hard_rules=sum(bool(count) for cause, count in violations.items() if cause in hard),
    )
