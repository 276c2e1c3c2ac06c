"""How kernels are compiled, and where the machine code is kept.

numba's own cache misses an edit to a callee in another file, needs a writable source tree, and
can be corrupted by a crash or by two processes that compile at once. So the cache lives in a
folder named after the digest of all compiled source, and `CodeStore` keeps its files.
"""

import atexit
import os
import shutil
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba
import platformdirs
from numba.extending import overload_method

from txsched.code_store import CodeStore
from txsched.sources import PACKAGE, digest_files

Function = TypeVar("Function", bound=Callable[..., Any])

COMPILED = ("model/*", "concave/*", "planning/*", "schedulers/**/*", "radio/*", "simulation/loop")
# Kernels never allocate, so reference counting is off: it would cost more than most of them do.
# For the same reason calls between kernels are inlined, and none gets a wrapper for C callers.
# There is no fastmath, which would let results differ between processors.
OPTIONS = {"_nrt": False, "error_model": "numpy", "forceinline": True, "no_cfunc_wrapper": True}


@cache
def cache_folder() -> Path:
    """The first writable one of $NUMBA_CACHE_DIR, the user's cache and a temporary folder."""
    sources = [file for pattern in COMPILED for file in PACKAGE.glob(f"{pattern}.py")]
    version = digest_files([Path(__file__), *sources])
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
        compiled: Any = numba.njit(cache=True, **OPTIONS)(function)  # type: ignore[call-overload]
    finally:
        config.CACHE_DIR = elsewhere
    if config.DISABLE_JIT:
        return function
    caching = compiled._cache
    prefix = Path(caching.cache_path, caching._impl.filename_base)
    version = (numba.__version__, caching._impl.locator.get_source_stamp())
    caching._cache_file = store = CodeStore(prefix, version)
    compile_and_hold = compiled.compile

    def compile_and_release(signature: Any) -> Any:
        with store.locks:
            return compile_and_hold(signature)

    compiled.compile = compile_and_release
    return compiled


def tuple_method(name: str) -> Callable[[Function], Function]:
    """Let kernels call the method `name` of a NamedTuple.

    The decorated function has the method's arguments, and returns the Python method to compile.
    """
    options: Any = {"jit_options": OPTIONS, "strict": False}
    return overload_method(numba.types.BaseNamedTuple, name, **options)
