"""Shorter LLVM code for what kernels do most. It optimises to the same, in far less time.

numba gives each variable and each array that it indexes a place in memory, and takes a NamedTuple
apart at each call. LLVM then has to undo all of that.
"""

import operator
from collections import Counter
from typing import Any

from llvmlite import ir as llvm
from numba import extending, types
from numba.core import cgutils, datamodel, ir, lowering, typed_passes
from numba.cpython.builtins import do_minmax

intrinsic: Any = extending.intrinsic

# The fields of an array.
ITEMS, DATA, SHAPE, STRIDES = 2, 4, 5, 6
ZERO = llvm.IntType(64)(0)


class _Whole(datamodel.models.TupleModel):
    """Is passed as one argument."""

    def get_argument_type(self) -> Any:
        return self.get_value_type()

    def as_argument(self, builder: Any, value: Any) -> Any:
        return value

    from_argument = as_argument


MODELS = datamodel.DataModelManager({types.NamedTuple: _Whole}).chain(datamodel.default_manager)


def _extreme(better: Any) -> Any:
    def typed(typing: Any, *numbers: Any) -> Any:
        def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
            each = cgutils.unpack_tuple(builder, values[0])
            return do_minmax(context, builder, numbers, each, better)

        numbers = tuple(map(types.unliteral, numbers))
        return typing.unify_types(*numbers)(types.StarArgTuple.from_types(numbers)), generate

    return intrinsic(typed)


# numba would compile a function for each mix of types.
BUILTINS = {min: _extreme(operator.lt), max: _extreme(operator.gt)}


class _Lower(lowering.Lower):
    def _find_singly_assigned_variable(self) -> None:
        """These need no memory. In SSA form, each is assigned on every way to where it is used."""
        assignments = (one for block in self.blocks.values() for one in block.find_insts(ir.Assign))
        counts = Counter(one.target.name for one in assignments)
        self._singly_assigned_vars = {name for name, count in counts.items() if count == 1}
        self._blk_local_varmap: dict[str, Any] = {}

    def pre_block(self, block: Any) -> None:
        """There is no `try` to look for."""

    def lower_inst(self, inst: Any) -> None:
        if isinstance(inst, ir.SetItem | ir.StaticSetItem):
            index = inst.index if isinstance(inst, ir.SetItem) else inst.index_var
            if (found := self._index(inst.target, index)) and not found[1]:
                kind = self.typeof(inst.target.name).dtype
                self.context.pack_value(
                    self.builder, kind, self._cast_var(inst.value, kind), found[0]
                )
                return
        super().lower_inst(inst)

    def lower_expr(self, kind: Any, expr: Any) -> Any:
        builder, context = self.builder, self.context
        if expr.op in ("getitem", "static_getitem"):
            index = expr.index if expr.op == "getitem" else expr.index_var
            if found := self._index(expr.value, index):
                source = self.typeof(expr.value.name)
                if found[1]:
                    return self._view(kind, self.loadvar(expr.value.name), *found)
                item = context.unpack_value(builder, source.dtype, found[0])
                return context.cast(builder, item, source.dtype, kind)
        elif (
            expr.op == "call"
            and getattr(self.typeof(expr.func.name), "typing_key", None) is len
            and isinstance(self.typeof(expr.args[0].name), types.Array)
        ):
            length = builder.extract_value(self.loadvar(expr.args[0].name), [SHAPE, 0])
            return context.cast(builder, length, types.intp, kind)
        return super().lower_expr(kind, expr)

    def lower_binop(self, kind: Any, expr: Any, op: Any) -> Any:
        if op in (operator.pow, operator.ipow):  # a constant exponent has code of its own
            return super().lower_binop(kind, expr, op)
        typing, signature = self.context.typing_context, self.fndesc.calltypes[expr]
        function = typing.resolve_value_type(op)
        call = self.context.get_function(
            function, typing.resolve_function_type(function, signature.args, {})
        )
        result = call(self.builder, [*map(self._cast_var, (expr.lhs, expr.rhs), signature.args)])
        return self.context.cast(self.builder, result, signature.return_type, kind)

    def _index(self, array: Any, index: Any) -> tuple[Any, list[tuple[int, Any]]] | None:
        """Where `array[index]` starts, and each axis that is left with its length.

        None unless the array is contiguous, and the index has only integers and plain slices.
        """
        builder, kind = self.builder, self.typeof(array.name)
        plain = type(kind) is types.Array and kind.layout == "C" and kind.aligned
        if not (plain and index) or self.context.enable_boundscheck:
            return None
        given: Any = self.typeof(index.name)
        kinds = getattr(given, "types", [given])  # of a tuple
        if not all(types.unliteral(one) in (types.intp, types.slice2_type) for one in kinds):
            return None
        whole, parts = self.loadvar(array.name), [self.loadvar(index.name)]
        if isinstance(given, types.BaseTuple):
            parts = cgutils.unpack_tuple(builder, parts[0], len(kinds))

        def wrapped(at: Any, size: Any) -> Any:
            return builder.select(builder.icmp_signed("<", at, ZERO), builder.add(size, at), at)

        def within(low: Any, at: Any, size: Any) -> Any:
            at = builder.select(builder.icmp_signed("<", at, low), low, at)
            return builder.select(builder.icmp_signed("<", at, size), at, size)

        offset, axes = None, []
        for axis in range(kind.ndim):
            size, at = builder.extract_value(whole, [SHAPE, axis]), ZERO
            if axis >= len(parts):
                axes.append((axis, size))
            elif isinstance(kinds[axis], types.Integer):
                at = wrapped(parts[axis], size)
            else:
                start, stop = (wrapped(builder.extract_value(parts[axis], i), size) for i in (0, 1))
                at = within(ZERO, start, size)
                axes.append((axis, builder.sub(within(at, stop, size), at)))
            offset = builder.add(builder.mul(offset, size), at) if axis else at
        return builder.gep(builder.extract_value(whole, DATA), [offset]), axes

    def _view(self, kind: Any, array: Any, start: Any, axes: list[tuple[int, Any]]) -> Any:
        builder, items = self.builder, ZERO.type(1)
        for _, size in axes:
            items = builder.mul(items, size)
        fields = [builder.extract_value(array, i) for i in range(DATA)]
        fields[ITEMS] = items
        shape = cgutils.pack_array(builder, [size for _, size in axes])
        strides = [builder.extract_value(array, [STRIDES, axis]) for axis, _ in axes]
        return cgutils.pack_struct(
            builder, [*fields, start, shape, cgutils.pack_array(builder, strides)]
        )


class Lowering(typed_passes.NativeLowering):
    lowering_class = _Lower
