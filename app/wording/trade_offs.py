"""What a job's trade-offs come to: remedies if it has failed, and otherwise prices."""

import json
import math
from dataclasses import dataclass
from functools import cached_property, partial
from statistics import median_low

from app.bodies.reports import TradeOff, TradeOffs
from app.store.records import ENDED, Plan, TradeOffJob
from app.wording.tally import Tally, counted, joined, name_of, tally
from solver.line.problem import Problem
from solver.request.instance import Instance
from solver.request.options import Options
from solver.schema.fields import rounded
from solver.schema.result import Result

MANY = 8
OVERHEAD = 0.5  # seconds that a job takes besides its search


@dataclass(frozen=True)
class Trial:
    """One of the jobs."""

    job: TradeOffJob
    without: int | str | None  # a rule's index, another cause, or None for the control
    result: Result | None  # once it has ended
    more: int  # units that it has beyond the control's, since they no longer wait

    @property
    def feasible(self) -> bool:
        return bool(self.result and self.result.feasible)

    @property
    def is_complete(self) -> bool:
        """Whether it had its whole time."""
        return bool(self.result) and self.job.status != "cancelled"


def trade_offs_of(plan: Plan, jobs: list[TradeOffJob], slots: int) -> TradeOffs:
    """`slots` is how many jobs the workers solve at once."""
    note = json.loads(jobs[0].trade_off)
    seconds, count = float(note["time_limit"]), note["jobs"]
    report, left = _Report(plan, jobs, seconds), sum(job.status not in ENDED for job in jobs)
    items, cut_short = report.items(), count - sum(job.status != "cancelled" and bool(job.result) for job in jobs)
    message = f"{count - left} of {counted(count, 'job')} have ended." if left else report.summary(items)
    if cut_short and not left:
        message = f"{cut_short} of {counted(count, 'job')} did not run to the end, so this is incomplete. {message}"
    return TradeOffs(
        status="running" if left else "done",
        message=message,
        items=items,
        control=report.control and report.control.job.id,
        batch=jobs[0].batch,
        time_limit=seconds,
        seconds_left=math.ceil(left / slots) * (seconds + OVERHEAD),
    )


