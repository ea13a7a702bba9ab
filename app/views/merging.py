"""Two versions of a line's set-up made one: another planner's with ours, or new files' with the line's.

A set-up is the JSON that saves a line. Entries of its lists are known by what they are about, and not by their places.
"""

import json
from collections import Counter
from collections.abc import Iterator
from typing import Any

from pydantic import TypeAdapter

from app.views.replies import MergedSetUp, Written
from app.views.time_units import in_unit
from app.views.typing_in import rule_in_words
from solver.rules import Rule
from solver.schema.fields import quoted

_LACKING: Any = object()
_FIGURES = ("mean", "std_dev", "variance")
_RULE: TypeAdapter[Rule] = TypeAdapter(Rule)


def merged(base: Written, ours: Written, theirs: Written) -> MergedSetUp:
    """Both sides' changes since `base`. Where both have changed one figure, ours holds."""
    old_unit, our_unit, their_unit = (one.get("instance", {}).get("time_unit") for one in (base, ours, theirs))
    unit = their_unit if our_unit == old_unit else our_unit
    # Where the base has no unit, naming one has changed no figure.
    before, mine, others = (
        _by_station(in_unit(one.get("instance", {}), unit) if old_unit else one.get("instance", {}))
        for one in (base, ours, theirs)
    )
    conflicts, warnings = list[str](), list[str]()
    instance = _by_place(_merged(before, mine, others, conflicts, ""), warnings)
    before, mine, others = (one | {"instance": None} for one in (base, ours, theirs))
    settings = _merged(before, mine, others, conflicts, "")
    line = settings | {"instance": instance}
    return MergedSetUp(line=line, conflicts=list(dict.fromkeys(conflicts)), warnings=warnings)


def _merged(base: Any, ours: Any, theirs: Any, conflicts: list[str], field: str) -> Any:
    """`field` is the outermost one that this is part of."""
    if _is_same(ours, base) or _is_same(ours, theirs):
        return theirs
    if _is_same(theirs, base):
        return ours
    if all(isinstance(one, list) or one is _LACKING for one in (base, ours, theirs)):
        entries = _merged(_keyed(base), _keyed(ours), _keyed(theirs), conflicts, field)
        return list(entries.values())
    if all(isinstance(one, dict) for one in (base, ours, theirs)):
        fields = {
            name: (_whole if name in _FIGURES and field == "models" else _merged)(
                base.get(name, _LACKING), ours.get(name, _LACKING), theirs.get(name, _LACKING), conflicts, field or name
            )
            for name in theirs | ours
        }
        return {name: value for name, value in fields.items() if value is not _LACKING}
    return _whole(base, ours, theirs, conflicts, field)


def _whole(base: Any, ours: Any, theirs: Any, conflicts: list[str], field: str) -> Any:
    if _is_same(ours, base):
        return theirs
    conflicts += [] if _is_same(theirs, base) or _is_same(theirs, ours) else [field]
    return ours


def _is_same(one: Any, other: Any) -> bool:
    return bool(one == other) and isinstance(one, bool) == isinstance(other, bool)


def _keyed(entries: Any) -> dict[tuple[str, int], Any]:
    seen, keyed = Counter[str](), {}
    for entry in [] if entries is _LACKING else entries:
        seen[about := _about(entry)] += 1
        keyed[about, seen[about]] = entry
    return keyed


def _about(entry: Any) -> str:
    """Such as a shift's name, or a rule's kind and the units that it picks."""
    if isinstance(entry, dict) and "feature" in entry:
        entry = [entry.get("type"), entry["feature"], entry.get("value") or True]
    elif isinstance(entry, dict):
        entry = entry.get("name") or {name: entry[name] for name in ("after", "next", "at") if name in entry} or entry
    return json.dumps(entry, sort_keys=True).casefold()


def _by_station(instance: Written) -> Written:
    """Option times get their figures by the stations' names, so that they follow their stations into another list."""
    names = [station["name"] for station in instance.get("stations", ())]
    extras = [
        extra
        | {
            field: {name: one for name, one in zip(names, extra[field], strict=False) if one}
            for field in _FIGURES
            if extra.get(field)
        }
        for extra in instance.get("extra_times", ())
    ]
    return instance | {"extra_times": extras} if extras else instance


def _by_place(instance: Written, warnings: list[str]) -> Written:
    names, extras = [station["name"] for station in instance.get("stations", ())], []
    for extra in instance.get("extra_times", ()):
        warnings += [
            f"The option time for {quoted(extra.get('feature', ''))} at {quoted(name)} is dropped with that station."
            for name in extra.get("mean", ())
            if name not in names
        ]
        figures = (field for field in _FIGURES if isinstance(extra.get(field), dict))
        extras.append(extra | {field: [extra[field].get(name, 0) for name in names] for field in figures})
    return instance | {"extra_times": extras} if extras else instance


def laid_over(line: Written, files: Written, warnings: list[str]) -> Written:
    """The saved line with what its new files say, in the line's unit. Whatever they do not speak of stays."""
    old = _by_station(line["instance"])
    new = _by_station(in_unit(files["instance"], old.get("time_unit"), with_default_costs=False))
    instance = old | new
    for group in ("stations", "models"):
        known = {one["name"]: one for one in old.get(group, ())}
        instance[group] = [_renewed(known.get(one["name"], {}), one) for one in new.get(group, ())]
    for group in (group for group in ("rules", "extra_times", "closed", "breaks") if group in old and group in new):
        instance[group] = list((_keyed(old[group]) | _keyed(new[group])).values())
    warnings += _replaced(old, instance)
    solver = {"solver": line.get("solver", {}) | files["solver"]} if "solver" in files else {}
    return line | files | solver | {"instance": _by_place(instance, warnings)}


def _renewed(old: Written, new: Written) -> Written:
    """A model keeps the features, and a station the operators and costs, that the files lack."""
    features = old.get("features", {}) | new.get("features", {})
    return (
        {name: value for name, value in old.items() if name not in _FIGURES}
        | new
        | ({"features": features} if features else {})
    )


def _replaced(old: Written, new: Written) -> Iterator[str]:
    def gone(group: str) -> list[Written]:
        return [entry for entry in old.get(group, ()) if entry not in new.get(group, ())]

    for rule in gone("rules"):
        yield f"The files replace this rule with their own: {rule_in_words(_RULE.validate_python(rule))}."
    for extra in gone("extra_times"):
        yield f"The files replace the option time for {quoted(extra['feature'])}."
    for shift in gone("shifts"):
        yield f"The files' shifts replace the shift {quoted(shift['name'])}, from {shift['start']} to {shift['end']}."
    for group, noun in (("stations", "station"), ("models", "model")):
        names = {one["name"] for one in new[group]}
        yield from (
            f"The files have no {noun} {quoted(one['name'])}, so it is dropped."
            for one in gone(group)
            if one["name"] not in names
        )
