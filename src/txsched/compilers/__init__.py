"""numba's compiler, cut down to what kernels need. Other code in the process gets numba's own.

A first run spends most of its time here. Kernels have no closures, generators, exceptions or array
expressions, and count no references, so most of numba's passes have nothing to do.
"""

from copy import copy
from functools import cache
from typing import Any

from numba.core import analysis, ir_utils, rewrites, ssa, transforms, typed_passes, untyped_passes
from numba.core.compiler import CompilerBase
from numba.core.targetconfig import ConfigStack

from txsched.compilers.libraries import CalleeLibrary, EntryLibrary
from txsched.compilers.lowering import BUILTINS, MODELS, Lowering


class EntryCompiler(CompilerBase):
    """For a kernel that Python calls."""

    library = EntryLibrary

    def __init__(self, typing: Any, target: Any, _: Any, *rest: Any) -> None:
        library, typing = self.library(target.codegen(), "kernel"), _remembering(typing)
        library.enable_object_caching()
        target = target.subtarget(typing_context=typing, data_model_manager=MODELS)
        super().__init__(typing, target, library, *rest)

    def _compile_core(self) -> Any:
        state: Any = self.state
        with ConfigStack().enter(state.flags.copy()):
            untyped_passes.TranslateByteCode().run_pass(state)
            untyped_passes.FixupArgs().run_pass(state)
            code = state.func_ir
            code.blocks = transforms.canonicalize_cfg(code.blocks)
            analysis.dead_branch_prune(code, state.args)  # as in `if argument is None`
            rewrites.rewrite_registry.apply("before-inference", state)
            code._definitions = ir_utils.build_definitions(ssa.reconstruct_ssa(code).blocks)
            typed_passes.NopythonTypeInference().run_pass(state)
            typed_passes.PreLowerStripPhis()._strip_phi_nodes(code)
            code.blocks = ir_utils.rename_labels(code.blocks)  # definitions before their uses
            Lowering().run_pass(state)
            typed_passes.NoPythonBackend().run_pass(state)
        return state.cr


class CalleeCompiler(EntryCompiler):
    """For one that another kernel calls."""

    library = CalleeLibrary


@cache
def _remembering(typing: Any) -> Any:
    """numba works out the type of `int + int` anew each time, by trying every `+` that it knows."""
    ours = copy(typing)
    known: dict[tuple, Any] = {}

    def remembered(*question: Any) -> Any:
        if known.get(question) is None:
            known[question] = question[0](*question[1:])
        return known[question]

    def call(function: Any, arguments: Any, keywords: Any) -> Any:
        if keywords or isinstance(function, str):  # then they may be values, not types
            return typing.resolve_function_type(function, arguments, keywords)
        return remembered(_positional, typing, function, tuple(arguments))

    def value(of: Any) -> Any:
        if type(of) not in (type(min), type):
            return typing.resolve_value_type(of)
        return remembered(typing.resolve_value_type, BUILTINS.get(of, of))

    ours.resolve_function_type, ours.resolve_value_type = call, value
    ours.resolve_getattr = lambda owner, name: remembered(typing.resolve_getattr, owner, name)
    return ours


def _positional(typing: Any, function: Any, arguments: tuple) -> Any:
    return typing.resolve_function_type(function, arguments, {})
