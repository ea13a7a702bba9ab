"""The temperature along a cooling, in units of cost."""

import math
from collections.abc import Sequence
from typing import Protocol

import numpy as np

from solver.auto.annealing.cooling import HOT, Cooling
from solver.auto.annealing.stages import Stage

AMPLE_WORK_PER_UNIT = 3e8
FIRST_TEMPERATURE = 30
COLD_STEP = 0.075
# Up to this share of a cooling comes before the usual one, hotter, for the sake of wide windows.
LOOSENING = 0.6
# Of the moves that confined units are offered, more are near ones, which go uphill more easily.
MORE_IF_CONFINED = 3
# Where there is no grid to take a scale from, a typical step counts as this many of its units.
STEP_UNITS = 300
# The least that a restart with time to spare starts at, in steps of the stations. A slack line, whose units
# seldom hold each other up, has only small costs left to settle. A share of the strain is added to that.
RESTART_AT, RESTART_AT_IF_SLACK, STRAIN_SHARE = 0.35, 0.06, 0.25
# A hot restart pays only if there is time to cool again. This much work for each unit pays for one step.
WORK_PER_UNIT_AND_STEP = 3e6
# Points along a cooling, and the share of the first temperature at each.
RESTARTING = (0, 0.7, 0.85, 1), (1, 0.4, 0.12, 0.01)
REHEATING = (0, 0.9, 1), (1, 0.5, 0.1)


def affordable_steps(work_per_unit: float) -> float:
    return math.pow(work_per_unit / WORK_PER_UNIT_AND_STEP, 0.7)


class Thermostat(Protocol):
    temperature: float

    def begin(self, cooling: Cooling, work_per_unit: float, strain: float) -> None: ...

    def adjust(self, progress: float, uphill: float, tried: float) -> None: ...


class Course:
    """Set beforehand: `unit` times the heights at the marks, and geometric between them."""

    def __init__(self, marks: Sequence[float], heights: Sequence[float], unit: float = 1.0) -> None:
        self._marks, self._logs, self._unit = marks, np.log(heights), unit
        self.temperature = self.at(0.0)

    def at(self, progress: float) -> float:
        return self._unit * math.exp(np.interp(progress, self._marks, self._logs))

    def begin(self, cooling: Cooling, work_per_unit: float, strain: float) -> None:
        self.temperature = self.at(0.0)

    def adjust(self, progress: float, uphill: float, tried: float) -> None:
        self.temperature = self.at(progress)


class ByUphillShare:
    """For costs that come in all sizes. The temperature is whatever lets a falling share of moves go uphill.

    Where many units are alike, tiny moves make up that share however cold it is. So it is also kept above a course.
    """

    def __init__(self, units: int, scale: float, station_step: float, *, is_confined: bool) -> None:
        self._units, self._scale, self._step, self._is_confined = units, scale, station_step, is_confined
        self.temperature = FIRST_TEMPERATURE / scale

    def begin(self, cooling: Cooling, work_per_unit: float, strain: float) -> None:
        """A cooling that names its own share has no course beneath it. For `strain`, see `Chain`."""
        steps = min(RESTART_AT, affordable_steps(work_per_unit))
        first = min(steps * self._step, RESTART_AT_IF_SLACK * self._step + STRAIN_SHARE * strain)
        self._least = Course(*RESTARTING, 0.0 if cooling.hot else first)
        affordable = max(0.3 / self._units, HOT * (work_per_unit / AMPLE_WORK_PER_UNIT) ** 0.6)
        self._hot = cooling.hot or min(HOT, affordable * (MORE_IF_CONFINED if self._is_confined else 1))
        self._cooling, self._settling = cooling, True
        self._keep_within_bounds(0.0)

    def adjust(self, progress: float, uphill: float, tried: float) -> None:
        wanted = tried * self._hot * (self._cooling.cold / self._hot) ** progress
        # The added counts keep a few chance events from jolting the temperature.
        error = max(-2.0, min(2.0, math.log((wanted + 3) / (uphill + 3))))
        self._settling = self._settling and abs(error) > 0.3
        self.temperature *= math.exp((0.4 if self._settling else 0.08) * error)
        self._keep_within_bounds(progress)

    def _keep_within_bounds(self, progress: float) -> None:
        self.temperature = min(max(self.temperature, self._least.at(progress), 0.05 / self._scale), 1e9 / self._scale)


def thermostat_for(stage: Stage) -> Thermostat:
    tier, units = stage.tiers[-1], stage.problem.units
    if tier.is_stepped:
        # From a share of the dearest step to a share of the cheapest. A longer line has more places to go wrong in, and
        # becomes random at a lower temperature.
        heights = tier.stiffest / math.log(units + 1), tier.dearest / math.log(units + 1), COLD_STEP * tier.cheapest
        return Course((0.0, LOOSENING * (1 - tier.dearest / tier.stiffest), 1.0), heights)
    scale = stage.grid.scale if stage.grid.step.size else STEP_UNITS / tier.dearest
    return ByUphillShare(units, scale, min(tier.station_step, tier.typical_step), is_confined=stage.is_confined)
