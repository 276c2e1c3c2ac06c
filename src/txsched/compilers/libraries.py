"""Where LLVM optimises kernels and makes machine code of them.

numba optimises a kernel and makes machine code of it, and then does both again inside each caller,
and inside that one's caller. Here they are done once, for the kernel that Python calls.
"""

from types import SimpleNamespace
from typing import Any

import llvmlite.binding as llvm
from numba.core.codegen import JITCodeLibrary


class EntryLibrary(JITCodeLibrary):
    _wrapper: Any = None  # takes the arguments from Python: long, run once, and left unoptimised

    def add_ir_module(self, module: Any) -> None:
        if module.name != "wrapper":
            return self.add_llvm_module(llvm.parse_assembly(str(module)))
        for function in module.functions:
            for attribute in ("noinline", "optnone") * bool(function.blocks):
                function.attributes.add(attribute)
        self._wrapper = llvm.parse_assembly(str(module))

    def add_linking_library(self, library: Any) -> None:
        if library.name != "nrt":  # which counts references
            super().add_linking_library(library)

    def _optimize_functions(self, module: Any) -> None:
        """Only tidy up, since all is optimised once it has been linked."""
        module.data_layout = self._codegen._data_layout
        for function in module.functions:
            if not function.is_declaration:
                passes = llvm.create_new_function_pass_manager()
                passes.add_sroa_pass()
                passes.add_instruction_combine_pass()
                passes.add_simplify_cfg_pass()
                passes.run(function, self._pass_builder())

    def _optimize_final_module(self) -> None:
        builder = self._pass_builder()
        builder.getModulePassManager().run(self._final_module, builder)
        self._final_module.link_in(self._wrapper)

    def _pass_builder(self) -> Any:
        tuning = llvm.create_pipeline_tuning_options(speed_level=3)
        # Our loops are short. Unrolled, they take half as long again to compile, and run no faster.
        tuning.loop_unrolling = tuning.loop_interleaving = False
        tuning.loop_vectorization = True
        return llvm.create_pass_builder(self._codegen._tm, tuning)


class CalleeLibrary(EntryLibrary):
    def _optimize_final_module(self) -> None:
        """Left to the caller."""

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0

    @property
    def codegen(self) -> Any:
        """numba would store the address of the kernel's Python objects in its machine code."""
        return SimpleNamespace(set_env=lambda name, environment: None)
