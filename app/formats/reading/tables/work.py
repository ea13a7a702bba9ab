"""From rows of operations and measurements to a time for each model at each station.

An operation's measurements are averaged. A station's operations are added: their means, and their variances.
"""

import math
import re
import statistics
from collections import Counter, defaultdict
from collections.abc import Hashable

import numpy as np

from app.bodies.read_options import Repeats
from app.formats.reading.cells.moments import is_day_number
from app.formats.reading.cells.units import converted
from app.formats.reading.draft import Draft, Time
from app.formats.reading.layout.table import Table
from solver.rules.features import listed
from solver.schema.fields import quoted

EVERY_MODEL = ""
FEW_SAMPLES = 10
MOST_NAMED = 5
# Measurements of one thing rarely vary by more than this share of their mean.
SCATTER = 0.2
STANDSTILL, STANDSTILL_SPREADS = 5, 10  # times the median, and interquartile ranges above it
CLEAR_EVIDENCE = 2  # about 7 to 1
_STAMP = re.compile(r"\d[T ]\d\d?:\d\d|^(0[5-9]|[12]\d):\d\d:\d\d")

Pair = tuple[str, str]


class Work:
    def __init__(self, table: Table, draft: Draft) -> None:
        self._table, self._place, self._draft = table, table.sheet.place, draft
        self._times: dict[Pair, dict[Hashable, list[Time]]] = defaultdict(lambda: defaultdict(list))
        self._visits: Counter[Hashable] = Counter()
        self.names_operations = table.first("operation") is not None
        self._is_study = bool(table.first("serial", "order", "start", "sample")) or _is_stamped(table)  # by itself
        self._has_descriptions = bool(table.saying("note"))

    def add(self, model: str, station: str, time: Time, operation: Hashable = None, serial: str = "") -> None:
        """One unit is not measured twice at one operation, so its rows there are different work."""
        if serial:
            self._visits[visit := (model, station, operation, serial)] += 1
            operation = operation, self._visits[visit]
        self._times[model, station][operation].append(time)

    def settle(self, repeats: Repeats | None, *, overrides: bool) -> None:
        draft = self._draft
        repeated = {pair: times for pair, groups in self._times.items() for times in groups.values() if len(times) > 1}
        assumed = repeats or self._assume(list(repeated.values()))
        is_study = assumed == "measurements" and (bool(repeated) or self._is_sent_as_study())
        groups = {
            pair: list(map(self._without_standstills, own.values()))
            if assumed == "measurements"
            else [[time] for times in own.values() for time in times]
            for pair, own in self._times.items()
        }
        for (model, station), common in [(pair, own) for pair, own in groups.items() if pair[0] == EVERY_MODEL]:
            del groups[model, station]
            for name in draft.models:
                groups[name, station] = groups.get((name, station), []) + common
        kept = [pair for pair, own in groups.items() if not self._give(pair, _total(own), is_study, overrides)]
        if is_study:
            self._warn_of_samples({pair: min(map(len, own)) for pair, own in groups.items()})
            self._warn_of_skew([[time.mean for time in times] for own in groups.values() for times in own])
        elif assumed == "operations" or self.names_operations or self._place.source == "file":
            for name in {model for model, _ in groups}:
                draft.models[name].is_routed = True
        if kept:
            names = listed(dict.fromkeys(model for model, _ in kept))
            draft.warn(self._place, f"The line's own table has other times for {names}, and those were kept.")
        is_plain = self._is_study or (is_study and min(map(len, repeated.values()), default=0) >= FEW_SAMPLES)
        if repeated and not (repeats or is_plain):
            self._say_assumed(assumed, next(iter(repeated)))

    def _without_standstills(self, times: list[Time]) -> list[Time]:
        """A unit that stood through a break or a stop took far longer than the work can."""
        if len(times) < FEW_SAMPLES:
            return times
        sizes = [time.mean * (time.unit.size if time.unit else 1) for time in times]
        low, usual, high = statistics.quantiles(sizes)
        longest = max(STANDSTILL * usual, usual + STANDSTILL_SPREADS * (high - low)) if usual else math.inf
        for time in (time for time, size in zip(times, sizes, strict=True) if size > longest):
            why = f"its time is {time.mean:g}, which is over {STANDSTILL} times the usual"
            self._draft.warn_of_rows(self._table.sheet, [time.row], f"was left out as a standstill: {why}.")
        return [time for time, size in zip(times, sizes, strict=True) if size <= longest]

    def _is_sent_as_study(self) -> bool:
        return self._is_study or (self._place.source == "observations" and not self.names_operations)

    def _assume(self, repeated: list[list[Time]]) -> Repeats:
        if self._is_study or self.names_operations or not repeated:
            return "measurements"
        means = [[time.mean for time in times] for times in repeated]
        scatter = statistics.median(statistics.stdev(one) / (statistics.fmean(one) or 1) for one in means)
        may_be_routing = self._place.source == "file" or self._has_descriptions
        return "operations" if may_be_routing and scatter > SCATTER else "measurements"

    def _give(self, pair: Pair, time: Time, is_study: bool, overrides: bool) -> bool:
        times = self._draft.models[pair[0]].times
        old = times.get(pair[1])
        if old is not None and not overrides:
            return old.mean == time.mean
        if (
            old is not None
            and time.spread is None
            and (is_study or old.mean == time.mean)
            and old.unit in (None, time.unit)
        ):
            time = old._replace(mean=time.mean, unit=time.unit)  # One sample gives no deviation.
        times[pair[1]] = time
        return True

    def _say_assumed(self, assumed: Repeats, pair: Pair) -> None:
        example = f"{quoted(pair[0])} at {quoted(pair[1])}" if pair[0] else quoted(pair[1])
        done, other = ("averaged", "operations") if assumed == "measurements" else ("added", "measurements")
        self._draft.warn(
            self._place,
            f"Repeated rows, such as those of {example}, were taken for {assumed} and {done}. "
            f"If they are {other}, set `repeated_rows={other}`.",
        )

    def _warn_of_samples(self, counts: dict[Pair, int]) -> None:
        draft = self._draft
        few = [
            f"{quoted(model)} at {quoted(at)} ({count})" for (model, at), count in counts.items() if count < FEW_SAMPLES
        ]
        if few:
            more = f" and {len(few) - MOST_NAMED} more" if len(few) > MOST_NAMED else ""
            draft.warnings.append(
                f"Few samples (under {FEW_SAMPLES}) make the mean and deviation unreliable for "
                f"{', '.join(few[:MOST_NAMED])}{more}. One sample gives no deviation at all."
            )
        if unseen := len(draft.models) * len(draft.stations) - len(counts):
            draft.warnings.append(
                f"{unseen} model-station pairs have no samples, and keep the times in the line's file."
            )

    def _warn_of_skew(self, samples: list[list[float]]) -> None:
        evidence = sum(
            _lognormal_evidence(times) for times in samples if len(times) > 2 and 0 < min(times) < max(times)
        )
        if evidence > CLEAR_EVIDENCE and "distribution" not in self._draft.settings:
            self._draft.warnings.append(
                "The measured times are skewed: a lognormal distribution fits them better than a normal one. "
                "Add a row `distribution, lognormal` to plan with it."
            )


