"""What lateness and moving a unit cost in a saved line's plans, unless the line says otherwise."""

from collections.abc import Iterable

from app.planning.view import LineView
from solver.plant.line import Plant
from solver.request.instance import Instance
from solver.schema.fields import LARGEST

# Being one position late costs this many times the dearest changeover, or a takt of utility work.
LATENESS = 10
# Moving a unit by one position costs these shares of a station's work on one unit, or of a rule's price. It is at most
# the third share of the cheapest lateness, so that a rush order still goes ahead.
OF_A_TAKT, OF_A_RULE, OF_LATENESS = 0.02, 1 / 3, 0.25


def late_weight_of(line: LineView) -> float:
    given = line.setup.settings.late_weight
    return default_late_weight(line.setup.plant) if given is None else given


def stability_cost_of(line: LineView) -> float:
    if (given := line.setup.settings.stability_cost) is not None:
        return given
    weight, orders = late_weight_of(line), {(one.model, one.dates): one for one in line.orders.values()}
    late_costs = (weight * one.dates.late_cost for one in orders.values() if line.window_of(one).deadline.when)
    return default_stability_cost(line.setup.plant, late_costs)


def default_late_weight(plant: Plant) -> float:
    rates = (plant.utility_cost if one.utility_cost is None else one.utility_cost for one in plant.stations)
    changeover = _dearest_changeover(plant) + _most_gaps(plant) * _gap_price(plant)
    dearest = max((plant.launch_interval or 0) * max(rates, default=0), changeover)
    return min(LARGEST, max(1.0, float(f"{LATENESS * dearest:.6g}")))


def stability_cost_of_a_job(line: Instance) -> float:
    """The one that a saved line would choose."""
    late_costs = (line.late_weight * order.late_cost for order in line.orders if order.due is not None)
    return default_stability_cost(line, late_costs)


def default_stability_cost(plant: Plant, late_costs: Iterable[float]) -> float:
    """Takes the weighted late costs of the orders that can be late. The cost has two digits."""
    rates = [
        (plant.utility_cost if one.utility_cost is None else one.utility_cost)
        + (plant.idle_cost if one.idle_cost is None else one.idle_cost)
        for one in plant.stations
    ]
    of_stations = OF_A_TAKT * (plant.launch_interval or 0) * sum(rates) / max(1, len(rates))
    priced = [*plant.rules, *(pair for rule in plant.rules for pair in getattr(rule, "pairs", ()))]
    prices = (getattr(one, name, None) for one in priced for name in ("cost", "penalty"))
    of_rules = max(min(filter(None, prices), default=0), _dearest_changeover(plant))
    cost = max(of_stations, OF_A_RULE * of_rules) or 1
    cost = min([cost, LARGEST, *(OF_LATENESS * late for late in late_costs if late)])
    return float(f"{cost:.2g}")


def _dearest_changeover(plant: Plant) -> float:
    rules = [rule for rule in plant.rules if rule.type == "changeover"]
    return max([0.0, *(rule.cost for rule in rules), *(pair.cost or 0 for rule in rules for pair in rule.pairs)])


def _most_gaps(plant: Plant) -> int:
    """That one change needs. It is 1 on a line that has only spare gaps."""
    changes = [one for rule in plant.rules if rule.type == "changeover" for one in (rule, *rule.pairs)]
    gaps = [one.takts(plant.launch_interval) for one in changes]
    return max([int(plant.makes_gaps), *gaps, *(rule.gaps for rule in plant.rules if rule.type == "clearance")])


def _gap_price(plant: Plant) -> float:
    """With the idle time that it causes."""
    rates = (one.operators * (plant.idle_cost if one.idle_cost is None else one.idle_cost) for one in plant.stations)
    return plant.gap_cost + (plant.launch_interval or 0) * sum(rates)
