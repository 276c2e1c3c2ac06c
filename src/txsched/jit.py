"""How kernels are compiled, and where the machine code is kept.

numba's own cache misses an edit to a callee in another file, needs a writable source tree, and
can be corrupted by a crash or by two processes that compile at once. So the cache lives in a
folder named after the digest of all compiled source, and `CodeStore` keeps its files.
"""

import atexit
import gc
import os
import shutil
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, wraps
from pathlib import Path
from typing import Any, TypeVar

import numba
import platformdirs
from numba.extending import overload, overload_method

from txsched.code_store import CodeStore
from txsched.compilers import CalleeCompiler, EntryCompiler
from txsched.sources import PACKAGE, digest_files

Function = TypeVar("Function", bound=Callable[..., Any])

COMPILED = (
    "model/*",
    "concave/*",
    "planning/*",
    "schedulers/**/*",
    "radio/*",
    "simulation/delays",
    "simulation/loop",
    "simulation/lanes/*",
)
COMPILERS = ("jit", "compilers/*")
# Kernels never allocate, so reference counting is off: it would cost more than most of them do.
# For the same reason calls between kernels are inlined, and none gets a wrapper for C callers.
# There is no fastmath, which would let results differ between processors.
COMMON = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
ENTRY_OPTIONS: Any = COMMON | {"pipeline_class": EntryCompiler, "cache": True}
OPTIONS: Any = COMMON | {
    "pipeline_class": CalleeCompiler,
    "forceinline": True,
    "no_cpython_wrapper": True,
}


@cache
def cache_folder() -> Path:
    """The first writable one of $NUMBA_CACHE_DIR, the user's cache and a temporary folder."""
    sources = [file for pattern in COMPILERS + COMPILED for file in PACKAGE.glob(f"{pattern}.py")]
    version = digest_files(sources)
    for root in (os.environ.get("NUMBA_CACHE_DIR"), platformdirs.user_cache_dir()):
        if root and _is_writable(folder := Path(root, "txsched", version)):
            return folder
    temporary = tempfile.mkdtemp(prefix="txsched-")
    atexit.register(shutil.rmtree, temporary, ignore_errors=True)
    return Path(temporary)


def _is_writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True


def kernel(function: Function) -> Function:
    """Compile a bare loop over arrays. Checks, messages and allocation stay with the caller."""
    config: Any = numba.config
    elsewhere, config.CACHE_DIR = config.CACHE_DIR, str(cache_folder())
    try:
        compiled: Any = numba.njit(**ENTRY_OPTIONS)(function)
    finally:
        config.CACHE_DIR = elsewhere
    if config.DISABLE_JIT:
        return function
    # numba asks these two when a kernel is called by another.
    compiled.get_call_template = lambda kinds, named: callee(function).get_call_template(
        tuple(map(numba.types.unliteral, kinds)),  # or each constant would get its own code
        named,
    )
    compiled.get_overload = lambda signature: callee(function).get_overload(signature)
    caching = compiled._cache
    prefix = Path(caching.cache_path, caching._impl.filename_base)
    version = (numba.__version__, caching._impl.locator.get_source_stamp())
    caching._cache_file = store = CodeStore(prefix, version)
    # numba would first import all that it needs to compile, which takes a third of a second.
    caching.load_overload = caching._load_overload
    compile_and_hold = compiled.compile

    def compile_and_release(signature: Any) -> Any:
        with store.locks, _collection_paused():
            return compile_and_hold(signature)

    compiled.compile = compile_and_release
    return compiled


@cache
def callee(function: Callable[..., Any]) -> Any:
    """A kernel as other kernels call it. Python cannot."""
    return numba.njit(**OPTIONS)(function)


@contextmanager
def _collection_paused() -> Iterator[None]:
    """numba makes millions of objects, and searching them for garbage takes a tenth of its time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def tuple_method(name: str) -> Callable[[Function], Function]:
    """Let kernels call the method `name` of a NamedTuple.

    The decorated function has the method's arguments, and returns the Python method to compile.
    """
    options: Any = {"jit_options": OPTIONS, "strict": False}
    return overload_method(numba.types.BaseNamedTuple, name, **options)


def tuple_methods(*models: Callable[..., Any]) -> None:
    """`tuple_method` for methods that are compiled as they stand, given one of each as a model."""
    for model in models:
        tuple_method(model.__name__)(_finder(model))


def _finder(model: Callable[..., Any]) -> Callable[..., Any]:
    return wraps(model)(lambda self, *rest: getattr(self.instance_class, model.__name__))


def by_type(usual: Function, special: dict[type, Any]) -> Function:
    """One name for several kernels. The class of the first argument, a NamedTuple, picks one."""

    def chosen(*arguments: Any) -> Any:
        return special.get(type(arguments[0]), usual)(*arguments)

    options: Any = {"jit_options": OPTIONS, "strict": False}
    overload(chosen, **options)(lambda *kinds: special.get(kinds[0].instance_class, usual).py_func)
    return chosen  # type: ignore[return-value]
