"""A race as files. Either all of them are replaced, or none."""

import base64
import os
import tempfile
import warnings
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path

import jinja2

from txsched.errors import InputError
from txsched.files import atomic
from txsched.plots import theme
from txsched.race.figure import draw
from txsched.race.report import Report

NAMES = ("tradeoff.csv", "tradeoff.png", "tradeoff.pdf", "report.html")


def check_writable(files: Sequence[Path]) -> None:
    """Find out before the race, not after it, and without making anything."""
    for file in files:
        folder = next(parent for parent in file.absolute().parents if os.path.lexists(parent))
        if not os.path.isdir(folder):  # noqa: PTH112 (Path's may raise)
            raise InputError(f"cannot write {file}: {folder} is not a folder")
        if not os.access(folder, os.W_OK | os.X_OK):
            raise InputError(f"cannot write {file}: no permission to write in {folder}")
        if os.path.isdir(file):  # noqa: PTH112
            raise InputError(f"cannot write {file}: a folder has that name")


def write(report: Report, files: Sequence[Path]) -> None:
    """Each file gets the content that its suffix asks for."""
    contents = _images(report)
    contents[".csv"] = _csv(report).encode()
    contents[".html"] = _page(report, contents[".png"]).encode()
    try:
        with ExitStack() as together:
            for file in files:
                together.enter_context(atomic(file)).write_bytes(contents[file.suffix])
    except OSError as error:
        raise InputError(f"cannot write in {files[0].parent}: {error.strerror}") from None


def _images(report: Report) -> dict[str, bytes]:
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        # A file's name may be in a script that the font lacks. The page still shows it.
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        images = [Path(folder, name) for name in ("plot.png", "plot.pdf")]
        theme.save(draw(report), images)
        return {image.suffix: image.read_bytes() for image in images}


def _csv(report: Report) -> str:
    table = report.points.drop(columns="infeasible")
    table["label"] = table["method"].map(report.labels)
    return table.to_csv(index=False, float_format="%.10g", lineterminator="\n")


def _page(report: Report, png: bytes) -> str:
    pages = jinja2.Environment(
        loader=jinja2.PackageLoader("txsched.race", ""),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    return pages.get_template("page.html").render(report=report, png=base64.b64encode(png).decode())
