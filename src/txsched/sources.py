"""Digests of our own source code, by which Snakemake and numba notice an edit."""

import ast
import hashlib
from collections.abc import Iterable
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).resolve().parent


def digest_files(files: Iterable[Path]) -> str:
    """A digest of the files' contents, wherever they are installed."""
    contents = sorted(hashlib.sha256(file.read_bytes()).digest() for file in files)
    return hashlib.sha256(b"".join(contents)).hexdigest()[:16]


def digest_module(module: str) -> str:
    """A digest of a module and of every module of ours that it imports, however indirectly."""
    reached: set[Path] = set()
    pending = _files([module])
    while pending:
        file = pending.pop()
        reached.add(file)
        pending |= _imported_by(file) - reached
    return digest_files(reached)


@cache
def _imported_by(file: Path) -> frozenset[Path]:
    modules = []
    for node in ast.walk(ast.parse(file.read_bytes())):
        if isinstance(node, ast.Import):
            modules += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            modules += [f"{node.module}", *(f"{node.module}.{alias.name}" for alias in node.names)]
    return frozenset(_files(modules))


def _files(modules: Iterable[str]) -> set[Path]:
    ours = (name.split(".")[1:] for name in modules if name.startswith("txsched."))
    stems = (PACKAGE.joinpath(*parts) for parts in ours)
    candidates = (
        file for stem in stems for file in (stem.with_suffix(".py"), stem / "__init__.py")
    )
    return {file for file in candidates if file.is_file()}