def _is_stamp(text: str) -> bool:
    return bool(_STAMP.search(text)) or (is_day_number(text) and not text.isdecimal())


def _is_stamped(table: Table) -> bool:
    """Whether a column that is not used tells most rows apart by a time of day, as in a log."""
    stamps = (set(filter(_is_stamp, table.texts(column))) for column in table.having("ignore"))
    return table.kind != "stations" and any(len(own) > max(1, len(table.rows) / 2) for own in stamps)


def _lognormal_evidence(times: list[float]) -> float:
    """How much higher the log-likelihood of the best lognormal fit is than that of the best normal one."""
    plain, logs = np.array(times), np.log(times)
    return len(times) * float(np.log(plain.std() / logs.std()) - logs.mean()) if logs.std() else 0.0


def _total(operations: list[list[Time]]) -> Time:
    unit = next((time.unit for times in operations for time in times if time.unit), None)
    means, variances = [], []
    for times in operations:
        factors = [time.unit.size / unit.size if time.unit and unit else 1 for time in times]
        values = [converted(time.mean, factor) for time, factor in zip(times, factors, strict=True)]
        means.append(statistics.fmean(values) if len(values) > 1 else values[0])
        if len(values) > 1:
            variances.append(statistics.variance(values))
        elif (spread := times[0].spread) is not None:
            variances.append((spread if times[0].spread_is == "variance" else spread**2) * factors[0] ** 2)
    mean = means[0] if len(means) == 1 else converted(2 * math.fsum(means), 0.5)
    return Time(mean, unit, math.sqrt(math.fsum(variances)) if variances else None)
