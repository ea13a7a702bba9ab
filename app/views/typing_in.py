"""What a planner has typed into a form, read as a file's cells would be. And rules, back in words."""

import re
from typing import Any

from pydantic import Field

from app.bodies.parsing import BODY
from app.errors import InvalidInputError
from app.formats.reading.cells.names import Names
from app.formats.words import NO, YES
from app.planning.matching import BUILT_IN, as_text
from app.views.replies import RuleInWords, Written
from app.wording.tally import SECONDS
from solver.rules import Rule
from solver.rules.features import FeatureValue, Value
from solver.schema.fields import Strict, Text, quoted, rounded
from solver.schema.moments import TimeUnit

_POSITIONS = ("due", "first", "last", "at", "since")
_NUMBER = re.compile(r"-?\d{1,12}([.,]\d+)?", re.ASCII)
_OFFSET = re.compile(r"(?i):[\d.]+(Z|[+-][\d:]+)$")

Known = dict[str, list[FeatureValue]]  # the values that the line has, by feature


class Typed(Strict):
    """Orders, rules, holds or option times, whose features' values and positions are still text."""

    entries: list[Written]
    known: Known = Field(default_factory=dict)
    start_time: Text | None = None
    time_zone: Text | None = None

    def read(self) -> list[Written]:
        return [self._entry(entry, None) for entry in self.entries]

    def _entry(self, typed: Any, feature: str | None) -> Any:
        if not isinstance(typed, dict):
            return typed
        entry = dict(typed)
        if isinstance(entry.get("feature"), str):
            feature = entry["feature"] = self._name(entry["feature"])
        for name, given in list(entry.items()):
            if name == "features" and isinstance(given, dict):
                entry[name] = {self._name(one): self._value(self._name(one), text) for one, text in given.items()}
            elif name in ("value", "after", "next") and feature:
                entry[name] = self._value(feature, given)
            elif name in _POSITIONS and isinstance(given, str):
                entry[name] = self._position(given.strip())
            elif isinstance(given, list):
                entry[name] = [self._entry(one, feature) for one in given]
            else:
                entry[name] = self._entry(given, None)
        return entry

    def _name(self, feature: str) -> str:
        return Names([*self.known, *BUILT_IN]).find(feature.strip()) or feature.strip()

    def _value(self, feature: str, text: Any) -> Any:
        """A value that the feature has keeps its spelling and its type, so that the code 007 stays text."""
        if isinstance(text, list):
            return [self._value(feature, one) for one in text]
        known: list[Value] = self.known.get(feature, [])
        if not isinstance(text, str) or text in known:
            return text
        folded = text.strip().casefold()
        if known and all(isinstance(one, bool) for one in known):
            if folded not in YES | NO:
                raise InvalidInputError.at(BODY, f"{quoted(feature)} is yes or no, and not {quoted(text)}.")
            return folded in YES
        for same in (one for one in known if as_text(one) == folded):
            return same
        if folded in ("yes", "true", "no", "false") or (any(one is True for one in known) and folded in YES):
            return folded in YES
        if _NUMBER.fullmatch(folded) and any(type(one) in (int, float) for one in known):
            return int(folded) if folded.lstrip("-").isdecimal() else float(folded.replace(",", "."))
        return text.strip()

    def _position(self, text: str) -> int | str:
        """A planner types the plant's own time, so it takes the start's offset where no time zone says more."""
        if re.fullmatch("[0-9]{1,9}", text):
            return int(text)
        offset = None if self.time_zone else _OFFSET.search(self.start_time or "")
        return text + offset[1] if offset and re.search(r"[T ]\d\d:[\d:]+$", text) else text


class Rules(Strict):
    rules: list[Rule]
    features: list[Text] | None = None  # those of the open orders, if there are any
    time_unit: TimeUnit | None = None

    def in_words(self) -> list[RuleInWords]:
        known = None if self.features is None else {name.casefold() for name in (*self.features, *BUILT_IN)}
        return [RuleInWords(text=self._text(rule), remark=_remark(rule, known)) for rule in self.rules]

    def _text(self, rule: Rule) -> str:
        """A rule does not know the line's unit. A changeover's time is given in minutes, as the form takes it."""
        if not (rule.type == "changeover" and rule.time and self.time_unit):
            return rule_in_words(rule)
        minutes = rule.time * SECONDS[self.time_unit] / SECONDS["min"]
        return rule_in_words(rule).replace(f"takes a time of {rule.time:,.15g}", f"takes {rounded(minutes)} min")


def rule_in_words(rule: Rule) -> str:
    text = f"{rule.name}: {rule.describe()}" if rule.name else rule.describe()
    if (penalty := getattr(rule, "penalty", None)) is not None:
        return f"{text} (penalty {rounded(penalty)})"
    can_break = rule.type != "changeover" or rule.min_run or rule.max_run or any(one.is_forbidden for one in rule.pairs)
    return f"{text} (hard)" if rule.is_hard and can_break else text


def _remark(rule: Rule, known: set[str] | None) -> str:
    unknown = [name for name in rule.features if known is not None and name.casefold() not in known]
    return f"No open order has {quoted(unknown[0])}. Check the spelling." if unknown else ""
