"""Field types and error helpers shared by every request model."""

import re
from collections.abc import Iterable
from typing import Annotated, Any, NoReturn

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, model_validator
from pydantic_core import InitErrorDetails, PydanticCustomError

LARGEST = 1e9
SMALLEST = 1e-9
MOST_KEYS = 256

Path = tuple[str | int, ...]

_UNSTORABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def quoted(text: object) -> str:
    """Users' text for a message: short, and with unprintable characters escaped."""
    shown = str(text)
    return repr(shown if len(shown) <= 60 else shown[:57] + "...")


def rounded(value: float) -> str:
    """A figure for a message: three significant digits, or all those before the point."""
    if abs(value) < 1e-9:
        return "0"
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"


def _error(message: str) -> PydanticCustomError:
    return PydanticCustomError("value_error", "{message}", {"message": message})


def refuse(path: Path, message: str) -> NoReturn:
    """Fail validation at `path`, counted from the model that is being validated."""
    details = InitErrorDetails(type=_error(message), loc=path, input=None)
    raise ValidationError.from_exception_data("request", [details])


def require(path: Path) -> NoReturn:
    """Fail as pydantic does for a missing field, where the field is required only sometimes."""
    raise ValidationError.from_exception_data("request", [InitErrorDetails(type="missing", loc=path, input=None)])


def refuse_repeats(names: Iterable[tuple[Path, str]], what: str) -> None:
    seen: set[str] = set()
    for path, name in names:
        if name in seen:
            refuse(path, f"The {what} {quoted(name)} appears twice. Each must be unique.")
        seen.add(name)


def _storable(text: object) -> object:
    if isinstance(text, str) and (found := _UNSTORABLE.search(text)):
        raise _error(f"Text cannot hold the character U+{ord(found.group()):04X}. Remove it.")
    return text


def _not_blank(text: str) -> str:
    if not text.strip():
        raise _error("A name cannot be blank.")
    return text


def _whole(value: object) -> object:
    # JSON has one kind of number, so 3.0 is a whole number.
    return int(value) if isinstance(value, float) and value.is_integer() else value


Text = Annotated[str, Field(strict=True, max_length=200), BeforeValidator(_storable)]
Name = Annotated[
    str, Field(strict=True, min_length=1, max_length=200), BeforeValidator(_storable), AfterValidator(_not_blank)
]
Names = Annotated[list[Name], Field(fail_fast=True)]
NamesAndGaps = Annotated[list[Name | None], Field(fail_fast=True)]  # A gap is null.
Real = Annotated[float, Field(strict=True, allow_inf_nan=False)]
Amount = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=0, le=LARGEST)]
Amounts = Annotated[list[Amount], Field(fail_fast=True)]
Positive = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=SMALLEST, le=LARGEST)]
Share = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=0, le=1)]
Flag = Annotated[bool, Field(strict=True)]
WHOLE = BeforeValidator(_whole)
Count = Annotated[int, Field(strict=True, ge=0, le=int(LARGEST)), WHOLE]
Ordinal = Annotated[int, Field(strict=True, ge=1, le=int(LARGEST)), WHOLE]


class Strict(BaseModel):
    """A request model: immutable, and unknown fields are refused."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    @model_validator(mode="before")
    @classmethod
    def _few_keys(cls, data: Any) -> Any:
        # pydantic would otherwise build one error for each unknown key.
        if isinstance(data, dict) and len(data) > MOST_KEYS:
            refuse((), f"This object has {len(data):,} fields, and most of them are unknown.")
        return data


def default_in_words(schema: dict[str, Any]) -> None:
    """For a field whose absence means something. A generated client would send the schema's `default` in its place."""
    if (default := schema.pop("default", None)) not in (None, "") and "description" in schema:
        schema["description"] += f" Default: {default}."


def defaults_in_words(schema: dict[str, Any]) -> None:
    """The same for every field of a model."""
    for field in schema["properties"].values():
        default_in_words(field)