class _Report:
    def __init__(self, plan: Plan, jobs: list[TradeOffJob], seconds: float) -> None:
        request, self._seconds, self._count = json.loads(plan.request), seconds, json.loads(jobs[0].trade_off)["jobs"]
        self._instance, self._options = (
            Instance.model_validate(request["instance"]),
            Options(**request.get("solver", {})),
        )
        self._original = Result.model_validate_json(plan.result)
        self._name = partial(name_of, plant=self._instance, is_saved=bool(request.get("from_line")))
        self._waiting = sum(one.get("quantity", 1) for one in (request.get("from_line") or {}).get("surplus", ()))
        trials = [
            Trial(
                job,
                json.loads(job.trade_off)["without"],
                Result.model_validate_json(job.result) if job.result else None,
                json.loads(job.trade_off).get("more", 0),
            )
            for job in jobs
        ]
        self.control = next((trial for trial in trials if trial.without is None), None)
        self._trials = [trial for trial in trials if trial.without is not None]
        self._best = self.control.result if self.control and self.control.feasible else None  # the control's

    @cached_property
    def _problem(self) -> Problem:
        return Problem.from_instance(self._instance)

    def _is_real(self, result: Result) -> bool:
        return self._options.objective == "expected" and result.simulation is not None

    def _cost(self, result: Result) -> float:
        """By the job's objective."""
        return result.simulation.expected_cost if result.simulation and self._is_real(result) else result.cost

    def _tally(self, result: Result) -> Tally:
        """On the line with everything."""
        real = result.simulation if self._is_real(result) else None
        is_unforeseen = result.gaps and not self._instance.has_gaps
        problem = Problem.of_result(self._instance, result) if is_unforeseen else self._problem
        lots = problem.orders.lots.of_result(result.sequence, result.orders)
        return tally(problem, lots, real.expected_utility_time if real else result.utility_time)

    def _gain(self, trial: Trial) -> float | None:
        """What everything else gains. Below 0 where its search did worse than the control's."""
        if trial.more or not (self._best and trial.result and trial.feasible):
            return None
        own = self._best.rules[trial.without].cost if isinstance(trial.without, int) else 0.0
        if trial.without == "due_dates":
            own = self._best.rule_cost - sum(rule.cost for rule in self._best.rules)
            own -= self._best.gaps * self._instance.gap_cost
        gain = self._cost(self._best) - own - self._cost(trial.result)
        return gain if abs(gain) > 1e-9 * max(1.0, self._cost(self._best)) else 0.0

    @cached_property
    def _noise(self) -> float:
        """The widest difference that the search alone has been seen to make.

        A job that ends dearer than the control shows one, since the control's sequence was open to it. So does a gain
        that most of many jobs share, and the gap between the control and the job itself, if that had as much time.
        """
        assert self._best
        gains = [gain for trial in self._trials if trial.is_complete and (gain := self._gain(trial)) is not None]
        seen = [-gain for gain in gains]
        if len(gains) >= MANY:
            seen.append(median_low(gains))
        if self._original.feasible and self._options.name == "auto" and self._options.time_limit >= self._seconds:
            seen.append(abs(self._cost(self._original) - self._cost(self._best)))
        if self._best.simulation and self._is_real(self._best):
            seen.append(2 * self._best.simulation.saving_standard_error)
        return max([0.0, *seen])

    def _is_proved(self, result: Result | None) -> bool:
        return bool(result and (result.proved_infeasible or (result.optimal and not self._is_real(result))))

    def items(self) -> list[TradeOff]:
        def rank(trial: Trial) -> tuple[float, ...]:
            if not trial.result:
                return (math.inf,)
            cost = 0.0 if self._best else self._cost(trial.result)
            return _breaches(trial.result), -trial.more, -max(0.0, self._gain(trial) or 0.0), cost

        return [self._item(trial) for trial in sorted(self._trials, key=rank)]

    def _item(self, trial: Trial) -> TradeOff:
        assert trial.without is not None
        gain = self._gain(trial)
        saving = None if gain is None else max(0.0, gain)
        is_exact = self._is_proved(self._best) and self._is_proved(trial.result)
        is_noise = bool(saving and not is_exact and saving <= self._noise * (1 + 1e-9))
        finding = self._finding(trial) if saving is None else self._price(trial, saving, is_noise, is_exact)
        return TradeOff(
            without="rule" if isinstance(trial.without, int) else trial.without,
            rule=trial.without if isinstance(trial.without, int) else None,
            job=trial.job.id,
            status=trial.job.status,
            feasible=trial.feasible,
            proved=self._is_proved(trial.result),
            saving=saving,
            within_noise=is_noise,
            more_units=trial.more * trial.feasible,
            message=f"Without {self._name(trial.without)}: {finding}",
        )

    def _finding(self, trial: Trial) -> str:
        """Where there is no saving to give."""
        if not trial.result:
            return f"not worked out{'' if trial.job.status in ENDED else ' yet'}."
        if trial.feasible and trial.more:
            return f"{counted(trial.more, 'more unit')} {'is' if trial.more == 1 else 'are'} planned."
        if trial.feasible:
            assert trial.without is not None
            found = self._tally(trial.result)
            if trial.without == "gap_limit" and found.gaps:
                spare = counted(found.gaps.spare, "spare gap")
                return f"all other hard rules can be met. The sequence that was found has {spare}."
            count = found.violations.get(trial.without, 0)
            outcome = (
                f" The sequence that was found has {counted(count, 'violation')} of what is left out." if count else ""
            )
            return f"all other hard rules can be met.{outcome}"
        places = f"The closest breaks them {counted(_breaches(trial.result), 'time')}."
        if trial.result.proved_infeasible:
            return f"still no sequence meets the other hard rules, and that is proved. {places}"
        when = "before it was stopped" if not trial.is_complete else f"in {self._seconds:g} s"
        return f"no sequence that meets the other hard rules was found {when}, which is no proof. {places}"

    def _price(self, trial: Trial, saving: float, is_noise: bool, is_exact: bool) -> str:
        assert self._best and trial.result and trial.without is not None
        stopped = "" if trial.is_complete else " Its search was stopped early."
        if not saving:
            return "nothing else gets better, and that is proved." if is_exact else f"no gain was found.{stopped}"
        gains, losses = self._tally(trial.result).beside(self._tally(self._best), trial.without)
        gain = joined(gains) or f"the other costs fall by {rounded(saving)}"  # in idle time, or in a rule's price
        price = f", at the price of {joined(losses)}" if losses else ""
        noise = " That gain is within the search's own noise." if is_noise else ""
        return f"{gain}{price}.{noise}{stopped}"

    def summary(self, items: list[TradeOff]) -> str:
        if not items:
            return "The line has no rule, window, due date or frozen unit to do without."
        names = {trial.job.id: self._name(trial.without) for trial in self._trials if trial.without is not None}
        if remedies := [names[item.job] for item in items if item.more_units]:
            waiting = f"{counted(self._waiting, 'unit')} wait{'s' * (self._waiting == 1)}"
            which = "this" if len(remedies) == 1 else "any one of these"
            return f"{waiting}. More are planned without {which}: {'; '.join(remedies)}."
        if self._best:
            return self._prices([names[item.job] for item in items if item.saving and not item.within_noise])
        if self._original.feasible:
            return "The search with every rule has no result, so no savings are known."
        if remedies := [names[item.job] for item in items if item.feasible]:
            which = "this" if len(remedies) == 1 else "any one of these"
            return f"To meet the other hard rules, it is enough to do without {which}: {'; '.join(remedies)}."
        ended = [trial.result for trial in self._trials if trial.result]
        if not ended:
            return "The searches were stopped before any had a sequence."
        is_proved = len(ended) == self._count - 1 and all(result.proved_infeasible for result in ended)
        verdict = (
            "No single removal is enough, and that is proved."
            if is_proved
            else "No single removal was found to be enough."
        )
        nearest = counted(min(map(_breaches, ended)), "time")
        return f"{verdict} Doing without {names[items[0].job]} comes nearest, with hard rules still broken {nearest}."

    def _prices(self, dear: list[str]) -> str:
        assert self._best
        if not self._original.feasible:
            found = "Nothing needs to go, since another search met every hard rule:"
        else:
            found = "With every rule:"
        facts = self._tally(self._best).in_words() or "no broken rule"
        if self._best.simulation:
            facts += ", on a real day" if self._is_real(self._best) else ", at planning times"
        dearest = f"The rest would gain most without {dear[0]}." if dear else "No removal gave a clear gain."
        return f"{found} {facts}. {dearest}"


def _breaches(result: Result) -> int:
    return sum(violation.count for violation in result.violations if violation.hard)
