"""The temperature along a cooling, in units of cost."""

import math
from typing import Protocol

import numpy as np

from solver.auto.annealing.cooling import HOT, Cooling
from solver.auto.annealing.stages import Stage

AMPLE_WORK_PER_UNIT = 3e8
FIRST_TEMPERATURE = 30
COLD_STEP = 0.075
# Up to this share of a cooling comes before the usual one, hotter, for the sake of wide windows.
LOOSENING = 0.6
# A reheating holds its temperature for this share of its time. It then cools from the uphill share that it has seen,
# or from the second figure if that is more.
HOLD, LEAST_SHARE = 0.2, 2e-4
# Of the moves that confined units are offered, more are near ones, which go uphill more easily.
MORE_IF_CONFINED = 3
# Where there is no grid to take a scale from, a typical step counts as this many of its units.
STEP_UNITS = 300


class Thermostat(Protocol):
    temperature: float  # in units of cost
    reheat: float  # what the latest reheating was held at, in typical steps

    def begin(self, cooling: Cooling, work_per_unit: float) -> None: ...

    def adjust(self, progress: float, uphill: float, tried: float) -> None: ...


def _shortfall(wanted: float, uphill: float) -> float:
    """On a logarithmic scale. The added counts keep a few chance events from jolting the temperature."""
    return max(-2.0, min(2.0, math.log((wanted + 3) / (uphill + 3))))


class ByUphillShare:
    """For costs that come in all sizes. The temperature is whatever lets a falling share of moves go uphill."""

    def __init__(self, units: int, scale: float, step: float, *, is_confined: bool) -> None:
        self._units, self._scale, self._step, self._is_confined = units, scale, step, is_confined
        self.temperature, self.reheat = FIRST_TEMPERATURE / scale, 0.0

    def begin(self, cooling: Cooling, work_per_unit: float) -> None:
        # Melting a sequence pays only if there is time to freeze it again.
        affordable = max(0.3 / self._units, HOT * (work_per_unit / AMPLE_WORK_PER_UNIT) ** 0.6)
        self._affordable = min(HOT, affordable * (MORE_IF_CONFINED if self._is_confined else 1))
        self._hot, self._cold, self._settling = cooling.hot or self._affordable, cooling.cold, True
        self._held = [0.0, 0.0] if cooling.reheat else None  # moves uphill, and tried
        if cooling.reheat:
            self.temperature, self.reheat, self._settling = cooling.reheat * self._step, cooling.reheat, False

    def adjust(self, progress: float, uphill: float, tried: float) -> None:
        if self._held is not None:
            if progress < HOLD:
                return self._hold(self._held[0] + uphill, self._held[1] + tried)
            progress = max(0.0, (progress - HOLD) / (1 - HOLD)) ** 1.5
        error = _shortfall(tried * self._hot * (self._cold / self._hot) ** progress, uphill)
        self._settling = self._settling and abs(error) > 0.3
        self.temperature *= math.exp((0.4 if self._settling else 0.08) * error)
        self.temperature = min(max(self.temperature, 0.05 / self._scale), 1e9 / self._scale)
        return None

    def _hold(self, uphill: float, tried: float) -> None:
        """A reheating that is hotter than a melting would be is turned down."""
        self._held, self._hot = [uphill, tried], min(max(uphill / max(1.0, tried), LEAST_SHARE), self._affordable)
        if (error := _shortfall(tried * self._affordable, uphill)) < -0.3:
            self._held, self.reheat = [0.0, 0.0], self.reheat * math.exp(0.4 * error)
            self.temperature = self.reheat * self._step


class ByPrice:
    """For costs that come in whole steps. It falls from a share of the dearest step to a share of the cheapest."""

    def __init__(self, units: int, cheapest: float, dearest: float, stiffest: float) -> None:
        # A longer line has more places to go wrong in, and melts at a lower temperature.
        temperatures = [stiffest / math.log(units + 1), dearest / math.log(units + 1), COLD_STEP * cheapest]
        self._logs, self._marks = np.log(temperatures), [0.0, LOOSENING * (1 - dearest / stiffest), 1.0]
        self.temperature, self.reheat = temperatures[0], 0.0

    def begin(self, cooling: Cooling, work_per_unit: float) -> None:
        self.adjust(0.0, 0.0, 0.0)

    def adjust(self, progress: float, uphill: float, tried: float) -> None:
        self.temperature = math.exp(np.interp(progress, self._marks, self._logs))


def thermostat_for(stage: Stage) -> Thermostat:
    tier, units = stage.tiers[-1], stage.problem.units
    if tier.is_stepped:
        return ByPrice(units, tier.cheapest, tier.dearest, tier.stiffest)
    scale = stage.grid.scale if stage.grid.step.size else STEP_UNITS / tier.dearest
    return ByUphillShare(units, scale, tier.typical_step, is_confined=stage.is_confined)
