"""256-bit vectors as numba values.

Loops over a handful of stations are too short for the automatic vectoriser, so kernels name their vectors. The
instructions are AVX2 where the processor has it, and narrower ones elsewhere.
"""

import operator
from collections.abc import Callable, Sequence
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

BITS = 256
SHORTS = BITS // 16
DOUBLES = BITS // 64


class Vector(types.Type):
    def __init__(self, element: Any) -> None:
        self.element = element
        self.width = BITS // element.bitwidth
        self.is_float = isinstance(element, types.Float)
        super().__init__(name=f"Vector({element})")


@register_model(Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: Vector) -> None:
        super().__init__(manager, vector, ir.VectorType(manager.lookup(vector.element).get_value_type(), vector.width))


def _address(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    table = context.make_array(signature.args[0])(context, builder, args[0])
    row, column = (context.cast(builder, args[i], signature.args[i], types.intp) for i in (1, 2))
    offset = builder.add(builder.mul(row, builder.extract_value(table.shape, 1)), column)
    vector = context.get_value_type(Vector(signature.args[0].dtype))
    return builder.bitcast(builder.gep(table.data, [offset]), vector.as_pointer())


def _pick(builder: Any, value: Any, lanes: Sequence[int]) -> Any:
    return builder.shuffle_vector(value, value, ir.Constant(ir.VectorType(ir.IntType(32), len(lanes)), list(lanes)))


@intrinsic
def load(_: Any, table: Any, row: Any, column: Any) -> Any:
    """The vector that starts at `table[row, column]`, in a C-ordered table."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_address(context, builder, signature, args), align=1)

    return Vector(table.dtype)(table, row, column), build


@intrinsic
def store(_: Any, table: Any, row: Any, column: Any, vector: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        builder.store(args[3], _address(context, builder, signature, args), align=1)
        return context.get_dummy_value()

    return types.none(table, row, column, vector), build


@intrinsic
def zeros(_: Any, element: Any) -> Any:
    """A vector of zeros of a NumPy scalar type."""
    vector = Vector(element.instance_type)
    return vector(element), lambda context, *_: ir.Constant(context.get_value_type(vector), None)


def _choice(comparison: str) -> Any:
    @intrinsic
    def choose(_: Any, left: Any, right: Any) -> Any:
        def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            compare = builder.fcmp_ordered if left.is_float else builder.icmp_signed
            return builder.select(compare(comparison, *args), *args)

        return left(left, right), build

    return choose


minimum = _choice("<")
maximum = _choice(">")


def _define(symbol: Callable[..., Any], integer: str, floating: str) -> None:
    @intrinsic
    def apply(_: Any, left: Any, right: Any) -> Any:
        instruction = floating if left.is_float else integer
        return left(left, right), lambda context, builder, signature, args: getattr(builder, instruction)(*args)

    @overload(symbol)
    def for_vectors(left: Any, right: Any) -> Any:
        def call(left: Any, right: Any) -> Any:
            return apply(left, right)

        return call if isinstance(left, Vector) and left == right else None


_define(operator.add, "add", "fadd")
_define(operator.sub, "sub", "fsub")
_define(operator.mul, "mul", "fmul")
_define(operator.or_, "or_", "")
_define(operator.xor, "xor", "")


@intrinsic
def widen(_: Any, vector: Any) -> Any:
    """Sixteen 16-bit values summed in pairs to eight 32-bit ones, which can be added up without overflow."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        shorts, ints = args[0].type, ir.VectorType(ir.IntType(32), SHORTS // 2)
        if "+avx2" in context.codegen().magic_tuple()[2].split(","):
            # From the portable form, LLVM makes four instructions or more of this one.
            kind = ir.FunctionType(ints, [shorts, shorts])
            multiply_and_add = cgutils.get_or_insert_function(builder.module, kind, "llvm.x86.avx2.pmadd.wd")
            return builder.call(multiply_and_add, [args[0], shorts([1] * SHORTS)])
        return builder.add(*(builder.sext(_pick(builder, args[0], range(odd, SHORTS, 2)), ints) for odd in (0, 1)))

    return Vector(types.int32)(vector), build


@intrinsic
def total(_: Any, vector: Any) -> Any:
    result = types.float64 if vector.is_float else types.int64

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        value, width = args[0], vector.width
        add = builder.fadd if vector.is_float else builder.add
        while width > 1:
            half = width // 2
            value, width = add(_pick(builder, value, range(half)), _pick(builder, value, range(half, width))), half
        return context.cast(builder, builder.extract_element(value, cgutils.int32_t(0)), vector.element, result)

    return result(vector), build


@intrinsic
def is_zero(_: Any, vector: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        whole = ir.IntType(BITS)
        return builder.icmp_unsigned("==", builder.bitcast(args[0], whole), whole(0))

    return types.boolean(vector), build


@intrinsic
def spread(_: Any, value: Any) -> Any:
    """A vector with this value in every lane."""
    vector = Vector(value)

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        out = ir.Constant(context.get_value_type(vector), None)
        for lane in range(vector.width):
            out = builder.insert_element(out, args[0], cgutils.int32_t(lane))
        return out

    return vector(value), build


@intrinsic
def spread_pair(_: Any, table: Any, row: Any, column: Any) -> Any:
    """A vector with `table[row, column]` and the next entry in turn."""
    vector = Vector(table.dtype)

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        both = ir.IntType(2 * table.dtype.bitwidth)
        pair = builder.load(builder.bitcast(_address(context, builder, signature, args), both.as_pointer()), align=1)
        first = builder.insert_element(ir.VectorType(both, vector.width // 2)(None), pair, cgutils.int32_t(0))
        return builder.bitcast(_pick(builder, first, [0] * (vector.width // 2)), context.get_value_type(vector))

    return vector(table, row, column), build


@intrinsic
def backwards(_: Any, vector: Any) -> Any:
    return vector(vector), lambda context, builder, signature, args: _pick(builder, args[0], range(vector.width)[::-1])


@intrinsic
def leading(_: Any, vector: Any, count: Any) -> Any:
    """The first `count` lanes of a vector of integers, and zeros behind them."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        kind = args[0].type
        limit = builder.insert_element(
            kind(None), context.cast(builder, args[1], count, vector.element), cgutils.int32_t(0)
        )
        limit = builder.shuffle_vector(limit, limit, ir.VectorType(ir.IntType(32), vector.width)(None))
        return builder.select(builder.icmp_signed("<", kind(list(range(vector.width))), limit), args[0], kind(None))

    return vector(vector, count), build


@intrinsic
def cell(_: Any, table: Any, row: Any, column: Any) -> Any:
    """`table[row, column]` without the tests for a negative index, which would double the cost of a lookup."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        element = context.get_value_type(table.dtype)
        return builder.load(builder.bitcast(_address(context, builder, signature, args), element.as_pointer()))

    return table.dtype(table, row, column), build


@intrinsic
def entry(_: Any, values: Any, index: Any) -> Any:
    """`values[index]`, without numba's test for a negative index."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(builder.gep(context.make_array(values)(context, builder, args[0]).data, [args[1]]))

    assert values.layout == "C" and values.ndim == 1
    return values.dtype(values, types.intp), build
