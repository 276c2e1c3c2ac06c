"""Whether two copies of an artifact say the same, within tolerances."""

import math
import re
from itertools import zip_longest
from pathlib import Path

import numpy as np
from matplotlib.image import imread

# Another processor may round differently, and so now and then break a tie the other way.
RELATIVE, ABSOLUTE = 2e-3, 1e-9
PIXELS_CHANGED = 1e-3
PDF_SIZE = 0.01  # a PDF is drawn from the same figure as its PNG
NUMBER = re.compile(r"(-?\d+(?:\.\d+)?(?:e[-+]?\d+)?)")
# Pictures are compared as files, and package versions are not results.
NOT_COMPARED = re.compile(r'base64,[^"]*|<table id="versions">.*?</table>', re.DOTALL)


def difference(kept: Path, fresh: Path) -> str | None:
    """How the kept file differs from the fresh one, or None if it does not."""
    if not kept.is_file() or not fresh.is_file():
        return "no longer produced" if kept.is_file() else "missing"
    if kept.read_bytes() == fresh.read_bytes():
        return None
    if kept.suffix == ".png":
        return _pixels(imread(kept), imread(fresh))
    if kept.suffix == ".pdf":
        sizes = kept.stat().st_size, fresh.stat().st_size
        return None if math.isclose(*sizes, rel_tol=PDF_SIZE) else "another drawing"
    texts = (NOT_COMPARED.sub("", file.read_text("utf-8", "replace")) for file in (kept, fresh))
    lines = zip_longest(*(text.splitlines() for text in texts), fillvalue="")
    for number, (old, new) in enumerate(lines, start=1):
        for a, b in zip_longest(NUMBER.split(old), NUMBER.split(new), fillvalue=""):
            if a != b and not _close(a, b):
                return f"line {number} has {a[:40]!r}, recomputed {b[:40]!r}"
    return None


def _close(a: str, b: str) -> bool:
    numbers = NUMBER.fullmatch(a) and NUMBER.fullmatch(b)
    return bool(numbers) and math.isclose(float(a), float(b), rel_tol=RELATIVE, abs_tol=ABSOLUTE)


def _pixels(kept: np.ndarray, fresh: np.ndarray) -> str | None:
    if kept.shape != fresh.shape:
        return "another size"
    changed = (abs(kept - fresh).max(axis=-1) > 0.1).mean()
    return f"{changed:.1%} of the pixels differ" if changed > PIXELS_CHANGED else None
