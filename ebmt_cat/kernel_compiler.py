"""Less work for the compiler, which shortens a first run's wait and gives quicker code.

Left to itself, numba optimises each step three times and makes machine code for it, and does so again in every caller.
Here a step is left as it is. A kernel takes its steps in as private functions, and is optimised once with them all.

Private steps also keep the kernels apart. Machine code names a step by counters, so two processes that compile at once
may give one name to different code.

This reaches into numba's code libraries and its cache, so check it first when numba changes.
"""

from typing import Any

from llvmlite.binding import Linkage
from numba.core.caching import FunctionCache
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class _Library(JITCodeLibrary):  # type: ignore[misc]
    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout


class _StepLibrary(_Library):
    """Code that is only ever linked into other code."""

    @property
    def codegen(self) -> Any:
        return self

    def set_env(self, name: str, environment: object) -> None:
        """Nothing to do: a step uses no Python object."""

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class _KernelLibrary(_Library):
    def _optimize_final_module(self) -> None:
        for function in self._final_module.functions:
            if function.linkage == Linkage.linkonce_odr:
                # An internal one would keep its symbol, which other code could then call with the wrong arguments.
                function.linkage = Linkage.private
        passes, builder = self._codegen._module_pass_manager()
        passes.run(self._final_module, builder)


class _Compiler(Compiler):  # type: ignore[misc]
    library_class: type

    def compile_extra(self, function: Any) -> Any:
        self.state.library = self.library_class(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)


class StepCompiler(_Compiler):
    library_class = _StepLibrary


class KernelCompiler(_Compiler):
    library_class = _KernelLibrary


class KernelCache(FunctionCache):  # type: ignore[misc]
    """Loads machine code without first importing all that numba could compile, which takes a quarter of a second."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        with self._guard_against_spurious_io_errors():
            return self._load_overload(signature, context)
