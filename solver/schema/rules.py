"""Plant rules as a request states them."""

from typing import Annotated, Literal, Self

from pydantic import Field, TypeAdapter, ValidatorFunctionWrapHandler, WrapValidator, model_validator

from solver.schema.fields import WHOLE, Amount, Count, Flag, Name, Strict, Text, refuse

_TEXT: TypeAdapter[str] = TypeAdapter(Text)


def _text_or_flag(value: object, _: ValidatorFunctionWrapHandler) -> str | bool:
    if not isinstance(value, str | bool):
        refuse((), "A feature's value is text, true or false. Put a number in quotes.")
    return value if isinstance(value, bool) else _TEXT.validate_python(value)


FeatureValue = Annotated[Flag | Text, WrapValidator(_text_or_flag)]
Span = Annotated[int, Field(strict=True, ge=1, le=20_000), WHOLE]


class Spacing(Strict):
    """At most `at_most` units with a feature in any `in_any` consecutive units."""

    type: Literal["spacing"] = Field(description="The kind of rule.")
    feature: Name = Field(description="The feature to space out.")
    value: FeatureValue = Field(True, description="The value of the feature that counts.")
    at_most: Count = Field(description="How many such units a window may hold.")
    in_any: Span = Field(description="The length of a window, in units.")
    penalty: Amount | None = Field(
        None, description="Cost of each unit too many in each window. Without it the rule is hard."
    )

    @model_validator(mode="after")
    def _fits_window(self) -> Self:
        if self.at_most > self.in_any:
            refuse(("at_most",), f"at_most ({self.at_most}) exceeds in_any ({self.in_any}). Are they swapped?")
        return self


class Changeover(Strict):
    """A cost for each change of a feature's value, and a longest run of one value."""

    type: Literal["changeover"] = Field(description="The kind of rule.")
    feature: Name = Field(description="The feature to batch, such as colour.")
    cost: Amount = Field(0, description="Cost of each unit whose value differs from the unit before.")
    max_run: Span | None = Field(None, description="The longest run of one value. Always hard.")


Rule = Annotated[Spacing | Changeover, Field(discriminator="type")]
