"""The list that hangs on the line, as rows for the page and as a workbook to print."""

import io
from datetime import datetime
from typing import Any

from app.bodies.reports import LaunchList
from app.wording.tally import GAP_MARK, counted, duration
from app.wording.verdict import problems
from solver.clock import MOST_LISTED
from solver.line.evaluator import trace
from solver.line.problem import Problem
from solver.line.timetable import slots_of
from solver.request.instance import Instance
from solver.schema.result import Result

MOST_FEATURES = 12
MOST_IN_BANNER = 3


def launch_list(request: dict[str, Any], result: Result) -> LaunchList:
    problem = Problem.of_result(instance := Instance.model_validate(request["instance"]), result)
    units = len(result.sequence)
    count = min(units * result.repeats, max(units, MOST_LISTED))
    slots, unit = slots_of(problem, count), f" ({instance.time_unit})" * bool(instance.time_unit)
    launches, models = [slot.at for slot in slots if slot], [result.sequence[at % units] for at in range(count)]
    columns: list[tuple[str, list[Any]]] = [("No.", list(range(1, count + 1)))]
    if launches:
        columns.append(("Launch", [*_clock_times(launches), *[None] * (count - len(launches))]))
    elif instance.launch_interval:
        columns.append((f"Launch{unit}", [_short(at * instance.launch_interval) for at in range(count)]))
    if instance.shifts:
        columns.append(("Shift", [slot and slot.shift for slot in slots]))
        columns.append(("Day", [slot and slot.day.isoformat() for slot in slots]))
    columns += [("Order", result.orders)] if result.orders else []
    columns += [("Model", [model or GAP_MARK for model in models])]
    columns += _features(problem, models, result.orders or [None] * count)
    if result.utility_time > 1e-9:
        utility = trace(problem, problem.rows_of_result(result)).utility.sum(axis=1).tolist()
        columns.append((f"Planned utility work{unit}", [_short(utility[at % units]) or None for at in range(count)]))
    facts = (
        [" to ".join(dict.fromkeys(f"{one:%a %Y-%m-%d}" for one in (launches[0], launches[-1])))] if launches else []
    )
    facts = facts or [f"Listed on {datetime.now():%Y-%m-%d}"]
    facts.append(counted(units * result.repeats - result.gaps, "unit"))
    facts += [counted(result.gaps, "gap")] * bool(result.gaps)
    facts += [f"a pass of {units:,} repeated {result.repeats:,} times"] * (result.repeats > 1)
    facts += [f"the first {count:,} are listed"] * (count < units * result.repeats)
    if (real := result.simulation) and result.utility_time > 1e-9:
        expected = duration(result.repeats * real.expected_utility_time, instance.time_unit)
        facts.append(f"planned utility work is for a day on which every unit is slow, and a real day has {expected}")
    broken = " ".join(problems(result)[:MOST_IN_BANNER])
    return LaunchList(
        title=request.get("name") or "Launch list",
        subtitle=" · ".join(facts),
        banner=None if result.feasible else f"This sequence breaks hard rules. {broken}",
        header=[name for name, _ in columns],
        rows=[list(row) for row in zip(*(values for _, values in columns), strict=False)],
    )


def _short(value: float) -> float:
    return int(short) if (short := float(round(value, 1 if value >= 10 else 2))).is_integer() else short


def _clock_times(launches: list[datetime]) -> list[str]:
    form = "%H:%M:%S" if any(launch.second for launch in launches) else "%H:%M"
    return [launch.strftime(form if launches[0].date() == launches[-1].date() else f"%a {form}") for launch in launches]


def _features(problem: Problem, models: list[str | None], orders: list[str | None]) -> list[tuple[str, list[Any]]]:
    """Those that rules read come first."""
    instance = problem.instance
    by_model = {model.name: model.features for model in instance.models}
    by_order = {order.id: order.features for order in instance.orders}
    pairs = zip(models, orders, strict=False)
    units = [by_model[model] | by_order.get(order or "", {}) if model else {} for model, order in pairs]
    given = dict.fromkeys(name for features in units for name, value in features.items() if value is not False)
    names = sorted(given, key=lambda name: name not in problem.for_rules.columns)[:MOST_FEATURES]
    return [(name, [_shown(features.get(name, False)) for features in units]) for name in names]


def _shown(value: Any) -> Any:
    return ("x" if value else None) if isinstance(value, bool) else value


def launch_workbook(listing: LaunchList) -> bytes:
    """The title, the banner and the header are repeated on each printed page."""
    from xlsxwriter import Workbook

    with Workbook(file := io.BytesIO(), {"constant_memory": True}) as book:
        sheet, last = book.add_worksheet("Launch list"), max(3, len(listing.header) - 1)
        plain = book.add_format({"bottom": 4, "align": "left", "font_size": 12})
        bold = book.add_format({"bold": True, "bottom": 2, "text_wrap": True, "font_size": 12})
        alarm = book.add_format({"bold": True, "text_wrap": True, "valign": "top", "border": 2, "bg_color": "#ffdcd2"})
        for column, name in enumerate(listing.header):
            longest = max(len(str(row[column] or "")) for row in listing.rows[:2_000])
            sheet.set_column(column, column, min(40, 3 + 1.15 * max(longest, *map(len, name.split() or [""]))))
        sheet.write_string(0, 0, listing.title, book.add_format({"bold": True, "font_size": 16}))
        sheet.write_string(1, 0, listing.subtitle)
        if listing.banner:
            sheet.set_row(2, 64)
            sheet.merge_range(2, 0, 2, last, "", alarm)
            sheet.write_string(2, 0, listing.banner, alarm)
        sheet.set_row(3, 50)
        rows: list[list[Any]] = [listing.header, *listing.rows]
        for number, row in enumerate(rows, 3):
            for column, cell in enumerate(row):
                write = sheet.write_string if isinstance(cell, str) else sheet.write
                write(number, column, cell, bold if number == 3 else plain)
        sheet.freeze_panes(4, 0)
        sheet.repeat_rows(0, 3)
        sheet.set_paper(9)  # A4
        sheet.set_margins(0.4, 0.4, 0.4, 0.6)
        if len(listing.header) > 8:
            sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.set_footer("&CPage &P of &N")
    return file.getvalue()
