"""The values that a feature may have."""

from collections.abc import Iterable
from functools import lru_cache
from itertools import starmap
from typing import Annotated, Any

from pydantic import Field, TypeAdapter, ValidationError, ValidatorFunctionWrapHandler, WrapValidator

from solver.schema.fields import LARGEST, MOST_KEYS, Flag, Name, Text, quoted, refuse

Value = str | bool | int | float
# Python takes 1 for true, and a plant does not, so values are compared by their keys.
Key = tuple[bool, Value]

MOST_VALUES = 5_000

_TEXT: TypeAdapter[str] = TypeAdapter(Text)


def key_of(value: Value) -> Key:
    return isinstance(value, bool), value


ABSENT = key_of(False)


def shown(value: Value) -> str:
    return quoted(value) if isinstance(value, str) else str(value).lower()


def listed(values: Iterable[Value], joint: str = ", ") -> str:
    names = [shown(value) for value in values]
    return joint.join(names[:5]) + f" and {len(names) - 5} more" * (len(names) > 5)


def _one_value(value: object, _: ValidatorFunctionWrapHandler) -> Value:
    if isinstance(value, str):
        return _TEXT.validate_python(value)
    if not isinstance(value, int | float):
        refuse((), "A feature's value is text, a number, true or false.")
    if not abs(value) <= LARGEST:
        refuse((), "A feature's number must be from -1e9 to 1e9. Put a code in quotes.")
    return value


def _one_or_more(values: object, handler: ValidatorFunctionWrapHandler) -> Value | list[Value]:
    if not isinstance(values, list):
        return _one_value(values, handler)
    if not 0 < len(values) <= MOST_VALUES:
        refuse((), f"A list of values has 1 to {MOST_VALUES:,} entries; this one has {len(values):,}.")
    return [_one_value(value, handler) for value in values]


_IN_RANGE = Field(strict=True, ge=-int(LARGEST), le=int(LARGEST))
_Scalar = Flag | Text | Annotated[int, _IN_RANGE] | Annotated[float, _IN_RANGE]
FeatureValue = Annotated[_Scalar, WrapValidator(_one_value)]
FeatureValues = Annotated[_Scalar | Annotated[list[_Scalar], Field(min_length=1)], WrapValidator(_one_or_more)]

_FEATURES: TypeAdapter[dict[str, Value]] = TypeAdapter(dict[Name, FeatureValue])


@lru_cache(4096, typed=True)
def _check_feature(name: str, value: Value) -> bool:
    """Only what passes is remembered."""
    return bool(_FEATURES.validate_python({name: value}))


def _features(features: Any, handler: ValidatorFunctionWrapHandler) -> dict[str, Value]:
    """Thousands of orders share a few names and values, so each is checked once."""
    if isinstance(features, dict):
        if len(features) > MOST_KEYS:
            refuse((), f"A model or an order has at most {MOST_KEYS} features; this one has {len(features):,}.")
        try:
            if all(starmap(_check_feature, features.items())):
                return dict(features)
        except (TypeError, ValidationError):
            pass  # The handler says what is wrong.
    return handler(features)


Features = Annotated[dict[Name, FeatureValue], WrapValidator(_features)]
