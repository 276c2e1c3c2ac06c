"""Libraries too heavy to be installed for everyone."""

from importlib import import_module
from typing import Any

from txsched.traces.source import Source


def require(source: Source, module: str, extra: str) -> Any:
    try:
        return import_module(module)
    except ImportError:
        raise source.error(
            f"this format needs {module.split('.')[0]}: pip install 'txsched[{extra}]'"
        ) from None
