"""Files of settings: a user's YAML, and the presets that come with txsched."""

import logging
import math
from itertools import chain
from os import PathLike
from pathlib import Path
from typing import Any

from txsched.errors import InputError
from txsched.settings.base import cut

MAX_FILE_BYTES = 1_000_000
PRESET_FOLDER = Path(__file__).parents[1] / "presets"
PRESETS = ("5g", "wifi", "802.15.4", "mastronarde")


def locate(scenario: str | PathLike[str]) -> Path:
    """A file of the user's comes before a preset of the same name."""
    path, name = Path(scenario), str(scenario).lower()
    return PRESET_FOLDER / f"{name}.yaml" if name in PRESETS and not path.is_file() else path


def read_yaml(path: Path) -> Any:
    """Plain data from a YAML file. Tags that would build objects or run code are refused."""
    # Imported here, since most of the workflow's processes read no YAML.
    from charset_normalizer.utils import identify_sig_or_bom
    from ruamel.yaml import YAML

    try:
        with path.open("rb") as file:
            raw = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    if len(raw) > MAX_FILE_BYTES:
        raise InputError(f"{path} is over {MAX_FILE_BYTES:,} bytes, too large for settings")
    # Keys and values are ASCII, so a code page can only affect comments.
    encoding = identify_sig_or_bom(raw)[0] or "utf-8"
    text = raw.decode(encoding, errors="replace").replace("\N{NO-BREAK SPACE}", " ")  # if pasted
    try:
        yaml = YAML(typ="safe", pure=True)
        root = yaml.compose(text)
        fits = root is None or _expanded_size(root, {}) <= MAX_FILE_BYTES
        data = yaml.constructor.construct_document(root) if root and fits else None
    except Exception as error:  # odd tags and directives fail with errors of many types
        mark = getattr(error, "problem_mark", None)
        line = f", line {mark.line + 1}" if mark else ""
        problem = getattr(error, "problem", None) or error
        raise InputError(f"{path}{line} is not plain YAML: {cut(problem)}") from None
    if not fits:
        raise InputError(
            f"{path}: its aliases and merges expand to over {MAX_FILE_BYTES:,} characters, "
            "too large for settings"
        )
    if data is None:
        logging.getLogger("txsched").warning("Note: %s is empty, so the defaults apply.", path)
    return {} if data is None else data


def _expanded_size(node: Any, known: dict[int, float]) -> float:
    """The characters that the node would take with each alias written out, in linear time."""
    if node.id == "scalar":
        return len(node.value) + 1
    if id(node) not in known:
        known[id(node)] = math.inf  # for a node that holds itself
        parts = chain.from_iterable(node.value) if node.id == "mapping" else node.value
        known[id(node)] = 1.0 + sum(_expanded_size(part, known) for part in parts)
    return known[id(node)]
