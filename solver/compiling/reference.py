"""Named tuples by reference.

numba passes a tuple by value, at seven words or more for each array in it. For a tuple of a dozen arrays that makes a
call dearer than the work it does, and compiling takes twice as long.
"""

from typing import Any

from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import intrinsic, lower_getattr_generic, models, register_model


class Reference(types.Type):
    """Has the fields of the tuple that it points to."""

    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(name=f"Reference({target})")

    def field(self, name: str) -> tuple[int, Any]:
        index = self.target.fields.index(name)
        kind = self.target[index]
        return index, Reference(kind) if isinstance(kind, types.BaseNamedTuple) else kind


@register_model(Reference)
class _ReferenceModel(models.PrimitiveModel):
    def __init__(self, manager: Any, reference: Reference) -> None:
        super().__init__(manager, reference, manager.lookup(reference.target).get_value_type().as_pointer())


@infer_getattr
class _Fields(AttributeTemplate):
    key = Reference

    def generic_resolve(self, reference: Reference, name: str) -> Any:
        return reference.field(name)[1] if name in reference.target.fields else None


@lower_getattr_generic(Reference)
def _read_field(context: Any, builder: Any, reference: Reference, pointer: Any, name: str) -> Any:
    index, kind = reference.field(name)
    address = cgutils.gep_inbounds(builder, pointer, 0, index)
    return address if isinstance(kind, Reference) else builder.load(address)


@intrinsic
def by_reference(_: Any, value: Any) -> Any:
    """Valid until the calling kernel returns. None stays None."""
    if isinstance(value, types.NoneType):
        return value(value), lambda context, builder, signature, args: args[0]
    return Reference(value)(value), lambda context, builder, signature, args: cgutils.alloca_once_value(
        builder, args[0]
    )
