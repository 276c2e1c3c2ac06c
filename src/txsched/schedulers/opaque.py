"""Any compiled scheduler behind one type, so that a loop is compiled once and serves them all.

numba compiles a kernel again for each type that it is given. So the scheduler's fields are copied
into plain memory, and its methods are called by their addresses. Its arrays and records are not
copied, and it learns as it would have.
"""

from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import extending, types

from txsched.jit import callee, kernel
from txsched.schedulers.interface import Slot

intrinsic: Any = extending.intrinsic  # its stub counts the typing context as an argument

INT, FLOAT, QUEUES = types.int64, types.float64, types.int64[::1]
METHODS = {
    "see_radio": (INT,),
    "decide": (QUEUES, INT, FLOAT, QUEUES),
    "learn": (types.NamedTuple((INT, INT, FLOAT, QUEUES, QUEUES, INT), Slot),),
}
# Words of memory for a scheduler's fields. An array takes about ten, and `adaptive` has the most.
ROOM = 2048


class Opaque(NamedTuple):
    """Valid only while the scheduler that it stands for is kept."""

    words: np.ndarray  # the addresses of METHODS, and then the fields

    def see_radio(self, mode: int) -> None:
        _call(self.words, 0, (mode,))

    def decide(self, backlog: np.ndarray, state: int, gain: float, send: np.ndarray) -> None:
        _call(self.words, 1, (backlog, state, gain, send))

    def learn(self, slot: Slot) -> None:
        _call(self.words, 2, (slot,))


def make_opaque(scheduler: Any) -> Any:
    """A scheduler that runs as plain Python is left as it is."""
    if not (isinstance(scheduler, tuple) and hasattr(_fill, "py_func")):
        return scheduler
    _fill(words := np.empty(ROOM, dtype=np.int64), scheduler)
    return Opaque(words)


@kernel
def _fill(words: np.ndarray, scheduler: Any) -> None:
    _write(words, scheduler)


@intrinsic
def _write(typing: Any, words: Any, scheduler: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, values: Any) -> None:
        start = context.make_array(words)(context, builder, values[0]).data
        assert context.get_abi_sizeof(values[1].type) <= 8 * (ROOM - len(METHODS))
        builder.store(values[1], _word(builder, start, len(METHODS), values[1].type))
        for index, name in enumerate(METHODS):
            function = _method(context, builder.module, scheduler, name)
            builder.store(function, _word(builder, start, index, function.type))

    return types.none(words, scheduler), generate


@intrinsic(prefer_literal=True)
def _call(typing: Any, words: Any, index: Any, arguments: Any) -> Any:
    wanted = list(METHODS.values())[index.literal_value]

    def generate(context: Any, builder: Any, _: Any, values: Any) -> None:
        start = context.make_array(words)(context, builder, values[0]).data
        convention, kinds = context.call_conv, (types.CPointer(INT), *wanted)
        kind = convention.get_function_type(types.none, kinds).as_pointer()
        function = builder.load(_word(builder, start, index.literal_value, kind))
        given = [builder.extract_value(values[2], i) for i in range(len(wanted))]
        status, _ = convention.call_function(builder, function, types.none, kinds, [start, *given])
        with builder.if_then(status.is_error, likely=False):
            convention.return_status_propagate(builder, status)

    return types.none(words, index, types.Tuple(wanted)), generate


def _method(context: Any, module: Any, scheduler: Any, name: str) -> Any:
    """A function that takes `words` in place of the scheduler. It may have nothing to do."""
    convention, kinds = context.call_conv, (types.CPointer(INT), *METHODS[name])
    function = ir.Function(module, convention.get_function_type(types.none, kinds), name)
    function.linkage = "internal"
    builder = ir.IRBuilder(function.append_basic_block())
    if method := getattr(scheduler.instance_class, name, None):
        start, *given = convention.decode_arguments(builder, kinds, function)
        fields = _word(builder, start, len(METHODS), context.get_value_type(scheduler))
        compiled, signature = callee(method), types.none(scheduler, *METHODS[name])
        compiled.compile(signature)
        call = context.get_function(types.Dispatcher(compiled), signature)
        call(builder, [builder.load(fields), *given])
    convention.return_native_none(builder)
    return function


def _word(builder: Any, start: Any, index: int, kind: Any) -> Any:
    return builder.bitcast(builder.gep(start, [ir.IntType(64)(index)]), kind.as_pointer())
