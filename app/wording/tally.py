"""What a sequence decides, in the plant's terms."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from solver.arrays import Ints
from solver.line.gap_causes import GapCauses, gap_causes
from solver.line.problem import Problem
from solver.plant.line import Plant
from solver.schema.fields import rounded
from solver.terms.counting import amounts
from solver.terms.table import tabulate

SECONDS = {"s": 1, "min": 60, "h": 3600}
MOST_FEATURES = 3
GAP_MARK = "(gap)"  # stands in the place of a model's name
OTHER_CAUSES = {
    "windows": "the position windows",
    "due_dates": "the due dates",
    "frozen": "the frozen units",
    "gap_limit": "the limit on spare gaps",
}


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


def name_of(cause: int | str, plant: Plant, *, is_saved: bool = False) -> str:
    """Of a rule by its index, or of one of the other things that bind a sequence. A saved line's holds are windows."""
    if is_saved and cause == "windows":
        return "the holds, and the orders' earliest and latest times"
    return plant.rules[cause].title(cause) if isinstance(cause, int) else OTHER_CAUSES[cause]


def joined(parts: list[str]) -> str:
    return " and ".join(filter(None, (", ".join(parts[:-1]), *parts[-1:])))


@dataclass(frozen=True)
class Tally:
    """A figure is None where the line has no such thing."""

    time_unit: str | None
    launch_interval: float | None
    utility: float | None
    gaps: GapCauses | None
    changes: dict[str, int]  # by the feature of each changeover
    late_orders: int | None
    early_units: int | None
    violations: dict[int | str, int]  # by the index of each rule that can be broken, and by the other causes
    hard_rules: int  # how many of the broken ones are hard

    @property
    def broken_rules(self) -> int:
        return sum(map(bool, self.violations.values()))

    def times(self, passes: int) -> "Tally":
        """For a sequence that is repeated. Such a one has no gaps and no dates."""
        return replace(
            self,
            utility=self.utility and passes * self.utility,
            changes={feature: passes * count for feature, count in self.changes.items()},
            violations={cause: passes * count for cause, count in self.violations.items()},
        )

    def figures(self) -> Iterator[tuple[str, str]]:
        if self.utility is not None:
            yield "Utility work", duration(self.utility, self.time_unit)
        for feature, count in self.changes.items():
            yield f"{feature[0].upper()}{feature[1:]} changes", f"{count:,}"
        yield from ((label, self._lasting(count)) for label, _, count in self._pauses())
        if self.gaps is not None:
            yield "Gaps", f"{self.gaps.total:,}"
        if self.late_orders is not None:
            yield "Late orders", f"{self.late_orders:,}"
        if self.early_units is not None:
            yield "Early units", f"{self.early_units:,}"
        if self.violations:
            places = f" with {counted(sum(self.violations.values()), 'violation')}" if self.broken_rules else ""
            yield "Broken rules", f"{self.broken_rules}{places}"

    def in_words(self) -> str:
        parts = []
        if self.utility is not None:
            parts.append(f"{self._work(self.utility)} of utility work" if self.utility > 1e-9 else "no utility work")
        for _, noun, count in self._pauses():
            parts.append(f"{self._lasting(count, in_sentence=True)} of {noun}" if count else f"no {noun}")
        counts = [(count, f"{feature} change") for feature, count in list(self.changes.items())[:MOST_FEATURES]]
        counts += [] if self.gaps is None else [(self.gaps.total, "gap")]
        counts += [] if self.late_orders is None else [(self.late_orders, "late order")]
        counts += [(self.broken_rules, "broken rule")] if self.violations else []
        return joined(parts + [counted(count, noun) if count else f"no {noun}" for count, noun in counts])

    def beside(self, other: "Tally", without: int | str) -> tuple[list[str], list[str]]:
        """What it has less of than another of the same line, and what more. The rule that it does without is apart."""
        counts = [(count - other.changes[feature], f"{feature} change") for feature, count in self.changes.items()]
        counts.append(((self.late_orders or 0) - (other.late_orders or 0), "late order"))
        counts.append(((self.early_units or 0) - (other.early_units or 0), "early unit"))
        counts.append(((self.gaps.total if self.gaps else 0) - (other.gaps.total if other.gaps else 0), "gap"))
        others = (
            count - other.violations.get(cause, 0) for cause, count in self.violations.items() if cause != without
        )
        counts.append((sum(others), "violation"))
        gains = [counted(-more, f"fewer {noun}") for more, noun in counts if more < 0]
        losses = [counted(more, f"more {noun}") for more, noun in counts if more > 0]
        work = (self.utility or 0) - (other.utility or 0)
        if (amount := self._work(abs(work))) != self._work(0):
            (losses if work > 0 else gains).append(f"{amount} {'more' if work > 0 else 'less'} utility work")
        return gains, losses

    def gaps_in_words(self) -> str:
        """A sentence that says what the gaps are for, if there are any."""
        if not (gaps := self.gaps) or not gaps.total:
            return ""
        causes = {
            "for changeovers": gaps.changeovers,
            "for clearance": gaps.clearance,
            "to wait for parts": gaps.waiting,
            "spare": gaps.other,
        }
        parts = [f"{count:,} {cause}" for cause, count in causes.items() if count]
        return f"This sequence has {counted(gaps.total, 'gap')}: {joined(parts)}."

    def _pauses(self) -> Iterator[tuple[str, str, int]]:
        """The label, the noun and the gaps of each cause whose time is given."""
        if self.gaps and self.gaps.changeovers is not None:
            yield "Changeover time", "changeover time", self.gaps.changeovers
        if self.gaps and self.gaps.waiting is not None:
            yield "Waiting for parts", "waiting for parts", self.gaps.waiting

    def _lasting(self, gaps: int, in_sentence: bool = False) -> str:
        if self.launch_interval is None:
            return counted(gaps, "takt")
        time = gaps * self.launch_interval
        return self._work(time) if in_sentence else duration(time, self.time_unit)

    def _work(self, time: float) -> str:
        return duration(time, self.time_unit) if self.time_unit else f"{rounded(time)} time units"


