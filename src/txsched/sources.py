"""Digests of our own source code, by which Snakemake and numba notice an edit."""

import ast
import hashlib
from collections.abc import Iterable
from functools import cache
from importlib.metadata import version
from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
# A new version of one of these can change a result, or how it looks.
COMPUTING = {"numpy", "scipy", "numba", "pandas"}
DRAWING = {"matplotlib", "tabulate", "jinja2", "jupytext", "nbconvert", "latex2mathml"}


def digest_files(files: Iterable[Path]) -> str:
    """A digest of the files' contents, wherever they are installed."""
    contents = sorted(hashlib.sha256(file.read_bytes()).digest() for file in files)
    return hashlib.sha256(b"".join(contents)).hexdigest()[:16]


def digest_modules(modules: Iterable[str], drawing: bool = True) -> str:
    """A digest of the modules and of all that they import, however indirectly.

    That takes in the templates beside each module, and the versions of the libraries.
    """
    reached: set[Path] = set()
    libraries: set[str] = set()
    pending = _files(modules)
    while pending:
        file = pending.pop()
        if drawing or file.parent.name != "plots":
            reached.add(file)
            libraries |= {name.partition(".")[0] for name in _imported_by(file)}
            pending |= _files(_imported_by(file)) - reached
    templates = {page for folder in {f.parent for f in reached} for page in folder.glob("*.html")}
    watched = libraries & (COMPUTING | DRAWING if drawing else COMPUTING)
    return " ".join([digest_files(reached | templates), *map(_release, sorted(watched))])


@cache
def _release(library: str) -> str:
    return f"{library}={version(library)}"


@cache
def _imported_by(file: Path) -> frozenset[str]:
    modules = []
    for node in ast.walk(ast.parse(file.read_bytes())):
        if isinstance(node, ast.Import):
            modules += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            modules += [f"{node.module}", *(f"{node.module}.{alias.name}" for alias in node.names)]
    return frozenset(modules)


def _files(modules: Iterable[str]) -> set[Path]:
    return {file for name in modules if name.startswith("txsched.") for file in _file_of(name)}


@cache
def _file_of(module: str) -> list[Path]:
    stem = PACKAGE.joinpath(*module.split(".")[1:])
    return [file for file in (stem.with_suffix(".py"), stem / "__init__.py") if file.is_file()]