def tally(problem: Problem, lots: Ints, utility: float) -> Tally:
    """`utility` is the sequence's utility time, by whichever yardstick the caller uses."""
    problem = problem.with_length(len(lots))
    instance, units, sequence = problem.instance, problem.for_rules, problem.orders.of_sequence(lots)
    before = sequence[-1:] if problem.cyclic else units.gapless.previous[-1:]
    line = np.concatenate((before, sequence[~units.is_gap[sequence]]))
    features = dict.fromkeys(rule.feature for rule in instance.rules if rule.type == "changeover")
    violations, hard = dict[int | str, int](), set[int | str](("windows", "frozen", "gap_limit"))
    for index, rule in enumerate(instance.rules):
        for term in (clause.term for clause in rule.binding(units) if clause.explain):
            violations[index] = violations.get(index, 0) + int(amounts(tabulate([term], problem.frame), sequence)[0])
            hard.update([index] if term.price is None else [])
    misplaced = problem.misplaced(sequence)
    if problem.table.has_positions:
        violations["windows"] = int(misplaced["earliest"].sum() + misplaced["latest"].sum())
    if len(problem.frozen):
        violations["frozen"] = int(misplaced["frozen"].sum())
    gaps = gap_causes(problem, sequence) if units.has_gaps else None
    if gaps and gaps.too_many is not None:
        violations["gap_limit"] = gaps.too_many
    late = np.unique(lots[np.arange(len(lots)) > units.due[sequence]])
    early = int(np.count_nonzero(np.arange(len(lots)) < units.timely[sequence]))
    return Tally(
        time_unit=instance.time_unit,
        launch_interval=instance.launch_interval,
        utility=utility if problem.stations else None,
        gaps=gaps,
        changes={feature: int(np.count_nonzero(np.diff(units.columns[feature].code[line]))) for feature in features},
        late_orders=len(late) if any(order.due is not None for order in instance.orders) else None,
        early_units=early if units.early_cost.any() else None,
        violations=violations,
        hard_rules=sum(bool(count) for cause, count in violations.items() if cause in hard),
    )
